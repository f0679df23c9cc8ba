package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"strings"
	"testing"
)

// TestGlyphsAreLaidOutAsVegaLiteDoes takes the example glyph of a legend. With one bin, that is the bin's own.
func TestGlyphsAreLaidOutAsVegaLiteDoes(t *testing.T) {
	need(t, "../node_modules/vega-lite")
	node := need(t, "node")
	// Vega-Lite is given the domain that Densitile takes from the data: VALUE is of one class, and SUM of a stack.
	charts := []string{
		`"mark": "bar", "encoding": {"x": CATEGORY, "y": {VALUE}, "color": CATEGORY}`,
		`"mark": "bar", "encoding": {"y": CATEGORY, "x": {VALUE}, "size": {"value": 4}}`,
		`"mark": "bar", "encoding": {"y": {SUM}, "color": CATEGORY}`,
		`"mark": "bar", "encoding": {"y": {SUM}}`,
		`"mark": "bar", "encoding": {"x": {"field": "value", "type": "quantitative", "stack": "normalize"}, "color": CATEGORY}`,
		`"mark": "bar", "encoding": {"y": {VALUE, "stack": null}, "color": CATEGORY}`,
		`"mark": "rect", "encoding": {"x": CATEGORY, "opacity": {VALUE}}`,
		`"mark": "circle", "encoding": {"x": CATEGORY, "size": {VALUE}}`,
		`"mark": "square", "encoding": {"y": CATEGORY, "x": {VALUE}}`,
		`"mark": "point", "encoding": {"x": CATEGORY, "y": {VALUE}, "opacity": {VALUE}}`,
		`"mark": "arc", "encoding": {"theta": {SUM}, "color": CATEGORY}`,
		`"mark": "arc", "encoding": {"theta": CATEGORY, "color": CATEGORY, "opacity": {VALUE}}`,
	}
	const category, value = `{"field": "category", "type": "nominal"}`, `"field": "value", "type": "quantitative"`
	ours := strings.NewReplacer("CATEGORY", category, "VALUE", value, "SUM", value)
	theirs := strings.NewReplacer("CATEGORY", category,
		"VALUE", value+`, "scale": {"domain": [0, 7]}`, "SUM", value+`, "scale": {"domain": [0, 13]}`)
	const size = `"width": 60, "height": 40, `
	const rows = `"data": {"values": [{"category": "a", "value": 7}, {"category": "b", "value": 4}, {"category": "c", "value": 2}]}, `

	data, styles := t.TempDir(), t.TempDir()
	buildCSV(t, data, "bin", "lon,lat,kind,n\n1,1,a,7\n1,1,b,4\n1,1,c,2\n", "--class", "kind", "--weight", "n")
	for i, chart := range charts {
		write(t, styles, fmt.Sprintf("s%d.json", i), `{"rebin": {"type": "square", "size": 128},
			"compose": {"mix": "glyph", "glyphSpec": {"vegaLite": {`+size+ours.Replace(chart)+`}}}}`)
	}
	url := serve(t, binary, "serve", data, "--styles", styles)
	for i, chart := range charts {
		body, _, err := get(http.DefaultClient, fmt.Sprintf("%s/tiles/bin/s%d/legend.json?z=0", strings.TrimSuffix(url, "/"), i))
		check(t, err)
		var want []vegaMark
		check(t, json.Unmarshal([]byte(run(t, node, "clients/vegalite.js", "{"+size+rows+theirs.Replace(chart)+"}")), &want))
		got := marksOfLegend(t, body)
		if len(got) != 3 || len(want) != 3 {
			t.Fatalf("%s: got %v, want %v", chart, got, want)
		}
		// A glyph's box grows to hold symbols that hang over its edge, which moves them all alike.
		var shift [2]float64
		if !strings.Contains(chart, "bar") {
			shift = [2]float64{got[0].Box[0] - want[0].Box[0], got[0].Box[1] - want[0].Box[1]}
		}
		for row := range want {
			miss := math.Abs(got[row].Opacity-want[row].Opacity) + math.Abs(got[row].End-want[row].End)
			for side, place := range want[row].Box {
				miss += math.Abs(got[row].Box[side] - shift[side%2] - place)
			}
			if miss > 0.01 {
				t.Errorf("%s: row %d is %v, and Vega-Lite's is %v", chart, row, got[row], want[row])
			}
		}
	}
}

// A vegaMark is the mark of one row. End is where an arc ends, in turns, and 1 for other marks.
type vegaMark struct {
	Box          [4]float64
	Opacity, End float64
}

func marksOfLegend(t *testing.T, body string) (marks []vegaMark) {
	t.Helper()
	var legend struct {
		Glyph []struct {
			Box    [4]float64
			Slices []struct {
				End   float64
				Color string
			}
		}
	}
	check(t, json.Unmarshal([]byte(body), &legend))
	for _, mark := range legend.Glyph {
		for _, slice := range mark.Slices {
			alpha, err := strconv.ParseUint((slice.Color + "ff")[len("#rrggbb"):][:2], 16, 8)
			check(t, err)
			marks = append(marks, vegaMark{Box: mark.Box, Opacity: float64(alpha) / 255, End: slice.End})
		}
	}
	return marks
}
