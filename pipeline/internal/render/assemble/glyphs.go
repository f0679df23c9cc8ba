package assemble

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// usualFactor is the glyphSpec.factor at which the largest circle just fits.
const usualFactor = 8

// Glyphs draws a small chart at the anchor of each bin that has room for it.
type Glyphs struct {
	Setting
	width, height float64
}

func newGlyphs(s Setting) Assembly {
	return &Glyphs{s, float64(s.Compose.GlyphSpec.Width), float64(s.Compose.GlyphSpec.Height)}
}

// Draw implements Assembly.
func (g *Glyphs) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	canvas.Clear()
	scale := float64(canvas.Scale)
	width, height := g.width*scale, g.height*scale
	for bin := 1; bin < bins.Len; bin++ {
		if bins.Empty(bin) || bins.Shapes.Area(bin) < width*height*0.99 {
			continue
		}
		anchor := bins.Shapes.Anchor(bin)
		box := orb.Bound{Min: orb.Point{anchor[0] - width/2, anchor[1] - height/2}, Max: orb.Point{anchor[0] + width/2, anchor[1] + height/2}}
		if !bins.Shapes.Holds(bin, box.Pad(-scale/2)) {
			continue
		}
		// Whole screen pixels keep edges crisp. A glyph inks only its own bin,
		// so a tile need not know of the bins beyond it.
		corner := orb.Point{math.Floor(box.Min[0]/scale+0.501) * scale, math.Floor(box.Min[1]/scale+0.501) * scale}
		for _, mark := range g.Marks(bins.Vector(bin)) {
			canvas.Fill(mark.Moved(scale, corner), func(x, y int) bool { return bins.At(x, y) == bin })
		}
	}
}

// Marks returns the glyph for some values, in screen pixels from its top left corner.
func (g *Glyphs) Marks(values []float64) []paint.Mark {
	switch g.Compose.GlyphSpec.Template {
	case "punchcard":
		return g.punchcard(values)
	case "pie":
		return g.pie(values)
	}
	return g.bars(values)
}

// Extent returns the height of a bar, or the radius of a circle, for a value.
func (g *Glyphs) Extent(value float64) float64 {
	t, room := g.Scale.T(value), min(g.width, g.height)
	switch g.Compose.GlyphSpec.Template {
	case "bars":
		return t * g.height
	case "punchcard":
		columns, rows := g.grid()
		room = min(g.width/float64(columns), g.height/float64(rows))
	}
	return room / 2 * math.Sqrt(t*g.Compose.GlyphSpec.Factor/usualFactor)
}

var baseline = paint.RGB(0x6b7480).Times(0.45)

func (g *Glyphs) bars(values []float64) []paint.Mark {
	step, gap := g.width/float64(len(values)), 0.0
	if step >= 2 {
		step = math.Floor(step)
	}
	if step >= 4 {
		gap = 1
	}
	span := step*float64(len(values)) - gap
	left := math.Floor((g.width - span) / 2)
	var marks []paint.Mark
	for c, v := range values {
		height, ink := 1.0, baseline // An absent class keeps its place.
		if v > 0 {
			height, ink = g.Extent(v), g.Classes[c].Color1
		}
		marks = append(marks, paint.Rect(left+step*float64(c), g.height-height, step-gap, height, ink))
	}
	return marks
}

func (g *Glyphs) grid() (columns, rows int) {
	columns = int(math.Ceil(math.Sqrt(float64(len(g.Classes)))))
	return columns, (len(g.Classes) + columns - 1) / columns
}

func (g *Glyphs) punchcard(values []float64) (marks []paint.Mark) {
	columns, rows := g.grid()
	step := min(g.width/float64(columns), g.height/float64(rows))
	for c, v := range values {
		if v > 0 {
			x, y := float64(c%columns)-float64(columns-1)/2, float64(c/columns)-float64(rows-1)/2
			marks = append(marks, paint.Disc(g.width/2+x*step, g.height/2+y*step, g.Extent(v), g.Classes[c].Color1))
		}
	}
	return marks
}

func (g *Glyphs) pie(values []float64) []paint.Mark {
	total := sum(values)
	pie := paint.Disc(g.width/2, g.height/2, g.Extent(total), paint.Color{})
	pie.Slices = nil
	var before float64
	for c, v := range values {
		if before += v; v > 0 {
			pie.Slices = append(pie.Slices, paint.Slice{End: before / total, Ink: g.Classes[c].Color1})
		}
	}
	return []paint.Mark{pie}
}
