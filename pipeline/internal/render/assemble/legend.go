package assemble

import (
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// LegendParts are the parts that an assembly asks of its legend. Each is
// optional. Their functions are the ones that draw the tiles, so that a legend
// cannot drift from its map. Sizes are in screen pixels.
type LegendParts struct {
	// Shade asks for a ramp for each class. It returns the colour of a class that has a bin to itself.
	Shade func(class int, value float64) paint.Color
	// Mix asks, with Shade, for a square that shows how two classes mix. It returns the colour of a bin.
	Mix func(values []float64) paint.Color
	// Bands asks for a stepped ramp for each class, over a share and not over the scale.
	Bands *Bands
	// Overlap asks for a square that shows two classes alone and together. It returns the colour where some overlap.
	Overlap func(classes ...int) paint.Color
	// Sizes asks for marks of a few sizes.
	Sizes *Sizes
	// Glyph asks for a glyph of the whole dataset.
	Glyph *Glyph
	// KeyInk, if it is not nil, is the colour of every class.
	KeyInk *paint.Color
	// Dot asks for one dot, and the value that it stands for.
	Dot *Dot
	// Angles asks the key to show the angle of each class's hatching.
	Angles bool
	// Follows says whose value the ramps or the sizes show, where a bin has several classes.
	Follows string
	// Note says what else a reader must know.
	Note string
}

// The usual values of LegendParts.Follows.
const (
	followsEach  = "each class on its own"
	followsTotal = "all classes together"
)

// follows returns what the ink follows: the total if the style asks for that, and otherwise the assembly's own choice.
func (s *Setting) follows(own string) string {
	if s.ScalesTotals {
		return followsTotal
	}
	return own
}

// Bands cut a share, from 0 to 1, into steps.
type Bands struct {
	// Quantity says what the share is.
	Quantity string
	// Breaks are the rising shares at which each band after the first starts.
	Breaks []float64
	Color  func(class, band int) paint.Color
}

// Sizes says how the size of a mark shows a value.
type Sizes struct {
	// Of is "height" for bars, "radius" for circles and "width" for stripes.
	Of   string
	Size func(class int, value float64) float64
	// Sample, if it is not nil, returns the marks that show a value, where one length would not do.
	// ShownBy then says what of them shows it, such as "position and area".
	Sample  func(class int, value float64, ink paint.Color) []paint.Mark
	ShownBy string
	// Positions are where along the scale, from 0 to 1, to show values, besides its top.
	Positions []float64
	// Shares, if not nil, are shown in place of values: the marks show shares of their bin.
	Shares []float64
	// Clamped is true if a value above the scale's top has the size of the top.
	Clamped bool
	// ByScale is true if sizes go through the scale's curve and floor, and are not in proportion to values.
	ByScale bool
}

// A Glyph is what a legend knows of the charts in the bins.
type Glyph struct {
	// Example returns a glyph for the totals of the classes.
	Example func(totals []float64, onPlate bool) []paint.Mark
	// Plated is true if a glyph that shrinks alone lies on a plate.
	Plated bool
	// Cramped counts the bins that are too small for a glyph.
	Cramped func(*rebin.Bins) Cramped
}

// Cramped counts the bins that are not empty, those of them whose glyph is shrunk, and those that are shaded instead.
type Cramped struct{ Occupied, Shrunk, Shaded int }

// A Dot is a mark that always stands for the same value.
type Dot struct {
	Value float64
	Size  float64
	// Mark has its corner at the origin.
	Mark paint.Mark
	// PaleOpacity, if it is not 0, is that of a dot that stands for less.
	PaleOpacity float64
}
