package decorate

import (
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A Legend says what a layer's ink means at one zoom. It has the three parts
// of Jo et al.: the key, the scale, and a square that shows how classes mix.
// Its JSON, SVG and PNG all come from this one description.
type Legend struct {
	Title string `json:"title"`
	// Mix names the assembly. Nothing decides by it: the other fields say what the assembly does.
	Mix grammar.Mix `json:"mix"`
	// Dark is true if the layer is meant for a dark base map.
	Dark bool `json:"dark"`
	// Light is true if the layer's inks overprint, and so can be read only on a light base map.
	Light bool `json:"light,omitempty"`
	// Summed is true if the one class is the sum of all the others, so that there is no key.
	Summed bool `json:"summed,omitempty"`
	// Frames says how the classes are shown, if each has a frame of its own.
	Frames grammar.Frames `json:"frames,omitempty"`
	// Interval is the seconds that each frame of an animation is shown for.
	Interval float64 `json:"interval,omitempty"`
	// Quantity says what a value is, such as "count per hexagon".
	Quantity string  `json:"quantity"`
	Classes  []Class `json:"classes"`
	// Unit is that of the classes' totals if they are plain lengths, such as "km".
	Unit string `json:"unit,omitempty"`

	// Time, Since and Hold are the layer's ranges of time, as a query takes them.
	Time  string `json:"time,omitempty"`
	Since string `json:"since,omitempty"`
	Hold  string `json:"hold,omitempty"`

	// Value is nil unless the bins show one in place of the classes.
	Value *Value `json:"value,omitempty"`

	// PerClass is true if each class has a Scale or Sizes of its own, in place of the legend's.
	PerClass bool `json:"perClass,omitempty"`
	// The scale is one or more of these.
	Scale *Scale   `json:"scale,omitempty"`
	Sizes *Sizes   `json:"sizes,omitempty"`
	Dot   *Example `json:"dot,omitempty"`
	// Glyph is an example of the charts in the bins, in screen pixels.
	Glyph []paint.Mark `json:"glyph,omitempty"`
	// PaleDot is a dot that stands for less than Dot.
	PaleDot  *Example  `json:"paleDot,omitempty"`
	Contours []Example `json:"contours,omitempty"`
	Fill     *Example  `json:"fill,omitempty"`
	// ContourQuantity is Quantity for Contours and Fill.
	ContourQuantity string `json:"contourQuantity,omitempty"`
	// Follows says whose value the ramps or the sizes show, where a bin has several classes.
	Follows string `json:"follows,omitempty"`
	// Outside is the count that lies in no region.
	Outside float64 `json:"outside,omitempty"`

	Texture *Texture `json:"texture,omitempty"`
	// Note is what the assembly has to say, beyond its scale.
	Note string `json:"note,omitempty"`
	// Notes are the small print under the scale. They put Follows, Outside and Note into words, and name the curve.
	Notes []string `json:"notes,omitempty"`
	// Warnings are those of the Notes that count what is not drawn.
	Warnings []string `json:"warnings,omitempty"`

	// Square has the mix of the first two classes: the first grows from left to
	// right, and the second from the last row to the first.
	Square [][]paint.Color `json:"square,omitempty"`

	// TotalsAreInView is true if the totals of the classes are those of a figure's box.
	TotalsAreInView bool `json:"-"`

	when       []string // the ranges of time, in words
	background paint.Color
	dot        paint.Mark // in screen pixels
	lineWidth  float64    // of the contours, in screen pixels
}

// A Class is one entry of the key.
type Class struct {
	Name  string      `json:"name"`
	Label string      `json:"label"`
	Color paint.Color `json:"color"`
	// Values are the attribute's values that the class adds up.
	Values []string `json:"values"`
	Total  float64  `json:"total"`
	// Angle is the angle of the class's hatching, in degrees clockwise from vertical, if it has any.
	Angle *float64 `json:"angle,omitempty"`
	// Ramp has the class's colour for each of Scale.Stops.
	Ramp paint.Ramp `json:"ramp,omitempty"`

	// These take the place of the legend's own, if each class has its own scale.
	Scale    *Scale    `json:"scale,omitempty"`
	Sizes    *Sizes    `json:"sizes,omitempty"`
	Contours []Example `json:"contours,omitempty"`
	Fill     *Example  `json:"fill,omitempty"`
}

// A Scale is the values along the ramps of the classes.
type Scale struct {
	Type string  `json:"type"`
	Lo   float64 `json:"lo"`
	Hi   float64 `json:"hi"`
	// Stops are at even steps along the ramps. If Stepped, each is a value within its step.
	Stops   []float64 `json:"stops"`
	Stepped bool      `json:"stepped"`
	Ticks   []Tick    `json:"ticks"`

	values []float64 // Stops, as the values that are drawn
}

// A Tick is a value at a position from 0 to 1 along the ramps.
type Tick struct {
	Value    float64 `json:"value"`
	Label    string  `json:"label"`
	Position float64 `json:"position"`
}

// Sizes are examples of a mark whose size shows a value.
type Sizes struct {
	// Of is "height" for bars, "radius" for circles and "width" for stripes.
	Of       string    `json:"of"`
	Examples []Example `json:"samples"`

	shares bool // whether the values are shares of a bin
}

// An Example is a value, and the size in screen pixels or the opacity that shows it.
type Example struct {
	Value   float64 `json:"value"`
	Label   string  `json:"label"`
	Size    float64 `json:"size,omitempty"`
	Opacity float64 `json:"opacity,omitempty"`
	// Marks, if there are any, are a glyph that shows the value, in screen pixels.
	Marks []paint.Mark `json:"marks,omitempty"`
}

// A Texture is the key of the second attribute.
type Texture struct {
	By      string         `json:"by"`
	Pattern string         `json:"pattern"`
	Values  []TextureValue `json:"values"`
	// Shows says which of a bin's values the pattern is that of: "commonest", or "mean" if they have an order.
	Shows string `json:"shows"`
}

// A TextureValue has the angle of its lines, in degrees up from horizontal, or the opacity of its dots.
type TextureValue struct {
	Value   string   `json:"value"`
	Angle   *float64 `json:"angle,omitempty"`
	Opacity *float64 `json:"opacity,omitempty"`
}

// hasKey reports whether the classes are told apart, and so are listed under a title.
func (l *Legend) hasKey() bool { return !l.Summed }
