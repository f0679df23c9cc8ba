package input

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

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
	table, err := new(Reader).openDelimited("test", io.MultiReader(strings.NewReader("x,y,z\n"), bytes.NewReader(text.Bytes())))
	for part := (chunk{}); err == nil; {
		if err = table.(*delimited).cut(&part); err != nil {
			break
		}
		for records := part.scanner(); records.next(); {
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

func (l *pointList) Add(batch Batch) error {
	*l = append(*l, batch.Points...)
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
		s := &scan{Reader: &Reader{spec: Spec{Classes: []string{"kind"}, Weight: "n"}}, sets: newDictionary()}
		l, err := s.resolve(newHeader([]string{"id", "lon", "kind", "lat", "n"}, true, "line"))
		if err != nil || l.roles == nil {
			t.Fatal(err)
		}
		if !fast {
			l.roles = nil
		}
		c := newCollector(s, &points)
		c.start(0, l)
		if err := errors.Join((&chunk{dialect{','}, slices.Clone(text), 1}).feed(c), c.flush()); err != nil {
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

// Whatever the bytes, a scan ends with an error, or with sound points and every row accounted for.
func FuzzScan(f *testing.F) {
	for _, seed := range []string{
		"title\nsep=;\nlat;lon;class\n1,5;2;\"a\nb\"\r\n", "1 2 a\n3 4 b\n", "wkt,n\n\"POLYGON((0 0,4 0,4 4,0 0),(2 1,3 1,3 2,2 1))\",3\n",
		`{"features":[{"geometry":{"type":"Point","coordinates":[1,2]},"properties":{"class":{"a":1}}}]}`, `[{"x":1,"y":"2 N"}]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var points pointList
		r, err := Open(t.Context(), []string{"-"}, Spec{Stream: bytes.NewReader(data), TempDir: os.TempDir(), Progress: func(string, int64, int64) {}}, 1) // A folder for each run is slow.
		if err != nil {
			return
		}
		defer r.Close()
		result, err := r.Scan(t.Context(), "", []Sink{&points}, io.Discard)
		for i := 0; i < len(points) && err == nil; i++ {
			if p := points[i]; math.IsNaN(p.X*0+p.Y*0) || p.Weight <= 0 || int(p.Set) >= len(result.Renumber) {
				t.Fatalf("got %+v", p)
			}
		}
	})
}
