package matrix

import (
	"cmp"
	"math"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// A Dot is a row of the sample.
type Dot struct {
	ID          uint64
	Coordinates []float64
	Value       int // of the attribute
}

// Scene lays out a panel of the dots for each pair of dimensions. Smaller classes
// lie on top, as in section 5.2, and the dots of one class are stacked by their ids.
func Scene(title string, dimensions []Dimension, classes *Classes, dots []Dot) *scene.Scene {
	rowsOf := func(dot Dot) int { return classes.list[classes.ofValue[dot.Value]].Rows }
	stack := slices.SortedFunc(slices.Values(dots), func(a, b Dot) int {
		return cmp.Or(cmp.Compare(rowsOf(b), rowsOf(a)), cmp.Compare(a.ID, b.ID))
	})

	m := decorate.Matrix{Title: title, Attribute: classes.attribute, Classes: classes.list}
	for _, d := range dimensions {
		m.Sides = append(m.Sides, d.side())
	}
	for _, dot := range stack {
		m.Dots = append(m.Dots, decorate.MatrixDot{Coordinates: dot.Coordinates, Class: int(classes.ofValue[dot.Value])})
	}
	return m.Scene()
}

// side returns the dimension with a margin at each end, which keeps dots off the frame.
func (d Dimension) side() decorate.MatrixSide {
	const marginShare = 0.04
	low, high := d.Axis.Position(d.Low), d.Axis.Position(d.High)
	margin := marginShare * (high - low)
	if margin == 0 {
		margin = max(1, marginShare*math.Abs(low))
	}
	return decorate.MatrixSide{
		Name: d.Name,
		Axis: d.Axis,
		Low:  d.Axis.Value(low - margin),
		High: d.Axis.Value(high + margin),
	}
}
