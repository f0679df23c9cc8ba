package assemble

import (
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/glyph"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() { register("glyph", definition{new: newGlyphs, traits: glyphTraits}) }

// glyphs draws a small chart at the anchor of each bin. A bin with no room for even a small one is shaded.
type glyphs struct {
	Setting
	chart *glyph.Chart
	fit   glyph.Fit
}

func glyphTraits(spec *grammar.Spec) Traits {
	return Traits{ScalesTotals: spec.Compose.GlyphSpec.ShowsTotal()}
}

func newGlyphs(s Setting) Assembly {
	chart := glyph.New(&s.Compose.GlyphSpec, s.Classes, s.Scale)
	return &glyphs{Setting: s, chart: chart, fit: glyph.NewFit(chart, s.AlikeBins())}
}

func (g *glyphs) blended() Assembly { return newMean(g.Setting) }

func (g *glyphs) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	pixelRatio := float64(canvas.PixelRatio)
	factors := make([]float64, bins.Len)
	Fill(canvas, bins, func(pixelOf []uint32) {
		for bin := range pixelOf {
			var ink paint.Color
			if !bins.Empty(bin) {
				if factors[bin] = g.fit.Factor(bins.Shapes, bin, pixelRatio); factors[bin] == 0 {
					ink = glyph.PlateInk
				}
			}
			pixelOf[bin] = canvas.Flat(ink)
		}
	})
	for bin, factor := range factors {
		if factor == 0 {
			continue
		}
		corner := g.fit.Corner(bins.Shapes, bin, pixelRatio, factor)
		// A glyph inks only its own bin, so a tile need not know of the bins beyond it.
		inBin := func(x, y int) bool { return bins.At(x, y) == bin }
		for _, mark := range g.onPlate(g.chart.Marks(bins.Vector(bin)), factor < g.fit.Usual) {
			canvas.Fill(mark.OnCanvas(pixelRatio*factor, corner), inBin)
		}
	}
	return nil
}

// onPlate lays a glyph on its plate, if it is to have one and cannot be read without.
func (g *glyphs) onPlate(marks []paint.Mark, wanted bool) []paint.Mark {
	if wanted && g.chart.Plated {
		return slices.Insert(marks, 0, g.chart.Plate())
	}
	return marks
}

func (g *glyphs) Legend() LegendParts {
	parts := LegendParts{
		Glyph:   &Glyph{Example: g.example, Cramped: g.cramped, Plated: g.chart.Plated},
		Follows: g.follows(followsEach),
		KeyInk:  g.chart.Ink,
		Note:    g.chart.Note,
	}
	if g.chart.Size == nil {
		return parts
	}
	parts.Sizes = &Sizes{
		Of:        g.chart.SizeOf,
		Size:      func(class int, value float64) float64 { return g.chart.Size(class, value) * g.fit.Usual },
		Positions: []float64{0.3, 0.65},
		Clamped:   true,
		ByScale:   true,
		ShownBy:   g.chart.ShownBy,
	}
	if g.chart.Sample != nil {
		parts.Sizes.Sample = func(class int, value float64, ink paint.Color) []paint.Mark {
			return glyph.Shrunk(g.onPlate(g.chart.Sample(class, value, ink), true), g.fit.Usual)
		}
	}
	return parts
}

// example returns a glyph of values in proportion to totals, at the top of the scale and at the zoom's usual size.
// Where each class has its own scale, each is at the top of that.
func (g *glyphs) example(totals []float64, onPlate bool) []paint.Mark {
	top := slices.Max(totals)
	if g.ScalesTotals {
		top = sum(totals)
	}
	values := make([]float64, len(totals))
	for class, total := range totals {
		values[class] = g.Scale.Hi * total / top
		if g.Scale.IsPerClass() {
			values[class] = g.Scale.Of(class).Hi
		}
	}
	return glyph.Shrunk(g.onPlate(g.chart.Marks(values), onPlate), g.fit.Usual)
}

func (g *glyphs) cramped(bins *rebin.Bins) (c Cramped) {
	for bin := 1; bin < bins.Len; bin++ {
		if bins.Empty(bin) {
			continue
		}
		c.Occupied++
		switch factor := g.fit.Factor(bins.Shapes, bin, 1); {
		case factor == 0:
			c.Shaded++
		case factor < g.fit.Usual:
			c.Shrunk++
		}
	}
	return c
}
