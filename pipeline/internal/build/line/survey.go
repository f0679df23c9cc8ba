package line

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Totals are what Survey finds of the segments in a window.
type Totals struct {
	Segments int64
	// Length is in kilometres, or in a plane's units. Weighted is the same with each segment's weight.
	Length, Weighted float64
	// LeftOut is the length that lies beyond the window.
	LeftOut float64
	// travel is how far the segments go across the unit world and down it, together.
	travel float64
}

// Survey measures the segments on a canvas, whose zoom does not matter.
func (s *Store) Survey(
	ctx context.Context, canvas Canvas, workers int, progress func(done, total int64),
) (Totals, error) {
	canvas.Grid.MaxZoom = 0
	parts := make([]Totals, workers)
	surveyors := make([]func(*Batch) error, workers)
	for i := range surveyors {
		cutter := newCutter(canvas)
		surveyors[i] = func(batch *Batch) error {
			parts[i].add(cutter.measure(batch))
			return nil
		}
	}
	err := s.share(ctx, progress, surveyors)
	var all Totals
	for _, part := range parts {
		all.add(part)
	}
	return all, err
}

func (c *cutter) measure(batch *Batch) (t Totals) {
	c.leftOut = 0
	for i := range batch.Segments {
		segment := &batch.Segments[i]
		chords := c.cut(segment, batch.Units)
		if len(chords) > 0 {
			t.Segments++
		}
		for _, part := range chords {
			t.Length += part.length
			t.Weighted += part.length * segment.Weight
			t.travel += math.Abs(part.to[0]-part.from[0]) + math.Abs(part.to[1]-part.from[1])
		}
	}
	t.LeftOut = c.leftOut
	return t
}

// Length returns that of some lines: in kilometres, or in a plane's units.
func Length(lines []orb.LineString, units point.Units) float64 {
	if units == point.Plane {
		return planar.Length(orb.MultiLineString(lines))
	}
	c := newCutter(Canvas{Window: WholeWorld})
	var length float64
	for _, path := range lines {
		for i := 1; i < len(path); i++ {
			for _, part := range c.cut(&Segment{From: path[i-1], To: path[i]}, units) {
				length += part.length
			}
		}
	}
	return length
}

// Distance is a quick Length of one step. On a map it is within 0.1% up to 4,000 km, and falls short beyond that.
func Distance(from, to orb.Point, units point.Units) float64 {
	if units == point.Plane {
		return planar.Distance(from, to)
	}
	return distance(placeAt(from, units), placeAt(to, units))
}

func (t *Totals) add(other Totals) {
	t.Segments += other.Segments
	t.Length += other.Length
	t.Weighted += other.Weighted
	t.LeftOut += other.LeftOut
	t.travel += other.travel
}

// crossings returns about how many times the segments pass from one pixel of a zoom to the next.
func (t *Totals) crossings(zoom int) float64 { return t.travel * math.Ldexp(dtile.TileSize, zoom) }

// Pieces returns about how many points Trace makes at a zoom. Those of one pixel, set and time become one cell.
func (t *Totals) Pieces(zoom int) float64 { return float64(t.Segments) + t.crossings(zoom) }

// IsTooFine reports whether a line's length in a pixel of a zoom is so few millionths that their rounding would show.
func (t *Totals) IsTooFine(zoom int) bool {
	const fewestMillionths = 20
	return t.Weighted*million < fewestMillionths*t.crossings(zoom)
}

// Zoom returns the finest zoom that suits the segments: the deepest, up to the default of points,
// that keeps the work of a large build in proportion to its input.
func (t *Totals) Zoom() int {
	// These are in crossings. Few segments may have many each, though a step says little of the way between its ends.
	const (
		perSegment, perSegmentOfFew = 8, 128
		tinyBuild, smallBuild       = 1e6, 8e6
	)
	segments := float64(t.Segments)
	budget := max(tinyBuild, min(perSegmentOfFew*segments, smallBuild), perSegment*segments)
	zoom := dtile.DefaultMaxZoom
	for zoom > 0 && (t.crossings(zoom) > budget || t.IsTooFine(zoom)) {
		zoom--
	}
	return zoom
}
