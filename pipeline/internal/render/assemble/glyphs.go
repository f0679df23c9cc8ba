package assemble

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() { register("glyph", definition{new: newGlyphs, traits: glyphTraits}) }

const (
	// usualFactor is the glyphSpec.factor at which the largest circle just fits.
	usualFactor = 8
	// areaSlack lets a glyph into a bin of its own size, whatever the rounding of the bin's area.
	areaSlack = 0.99
)

// absentBarInk marks the place of a class that has no bar.
var absentBarInk = paint.RGB(0x6b7480).Times(0.45)

// glyphs draws a small chart at the anchor of each bin that has room for it.
type glyphs struct {
	Setting
	chart         chart
	width, height float64 // in screen pixels
}

// A chart is one value of glyphSpec.template. Its lengths are in screen pixels.
type chart struct {
	// marks returns the glyph for the values of a bin, from its top left corner.
	marks func(g *glyphs, values []float64) []paint.Mark
	// size returns the length that shows a value, and sizeOf names that length for the legend.
	size   func(g *glyphs, value float64) float64
	sizeOf string
	// showsTotal is true if the length shows the sum of the classes, not each class.
	showsTotal bool
}

var charts = map[string]chart{
	"bars":      {marks: (*glyphs).bars, size: (*glyphs).barHeight, sizeOf: "height"},
	"punchcard": {marks: (*glyphs).punchcard, size: (*glyphs).punchRadius, sizeOf: "radius"},
	"pie":       {marks: (*glyphs).pie, size: (*glyphs).pieRadius, sizeOf: "radius", showsTotal: true},
}

func glyphTraits(spec *grammar.Spec) Traits {
	return Traits{ScalesTotals: charts[spec.Compose.GlyphSpec.Template].showsTotal}
}

func newGlyphs(s Setting) Assembly {
	spec := s.Compose.GlyphSpec
	return &glyphs{
		Setting: s,
		chart:   charts[spec.Template],
		width:   float64(spec.Width),
		height:  float64(spec.Height),
	}
}

func (g *glyphs) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	canvas.Clear()
	pixelRatio := float64(canvas.PixelRatio)
	for bin := 1; bin < bins.Len; bin++ {
		if bins.Empty(bin) {
			continue
		}
		corner, fits := g.place(bins.Shapes, bin, pixelRatio)
		if !fits {
			continue
		}
		// A glyph inks only its own bin, so a tile need not know of the bins beyond it.
		inBin := func(x, y int) bool { return bins.At(x, y) == bin }
		for _, mark := range g.chart.marks(g, bins.Vector(bin)) {
			canvas.Fill(mark.OnCanvas(pixelRatio, corner), inBin)
		}
	}
	return nil
}

// place returns the top left corner of a bin's glyph, and whether the bin has room for it.
func (g *glyphs) place(shapes rebin.Shapes, bin int, pixelRatio float64) (corner space.DevicePoint, fits bool) {
	width := g.width * pixelRatio
	height := g.height * pixelRatio
	if shapes.Area(bin) < width*height*areaSlack {
		return space.DevicePoint{}, false
	}
	anchor := shapes.Anchor(bin)
	box := space.DeviceBound{
		Min: space.DevicePoint{anchor.X() - width/2, anchor.Y() - height/2},
		Max: space.DevicePoint{anchor.X() + width/2, anchor.Y() + height/2},
	}
	if !shapes.Holds(bin, box.Pad(-pixelRatio/2)) {
		return space.DevicePoint{}, false
	}
	// Whole screen pixels keep edges crisp. Adding a little over a half rounds a
	// corner that lies half way the same in every window.
	snap := func(v float64) float64 { return math.Floor(v/pixelRatio+0.501) * pixelRatio }
	return space.DevicePoint{snap(box.Min.X()), snap(box.Min.Y())}, true
}

