package pipeline_test

import (
	"bytes"
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// topOf returns the greatest number in a class's own part of a legend.
func topOf(class decorate.Class) float64 {
	switch {
	case class.Scale != nil:
		return class.Scale.Hi
	case class.Sizes != nil:
		return class.Sizes.Examples[len(class.Sizes.Examples)-1].Value
	case class.Contours != nil:
		return class.Contours[len(class.Contours)-1].Value
	default:
		return 0
	}
}

// On a scale of its own, a class that is 1,024 times as large looks just the same, and only its numbers change.
func TestOnScalesOfTheirOwnTheSizesOfClassesDoNotMatter(t *testing.T) {
	const factor = 1024
	points := func(red float64) []kit.Point {
		return []kit.Point{
			kit.At(0, 50, 50, "r").Times(8 * red), kit.At(0, 200, 50, "r").Times(2 * red),
			kit.At(0, 50, 50, "g").Times(1), kit.At(0, 200, 50, "g").Times(4),
		}
	}
	even, uneven := kit.Dataset(t, points(1), 0), kit.Dataset(t, points(factor), 0)
	half := func(west float64) orb.Polygon {
		return orb.Bound{Min: orb.Point{west, 0}, Max: orb.Point{west + 170, 80}}.ToPolygon()
	}
	for _, rebin := range []string{
		`{}`, `{"type": "hex", "size": 50}`, `{"type": "geojson", "topojson": ` + geoJSON(half(-175), half(5)) + `}`,
	} {
		for _, compose := range []string{
			`{"mix": "mean"}`, `{"mix": "max"}`, `{"mix": "invmin"}`, `{"mix": "blend"}`, `{"mix": "separate"}`,
			`{"mix": "weavingsquare", "size": 1}`, `{"mix": "propline", "size": 1, "colprop": true}`,
			`{"mix": "hatching", "widthprop": 1}`, `{"mix": "glyph"}`, `{"mix": "none"}, "contour": {}`,
		} {
			style := fmt.Sprintf(`{"rescale": {"perClass": true, "of": "total"}, "rebin": %s, "compose": %s, %s}`,
				rebin, compose, primaries)
			small, large := kit.Layer(t, even, style), kit.Layer(t, uneven, style)
			if !bytes.Equal(kit.Render(t, small, 0, tileZero, 1).Pix, kit.Render(t, large, 0, tileZero, 1).Pix) {
				t.Errorf("%.20s %s: the pictures differ", rebin, compose)
			}
			before, after := legendOf(t, small, 0), legendOf(t, large, 0)
			for class, want := range []float64{factor, 1} {
				if got := topOf(after.Classes[class]) / topOf(before.Classes[class]); !(math.Abs(got/want-1) < 1e-3) {
					t.Errorf("%.20s %s: the numbers of class %d grew %v times", rebin, compose, class, got)
				}
			}
			if after.Scale != nil || after.Sizes != nil || after.Contours != nil {
				t.Errorf("%.20s %s: the legend has a shared scale too", rebin, compose)
			}
		}
	}
}
