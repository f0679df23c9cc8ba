package line

import (
	"context"
	"math"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// million is how many of a dataset's least amounts make 1. On a map they are millimetres.
const million = 1e6

// Trace gives the sinks a point, in point.Pixels, for each of a canvas's finest pixels that each segment crosses.
// Its weight is the length in that pixel times the segment's weight, in whole millionths.
// The points do not depend on the order of the segments. Each sink has a goroutine of its own.
func (s *Store) Trace(ctx context.Context, canvas Canvas, sinks []point.Sink, progress func(done, total int64)) error {
	workers := make([]func(*Batch) error, len(sinks))
	for i, sink := range sinks {
		t := &tracer{ctx: ctx, cutter: newCutter(canvas), sink: sink, batch: point.Batch{Units: point.Pixels}}
		workers[i] = t.traceAll
	}
	return s.share(ctx, progress, workers)
}

// A tracer turns one goroutine's segments into points.
type tracer struct {
	*cutter
	ctx   context.Context
	sink  point.Sink
	batch point.Batch

	segment  *Segment
	measures []float64
	// owed is the fraction of a millionth that the segment's points so far have left over.
	owed float64
}

func (t *tracer) traceAll(batch *Batch) error {
	for i := range batch.Segments {
		t.segment = &batch.Segments[i]
		t.measures = batch.measuresOf(i)
		t.owed = dither(t.segment)
		for _, part := range t.cut(t.segment, batch.Units) {
			if err := t.trace(part); err != nil {
				return err
			}
		}
	}
	return t.flush()
}

// dither returns a fraction that is as good as random. A segment's amount is rounded down after that is added,
// so the errors of many segments cancel, even if all are of one length.
func dither(s *Segment) float64 {
	hash := uint64(s.Time)
	for _, coordinate := range [...]float64{s.From[0], s.From[1], s.To[0], s.To[1]} {
		hash = noise.Mix(hash + math.Float64bits(coordinate))
	}
	const margin = 1e-4 // An amount that is whole but for the noise of floating point stays so.
	return margin + (1-2*margin)*noise.Unit(hash)
}

// trace walks along a chord from pixel to pixel, as in Amanatides and Woo's traversal of voxels.
func (t *tracer) trace(c chord) error {
	x := newWalk(c.from[0]*t.worldSize, c.to[0]*t.worldSize)
	y := newWalk(c.from[1]*t.worldSize, c.to[1]*t.worldSize)
	millionths := c.length * t.segment.Weight * million
	var given float64
	for {
		// It is the running sum that is rounded, so the pieces add up to the whole.
		reached := min(x.nextEdge, y.nextEdge, 1)
		due := math.Floor(t.owed + millionths*reached)
		if due > given {
			t.add(x.pixel, y.pixel, due-given)
			given = due
		}
		if len(t.batch.Points) >= BatchSize {
			if err := t.flush(); err != nil {
				return err
			}
		}
		switch {
		case reached == 1:
			t.owed += millionths - given
			return nil
		case x.nextEdge < y.nextEdge:
			x.advance()
		default:
			y.advance()
		}
	}
}

// A walk is the progress of a chord through the columns, or through the rows, of pixels.
type walk struct {
	pixel, step int
	// nextEdge is the share of the chord at which it leaves the pixel, and perPixel the share that crosses a whole one.
	nextEdge, perPixel float64
}

func newWalk(from, to float64) walk {
	first := math.Floor(from)
	w := walk{pixel: int(first), nextEdge: math.Inf(1)}
	switch {
	case to > from:
		w.step = 1
		w.perPixel = 1 / (to - from)
		w.nextEdge = (first + 1 - from) / (to - from)
	case to < from:
		w.step = -1
		w.perPixel = 1 / (from - to)
		w.nextEdge = (from - first) / (from - to)
	}
	return w
}

func (w *walk) advance() {
	w.pixel += w.step
	w.nextEdge += w.perPixel
}

// add adds a piece of the segment.
func (t *tracer) add(x, y int, millionths float64) {
	last := int(t.worldSize) - 1
	if !t.Grid.Plane {
		x &= last // This wraps it round the antimeridian.
	}
	t.batch.Points = append(t.batch.Points, point.Point{
		X:      float64(max(0, min(x, last))), // A line may run along the edge of the world.
		Y:      float64(max(0, min(y, last))),
		Weight: millionths / million,
		Set:    t.segment.Set,
		Time:   t.segment.Time,
	})
	if len(t.measures) > 0 {
		t.batch.Measures = append(t.batch.Measures, t.measures...)
	}
}

func (t *tracer) flush() error {
	if err := t.sink.Add(t.batch); err != nil {
		return err
	}
	t.batch.Points = t.batch.Points[:0]
	t.batch.Measures = t.batch.Measures[:0]
	return t.ctx.Err()
}
