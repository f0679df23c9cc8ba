package delimited

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/table"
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
	stream := bufio.NewReader(io.MultiReader(strings.NewReader("x,y,z\n"), bytes.NewReader(text.Bytes())))
	opened, err := open(&table.Source{Options: &table.Options{NamesPosition: func(h *table.Header) bool { return h.Names[0] == "x" && len(h.Names) == 3 }}, Stream: stream})
	for part := (chunk{}); err == nil; {
		if err = opened.(*textTable).cut(&part); err != nil {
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

type discard struct{}

func (discard) Row(int64, [][]byte) error                      { return nil }
func (discard) FastRow(*table.Numbers, [][]byte) (bool, error) { return true, nil }

func BenchmarkFeed(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for len(text) < chunkSize {
		text = fmt.Appendf(text, "%.6f,%.6f,class%d\n", r.NormFloat64()*50, r.NormFloat64()*20, r.IntN(5))
	}
	for name, roles := range map[string][]table.Role{"fast": {table.X, table.Y, table.Text}, "split": nil} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if err := (&chunk{dialect: dialect{delimiter: ','}, text: text, line: 1}).Feed(&table.Want{Roles: roles}, discard{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAHeaderOfTwoCoordinatesIsTwoColumns(t *testing.T) {
	options := &table.Options{NamesPosition: func(h *table.Header) bool { return strings.HasPrefix(h.Names[0], "lon") }}
	for text, want := range map[string]int{"lon,lat\n1.5,2.5\n": 2, "\"lon,lat\"\n\"1.5,2.5\"\n": 1} {
		if got := findStart([]byte(text), options).width; got != want {
			t.Errorf("%q has %d columns", text, got)
		}
	}
}
