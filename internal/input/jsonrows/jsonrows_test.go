package jsonrows

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/densitile/densitile/internal/input/table"
)

func TestWordsAreRespelledAcrossReads(t *testing.T) {
	const text = `[NaN,-Infinity,"\"NaN\\",Infinity]`
	const want = `["" ,-1e999   ,"\"NaN\\",1e999   ]`
	got, err := io.ReadAll(&standardizer{r: iotest.OneByteReader(strings.NewReader(text))})
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestASketchIsBounded(t *testing.T) {
	repeat := func(member string) string { return "{" + strings.Repeat(`"k":`+member+",", 120) + `"z":0}` }
	documents, err := sketch(strings.NewReader(repeat(repeat(repeat("1")))))
	nodes := 0
	for level := documents; len(level) > 0; level = childrenOf(level) {
		nodes += len(level)
	}
	if err != nil || nodes > 2*sketchBudget {
		t.Errorf("the sketch has %d nodes; %v", nodes, err)
	}
}

func FuzzOpen(f *testing.F) {
	for _, seed := range []string{
		`{"crs":{"properties":{"name":"EPSG:4326"}},"features":[` +
			`{"id":1,"properties":{"id":2},"geometry":{"coordinates":[]}}]}`,
		`{"features":[{"geometry":{"rings":[[[0,0],[0,9],[9,9]],[[1,2],[2,3],[1,3]]],"spatialReference":{"wkid":1}}}]}`,
		`{"x":{"0":1,"1":NaN},"y":{"0":1,"1":{"type":"Point","coordinates":[1,2]}}}`,
		`{"0":{"x":1,"y":2},"1":{"x":1,"y":-Infinity}}`,
		`{"columns":["x",{"name":"y","subColumnTypes":["a"],"dataTypeName":"point"}],"data":[[1,[2]],null]}`,
		`[["x","y"],[1,2]] [["x","y"]]`,
		`{"a":[{"x":[1],"y":[{"x":1,"y":2}]}]} {"type":"FeatureCollection","features":[]}`,
	} {
		f.Add([]byte(seed))
	}
	options := &table.Options{NamesPosition: func(h *table.Header) bool {
		return h.Geometry != "" || len(h.ByName("x")) > 0 && len(h.ByName("y")) > 0
	}}
	f.Fuzz(func(t *testing.T, text []byte) {
		// A buffer that is longer than the text keeps all of it off the disk.
		stream := bufio.NewReaderSize(bytes.NewReader(text), len(text)+1)
		opened, err := open(&table.Source{Options: options, Stream: stream})
		if err != nil {
			return
		}
		for err == nil {
			_, err = opened.Next(nil)
		}
		if err := opened.Close(); err != nil {
			t.Error(err)
		}
	})
}
