package pipeline_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// A shownLegend is the parts of a legend that say what its layer shows, and on what scale.
type shownLegend struct {
	Title   string
	Texture struct{ By string }
	Scale   struct {
		Lo, Hi float64
		Stops  []float64
	}
}

func legendUnder(t *testing.T, layer *pipeline.Layer, q pipeline.Query) (legend shownLegend) {
	t.Helper()
	layer, err := layer.With(q)
	kit.Check(t, err)
	described, err := layer.Legend(t.Context(), 2)
	kit.Check(t, err)
	text, err := json.Marshal(described)
	kit.Check(t, err)
	kit.Check(t, json.Unmarshal(text, &legend))
	return legend
}

func TestTheStyleTextureShowsWhatTheDatasetHas(t *testing.T) {
	rows := kit.File(t, "rows.csv", "lon,lat,kind,shade,fare\n1,1,ash,dark,2\n1,1,oak,pale,9\n1,1,oak,pale,70\n")
	const cut = "fare:breaks=0/10/100"
	for _, c := range []struct {
		classes        []string
		query          pipeline.Query
		title, texture string
	}{
		{[]string{"kind"}, pipeline.Query{}, "kind", ""},
		{[]string{"kind", "shade"}, pipeline.Query{}, "kind", "shade"},
		{[]string{"kind", "shade"}, pipeline.Query{By: "shade"}, "shade", "kind"},
		{[]string{"kind", "shade"}, pipeline.Query{Texture: "none"}, "kind", ""},
		{[]string{"kind", "shade"}, pipeline.Query{Value: "mean:fare"}, "mean fare", "kind"},
		{[]string{cut}, pipeline.Query{}, "mean fare", ""},
		{[]string{cut, "kind"}, pipeline.Query{}, "mean fare", "kind"},
		{[]string{cut, "kind"}, pipeline.Query{Value: "count"}, "fare", "kind"},
		{[]string{"kind", cut, "shade"}, pipeline.Query{By: "fare"}, "mean fare", "kind"},
		{[]string{"kind", cut, "shade"}, pipeline.Query{By: "fare", Texture: "shade"}, "mean fare", "shade"},
	} {
		path := t.TempDir() + "/rows.dtile"
		options := pipeline.BuildOptions{Classes: c.classes, Measures: []string{"fare"}}
		_, err := pipeline.Build(t.Context(), path, []string{rows}, options)
		kit.Check(t, err)
		got := legendUnder(t, kit.Layer(t, kit.Open(t, path), "texture"), c.query)
		if got.Title != c.title || got.Texture.By != c.texture {
			t.Errorf("%v under %+v has colours for %q and lines for %q", c.classes, c.query, got.Title, got.Texture.By)
		}
	}
}

func TestADomainGivesEqualCountsEqualInkInAnyDataset(t *testing.T) {
	shared := slices.Repeat([]kit.Point{kit.At(2, 100, 100, "ash")}, 7)
	crowd := slices.Repeat([]kit.Point{kit.At(2, 700, 700, "ash")}, 900)
	datasets := []*dtile.File{kit.Dataset(t, shared, 6), kit.Dataset(t, slices.Concat(shared, crowd), 6)}
	for _, style := range []string{"hex", "heat", "smooth", "pies", `{"rescale": {"type": "equidepth"}}`} {
		inkIsEqual := func(q pipeline.Query) bool {
			var ink [2][]byte
			for i, data := range datasets {
				layer, err := kit.Layer(t, data, style).With(q)
				kit.Check(t, err)
				ink[i] = kit.Render(t, layer, 2, image.Rect(60, 60, 140, 140), 1).Pix
			}
			return bytes.Equal(ink[0], ink[1])
		}
		if !inkIsEqual(pipeline.Query{Domain: []float64{0.01, 500}}) || inkIsEqual(pipeline.Query{}) {
			t.Errorf("%s: the ink is not equal with a domain, or is equal without one", style)
		}
	}
}

func TestADomainIsInTheLegendsUnits(t *testing.T) {
	data := tripDataset(t, randomTrips(1, 500))
	for _, value := range []string{"", "mean:fare"} {
		layer := kit.Layer(t, data, `{"spread": {"radius": 3}, "smooth": {"radius": 2}}`)
		scale := legendUnder(t, layer, pipeline.Query{Value: value, Domain: []float64{2, 200}, Curve: "log"}).Scale
		middle := scale.Stops[len(scale.Stops)/2]
		if got := fmt.Sprintf("%.3g %.2g %.3g", scale.Lo, middle, scale.Hi); got != "2 20 200" {
			t.Errorf("value %q: the ramp runs %s", value, got)
		}
	}
}

func TestABadDomainOrTextureIsRefused(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 9), 4), "hex")
	for phrase, q := range map[string]pipeline.Query{
		"needs a domain": {Curve: "log"},
		`"cubic"`:        {Domain: []float64{0, 1}, Curve: "cubic"},
		"expected LO,HI": {Domain: []float64{1}},
		"rising":         {Domain: []float64{1, 1}},
		"finite":         {Domain: []float64{0, math.NaN()}},
		"at least 0":     {Domain: []float64{-1, 1}},
		`"shape"`:        {Texture: "shape"},
	} {
		_, err := layer.With(q)
		kit.Fails(t, err, phrase)
	}
}
