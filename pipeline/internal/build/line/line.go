// Package line turns segments into weighted points: one for each finest pixel that a
// segment crosses, weighing the length that lies in that pixel.
//
// Segments wait in a Store until all are known, since their total length decides the
// finest zoom. Survey measures them, and Trace hands their pieces to point sinks.
package line

import (
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Segment is one step of a line or of a track. On a map it takes the shortest way between its ends.
type Segment struct {
	From, To orb.Point // in the Units of its batch
	// Weight multiplies the segment's length.
	Weight float64
	// Set and Time are as in a point.Point.
	Set  uint16
	Time period.Slot
}

// A Batch is segments in one kind of units, which is not point.Pixels.
type Batch struct {
	Units    point.Units
	Segments []Segment
	// Measures has a value of each measure for each segment; NaN if it is missing.
	Measures []float64
}

// BatchSize is a good number of segments for a Batch.
const BatchSize = 4096

// measuresOf returns the measures of one of the segments.
func (b *Batch) measuresOf(segment int) []float64 {
	count := len(b.Measures) / len(b.Segments)
	return b.Measures[segment*count:][:count]
}
