package source

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestNumbersAreThoseOfStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	texts := []string{"", "-", ".", "-.", "5.", ".5", "+1", "1e3", "-0", "1.2.3", "1-", "12345678", "00000000000000000000001.5", "9:", "/1"}
	for range 100_000 {
		v := r.NormFloat64() * math.Pow10(r.IntN(14)-4)
		texts = append(texts, strconv.FormatFloat(v, 'f', r.IntN(20)-1, 64))
	}
	for _, text := range texts {
		want, err := strconv.ParseFloat(text, 64)
		if got, ok := parseNumber([]byte(text)); ok != (err == nil) || ok && got != want {
			t.Fatalf("%q is %v, %v; want %v, %v", text, got, ok, want, err)
		}
	}
	for _, text := range []string{"NaN", "Inf", "-infinity", "1e999", "0x1p2", "1_000"} {
		if v, ok := parseNumber([]byte(text)); ok {
			t.Errorf("%q is %v", text, v)
		}
	}
}

// Several chunks of awkward fields, written and read by encoding/csv.
func TestRecordsAndLinesAreThoseOfEncodingCSV(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 4))
	pieces := []string{"a", "word", `"`, ",", "\n", "é", `""`, "12.5", "b c"}
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	for text.Len() < 3*chunkSize {
		record := []string{"n", "", ""}
		for range r.IntN(8) {
			record[r.IntN(3)] += pieces[r.IntN(len(pieces))]
		}
		if err := w.Write(record); err != nil {
			t.Fatal(err)
		}
	}
	w.Flush()
	peer := csv.NewReader(bytes.NewReader(text.Bytes()))
	table, err := openDelimited(io.MultiReader(strings.NewReader("x,y,z\n"), bytes.NewReader(text.Bytes())))
	for part := (chunk{}); err == nil; {
		if err = table.next(&part); err != nil {
			break
		}
		for records := table.scanner(part); records.next(); {
			want, _ := peer.Read()
			line, _ := peer.FieldPos(0)
			if got := fmt.Sprintf("%q", records.fields); got != fmt.Sprintf("%q", want) || records.line != int64(line)+1 {
				t.Fatalf("line %d is %s; want line %d, %q", records.line, got, line+1, want)
			}
		}
	}
	if _, end := peer.Read(); !errors.Is(err, io.EOF) || !errors.Is(end, io.EOF) {
		t.Fatalf("the readers ended with %v and %v", err, end)
	}
}

type pointList []Point

func (l *pointList) Add(points []Point) error {
	*l = append(*l, points...)
	return nil
}

func TestTheFastPathEqualsThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	odd := []string{"", " 1", `"2"`, "-", "1e1", "400", "-3", "0", "x", "1,2", "0.0000001", "12.3456789012345678", "1\r", `a"b`}
	text := []byte{}
	for range 20_000 {
		fields := []string{"id", fmt.Sprintf("%.*f", r.IntN(12), r.NormFloat64()*50), string(rune('a' + r.IntN(3))), "45.5", "2.25"}
		if r.IntN(20) == 0 {
			fields[r.IntN(len(fields))] = odd[r.IntN(len(odd))]
		}
		text = append(append(text, strings.Join(fields, ",")...), []string{"\n", "\r\n", "\n\n"}[r.IntN(21)/10]...)
	}
	read := func(fast bool) (points pointList, counts tally) {
		c := newCollector(Domain{}, newDictionary(), &points)
		var err error
		c.columns, err = newHeader([]string{"id", "lon", "kind", "lat", "n"}).resolve(Spec{Classes: []string{"kind"}, Weight: "n"})
		if !fast {
			c.columns.roles = nil
		}
		if err := errors.Join(err, c.records(dialect{',', '\n'}.scanner(chunk{slices.Clone(text), 1})), c.flush()); err != nil {
			t.Fatal(err)
		}
		return points, c.tally
	}
	fastPoints, fastTally := read(true)
	plainPoints, plainTally := read(false)
	if len(plainPoints) < 18_000 || !slices.Equal(fastPoints, plainPoints) || !reflect.DeepEqual(fastTally, plainTally) {
		t.Errorf("%d points and %+v; want %d and %+v", len(fastPoints), fastTally, len(plainPoints), plainTally)
	}
}