func (g *glyphs) Legend() LegendParts {
	return LegendParts{
		Sizes: &Sizes{
			Of:        g.chart.sizeOf,
			Size:      func(value float64) float64 { return g.chart.size(g, value) },
			Positions: []float64{0.3, 0.65},
			Clamped:   true,
			ByScale:   true,
		},
		Glyph:   g.fullSizeGlyph,
		Follows: g.follows(followsEach),
	}
}

// fullSizeGlyph returns a glyph of values in proportion to totals, at the top of the scale.
func (g *glyphs) fullSizeGlyph(totals []float64) []paint.Mark {
	top := slices.Max(totals)
	if g.chart.showsTotal {
		top = sum(totals)
	}
	values := make([]float64, len(totals))
	for class, total := range totals {
		values[class] = g.Scale.Hi * total / top
	}
	return g.chart.marks(g, values)
}

func (g *glyphs) barHeight(value float64) float64 { return g.Scale.T(value) * g.height }

// bars stands a bar for each class on the bottom edge.
func (g *glyphs) bars(values []float64) []paint.Mark {
	// Where there is room, bars are a whole number of pixels wide, and then a pixel apart.
	pitch := g.width / float64(len(values))
	if pitch >= 2 {
		pitch = math.Floor(pitch)
	}
	gap := 0.0
	if pitch >= 4 {
		gap = 1
	}
	span := pitch*float64(len(values)) - gap
	left := math.Floor((g.width - span) / 2)

	marks := make([]paint.Mark, len(values))
	for class, value := range values {
		height := 1.0
		ink := absentBarInk
		if value > 0 {
			height = g.barHeight(value)
			ink = g.Classes[class].Color1
		}
		marks[class] = paint.Rect(left+pitch*float64(class), g.height-height, pitch-gap, height, ink)
	}
	return marks
}

// radius returns the radius of a circle whose area shows a value, in a square of some width.
func (g *glyphs) radius(value, room float64) float64 {
	return room / 2 * math.Sqrt(g.Scale.T(value)*g.Compose.GlyphSpec.Factor/usualFactor)
}

// punchGrid returns the squarest grid with a place for each class, and the width of a place.
func (g *glyphs) punchGrid() (columns, rows int, pitch float64) {
	columns = int(math.Ceil(math.Sqrt(float64(len(g.Classes)))))
	rows = (len(g.Classes) + columns - 1) / columns
	pitch = min(g.width/float64(columns), g.height/float64(rows))
	return columns, rows, pitch
}

func (g *glyphs) punchRadius(value float64) float64 {
	_, _, pitch := g.punchGrid()
	return g.radius(value, pitch)
}

// punchcard puts a disc for each class in its place on a grid.
func (g *glyphs) punchcard(values []float64) []paint.Mark {
	columns, rows, pitch := g.punchGrid()
	var marks []paint.Mark
	for class, value := range values {
		if value == 0 {
			continue
		}
		// These count places from the middle of the grid.
		across := float64(class%columns) - float64(columns-1)/2
		down := float64(class/columns) - float64(rows-1)/2
		x := g.width/2 + across*pitch
		y := g.height/2 + down*pitch
		marks = append(marks, paint.Disc(x, y, g.radius(value, pitch), g.Classes[class].Color1))
	}
	return marks
}

func (g *glyphs) pieRadius(total float64) float64 { return g.radius(total, min(g.width, g.height)) }

// pie is one disc, whose area shows the total, with a slice for each class.
func (g *glyphs) pie(values []float64) []paint.Mark {
	total := sum(values)
	pie := paint.Disc(g.width/2, g.height/2, g.pieRadius(total), paint.Color{})
	pie.Slices = nil
	var soFar float64
	for class, value := range values {
		soFar += value
		if value > 0 {
			pie.Slices = append(pie.Slices, paint.Slice{End: soFar / total, Ink: g.Classes[class].Color1})
		}
	}
	return []paint.Mark{pie}
}
