package glyph

import (
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/glyph/vegalite"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A vegaChart gives a bin's values to Vega-Lite as rows.
type vegaChart struct {
	*design
	layout vegalite.Chart
	// offset moves the marks into the glyph's box, which is larger than the layout's if symbols hang over its edges.
	offset orb.Point
}

// vegaLite returns the chart of glyphSpec.vegaLite.
func (d *design) vegaLite() *Chart {
	v := &vegaChart{design: d, layout: vegalite.Chart{VegaLite: d.spec.VegaLite, Width: d.width, Height: d.height}}
	reach := v.reach()
	v.offset = orb.Point{-reach.Min.X(), -reach.Min.Y()}
	chart := &Chart{Width: reach.Max.X() - reach.Min.X(), Height: reach.Max.Y() - reach.Min.Y(), Marks: v.marks}
	if v.layout.Mark.Type == "arc" {
		chart.Radius = min(d.width, d.height) / 2
	}
	if chart.ShownBy = v.shownBy(); chart.ShownBy != "" {
		encoding := &v.layout.Encoding
		chart.Plated = showsAmount(encoding.X) || showsAmount(encoding.Y) || encoding.Size.Shows(grammar.ValueField)
		chart.Sample = v.sample
		chart.SizeOf, chart.Size = v.size()
	} else {
		chart.Note = "a glyph shows the classes of its bin, and not how much it holds"
	}
	if !v.layout.Encoding.Color.Shows(grammar.CategoryField) {
		chart.Ink = new(v.layout.Color(vegalite.Row{Value: 0.5}))
		chart.Note = strings.TrimPrefix(chart.Note+"; classes are in the order of the key", "; ")
	}
	return chart
}

// reach returns the box that holds the marks of any values. Marks are at their extremes for the least and the greatest.
func (v *vegaChart) reach() orb.Bound {
	reach := orb.Bound{Max: orb.Point{v.width, v.height}}
	rows := make([]vegalite.Row, len(v.classes))
	for _, value := range []float64{0, 1} {
		for class := range rows {
			rows[class] = vegalite.Row{Value: value, Share: 1 / float64(len(rows))}
		}
		for _, mark := range v.layout.Marks(rows, value) {
			const roundingError = 1e-9
			if !reach.Pad(roundingError).Contains(mark.Box.Min) || !reach.Pad(roundingError).Contains(mark.Box.Max) {
				reach = reach.Union(mark.Box)
			}
		}
	}
	return reach
}

func (v *vegaChart) marks(values []float64) []paint.Mark {
	total := sum(values)
	rows := make([]vegalite.Row, len(values))
	for class, value := range values {
		if value > 0 {
			t := v.scale.Of(class).T(value)
			rows[class] = vegalite.Row{Value: t, Share: value / total, Ink: v.classes[class].Color1}
		}
	}
	return v.placed(rows, v.scale.T(total))
}

func (v *vegaChart) sample(class int, value float64, ink paint.Color) []paint.Mark {
	t := v.scale.Of(class).T(value)
	rows := make([]vegalite.Row, len(v.classes))
	rows[class] = vegalite.Row{Value: t, Share: 1, Ink: ink}
	return v.placed(rows, t)
}

func (v *vegaChart) placed(rows []vegalite.Row, total float64) []paint.Mark {
	marks := v.layout.Marks(rows, total)
	for i, mark := range marks {
		marks[i] = mark.Moved(1, v.offset)
	}
	return marks
}

// showsAmount reports whether a position shows how large a value is, and not only its share of the bin.
func showsAmount(position *grammar.VegaPosition) bool {
	return position.Shows(grammar.ValueField) && position.Stack != grammar.StackNormalize
}

// shownBy names what shows how large a value is, or returns "" if nothing does.
func (v *vegaChart) shownBy() string {
	encoding := &v.layout.Encoding
	var names []string
	add := func(name string, shows bool) {
		if shows {
			names = append(names, name)
		}
	}
	isPlaced := showsAmount(encoding.X) || showsAmount(encoding.Y)
	add("position", isPlaced && v.layout.Mark.IsSymbol())
	add("length", isPlaced && !v.layout.Mark.IsSymbol())
	add("area", encoding.Size.Shows(grammar.ValueField))
	add("colour", encoding.Color.Shows(grammar.ValueField))
	add("opacity", encoding.Opacity.Shows(grammar.ValueField))
	return strings.Join(names, " and ")
}

// size returns the length of a mark that says most of its value, and that length's name.
func (v *vegaChart) size() (of string, size func(class int, value float64) float64) {
	of = "width"
	axis := 0
	share := 1.0
	switch mark := &v.layout.Mark; {
	case mark.Type == "circle", mark.Type == "point", mark.Type == "arc":
		of = "radius"
		share = 0.5
	case showsAmount(v.layout.Encoding.Y):
		of = "height"
		axis = 1
	}
	return of, func(class int, value float64) float64 {
		box := v.sample(class, value, paint.Color{})[0].Box
		return share * (box.Max[axis] - box.Min[axis])
	}
}
