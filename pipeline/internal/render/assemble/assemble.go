// Package assemble is the fifth stage of the model: it draws the classes of
// each bin together.
//
// An assembly is one entry in grammar.Assemblies, which says what a style must
// know of it, and one file here, which registers how it is drawn under the same
// name. total.go is the smallest. Nothing outside this package knows one assembly
// from another, except by its entry, its Traits and its LegendParts.
package assemble

import (
	"context"
	"image"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// An Assembly draws the bins of one zoom. It is safe for concurrent use.
type Assembly interface {
	// Draw sets every pixel of a canvas. The bins cover the canvas and Traits.Margin round it.
	Draw(canvas *paint.Canvas, bins *rebin.Bins) error
	// Legend returns what a reader needs, beside the key, to turn the ink back into values.
	Legend() LegendParts
}

// A preparer is an Assembly that must read the dataset before it can draw. New calls prepare once.
type preparer interface {
	prepare(ctx context.Context) error
}

// A Plotter is an Assembly that draws dots, and can list them.
type Plotter interface {
	// Plot visits, from the bottom up, the dots whose centres are in a window of world pixels.
	// The bins cover the window and Traits.Margin round it.
	Plot(window image.Rectangle, bins *rebin.Bins, visit func(paint.Dots)) error
}

// A patterned Assembly draws a bin's classes side by side, in a pattern or a glyph.
type patterned interface {
	// blended returns the assembly that mixes the classes in its place, under the same scale.
	blended() Assembly
}

// Plain returns an assembly that fills each bin with the one colour that best stands for what another draws there, and
// needs nothing of the bins but their values. It is nil if the bins themselves have no ink.
func Plain(a Assembly) Assembly {
	switch a := a.(type) {
	case blank, Plotter:
		return nil
	case patterned:
		return a.blended()
	default:
		return a
	}
}

// A Setting is what an assembly knows of its layer and zoom.
type Setting struct {
	Compose *grammar.Compose
	Classes []buffer.Class
	Scale   *scale.Scale
	// ScalesTotals is as in the assembly's Traits.
	ScalesTotals bool
	// Crowding is set only if the Traits ask for it. It holds many values, so the assembly must not keep it.
	Crowding scale.Crowding
	// Elbowroom is the radius, from 0 to 3 screen pixels, that the zoom's points could have and mostly not touch.
	Elbowroom float64
	// Counts is true if a value of 1 is one point, or one unit of weight. Whole is true if no value has a fraction.
	Counts, Whole bool
	// AlikeBins returns a few of the zoom's bins, with no values, if all are of one size. Otherwise it returns nil.
	AlikeBins func() *rebin.Bins
	// Source is for an unbinned assembly.
	Source Source
}

// A Source is the cells of one zoom, for an assembly that reads them itself.
type Source struct {
	Data      *dtile.File
	Selection *buffer.Selection
	Zoom      int
	// SquareTotals cuts the world into squares, a number of world pixels wide, and
	// returns the distribution of the sums of the classes in them. It may read much of the zoom.
	SquareTotals func(ctx context.Context, width int) (*scale.Distribution, error)
	// SquareValues is SquareTotals for each class on its own. Past the finest zoom, both take a width in cells.
	SquareValues func(ctx context.Context, width int) (*scale.Distribution, error)
	// Smooth is the style's smooth.radius, and Small is the value of a small cell.
	Smooth, Small float64
	// Subject says what is counted, such as "count" or "population".
	Subject string
}

// Traits are what the other stages must know of an assembly before it is made.
// Most assemblies have the zero value.
type Traits struct {
	// Margin is how many screen pixels the ink may lie beyond its bin, or beyond its
	// cell if there are no bins. A canvas needs the bins that far round it.
	Margin int
	// ScalesTotals is true if the scale is over the sum of the classes in a bin, not over each class.
	ScalesTotals bool
	// NeedsCrowding is true if the Setting must have Crowding. The bins must then not be pixels.
	NeedsCrowding bool
	// HasDots is true if the assembly is a Plotter, and HasShapes if it is a Shaper.
	HasDots, HasShapes bool
	// Backdrop is what the ink must lie on to be read.
	Backdrop Backdrop
	// Unbinned is copied from the assembly's entry in the grammar. If it is true,
	// Draw is given no bins, and the Setting has an empty scale.
	Unbinned bool
}

// A Backdrop is a kind of page or base map.
type Backdrop int

// The backdrops that an assembly can ask for.
const (
	AnyBackdrop Backdrop = iota
	DarkBackdrop
	LightBackdrop
)

// A definition is what an assembly's file registers. Only new is required.
type definition struct {
	new    func(Setting) Assembly
	traits func(*grammar.Spec) Traits
	// footprint returns about how many bytes the assembly keeps for a zoom with so many cells.
	footprint func(cells int) int
}

// definitions is filled while the package is initialised, and only read afterwards.
var definitions = map[grammar.Mix]definition{}

// register binds a definition to the entry of grammar.Assemblies with a name.
func register(name grammar.Mix, d definition) {
	if _, taken := definitions[name]; taken {
		panic("assemble: " + name + " is registered twice")
	}
	definitions[name] = d
}

// New returns the assembly that a style names.
func New(ctx context.Context, s Setting) (Assembly, error) {
	if len(s.Classes) == 0 && !s.Compose.Assembly().Unbinned {
		return blank{}, nil // So no assembly has to handle bins with no values.
	}
	assembly := definitions[s.Compose.Mix].new(s)
	if p, ok := assembly.(preparer); ok {
		if err := p.prepare(ctx); err != nil {
			return nil, err
		}
	}
	return assembly, nil
}

// TraitsOf returns the traits of the assembly that a style names.
func TraitsOf(spec *grammar.Spec) Traits {
	var traits Traits
	if declare := definitions[spec.Compose.Mix].traits; declare != nil {
		traits = declare(spec)
	}
	traits.Unbinned = spec.Compose.Assembly().Unbinned
	return traits
}

// totalIfAsked returns the traits of an assembly that heeds rescale.of.
func totalIfAsked(spec *grammar.Spec) Traits {
	return Traits{ScalesTotals: spec.Rescale.Of == "total" && !spec.Rescale.PerClass}
}

// Footprint returns about how many bytes the assembly that a style names keeps
// for a zoom with so many cells, beyond a table of colours for each class.
func Footprint(compose *grammar.Compose, cells int) int {
	footprint := definitions[compose.Mix].footprint
	if footprint == nil {
		return 0
	}
	return footprint(cells)
}

// shade returns a class's colour at the intensity of a value.
func (s *Setting) shade(class int, value float64) paint.Color {
	if value == 0 {
		return s.Classes[class].Color0
	}
	return s.Classes[class].At(s.Scale.Of(class).T(value))
}

// strength returns the value that sets how strongly a class is drawn: its own, or the total of its bin.
func (s *Setting) strength(value, total float64) float64 {
	if s.ScalesTotals {
		return total
	}
	return value
}

// eachRun clears the canvas, and calls draw with each run of pixels in a row
// that share a bin that is not empty. The run starts at x and y, in device
// pixels of the world, and pixels is its part of the canvas's row.
func eachRun(canvas *paint.Canvas, bins *rebin.Bins, draw func(bin, x, y int, pixels []byte)) {
	canvas.Clear()
	for y := bins.Rect.Min.Y; y < bins.Rect.Max.Y; y++ {
		binOf := bins.Row(y)
		row := canvas.Row(y)
		for start := 0; start < len(binOf); {
			end := start + 1
			for end < len(binOf) && binOf[end] == binOf[start] {
				end++
			}
			bin := int(binOf[start])
			if bin != 0 && !bins.Empty(bin) {
				draw(bin, bins.Rect.Min.X+start, y, row[paint.BytesPerPixel*start:paint.BytesPerPixel*end])
			}
			start = end
		}
	}
}

func sum(values []float64) float64 {
	var total float64
	for _, v := range values {
		total += v
	}
	return total
}
