package vectorize

import (
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/internal/vector/polygon"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// PointLayer describes the dots of an assembly.
var PointLayer = &vector.Layer{
	Name:        vector.Points,
	Description: "The style's dots",
	Geometry:    vector.PointGeometry,
	Fields:      []vector.Field{text("color"), text("class"), number("radius"), number("amount")},
}

// Points are the dots of one zoom. Each is in one tile only, since clients draw a point whole.
type Points struct {
	Plotter assemble.Plotter
	Classes []buffer.Class
	// Drawn is the picture's bins, and Margin is assemble.Traits.Margin.
	Drawn  Reading
	Margin int
}

// Read implements Part.
func (p *Points) Read(t *Tile) error {
	bins := t.bins(p.Drawn, t.Pixels.Inset(-p.Margin).Intersect(dtile.WorldPixels(t.Zoom)))
	feature := vector.Feature{Layer: PointLayer, Paths: make([]vector.Path, 1)}
	return p.Plotter.Plot(t.Pixels, bins, func(dots paint.Dots) {
		points := feature.Paths[0][:0]
		for _, centre := range dots.Centres {
			points = append(points, polygon.Round(t.units(centre)))
		}
		feature.Paths[0] = points

		var amount vector.Value
		if dots.Amount > 0 {
			amount = vector.Number(dots.Amount)
		}
		class := vector.Text(p.Classes[dots.Class].Name)
		feature.Values = append(feature.Values[:0], vector.Text(dots.Ink.String()), class, vector.Number(dots.Radius), amount)
		t.Add(&feature)
	})
}
