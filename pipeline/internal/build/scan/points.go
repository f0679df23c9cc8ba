package scan

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const batchSize = 4096

// A pointMaker is the consumer that turns rows into batches of points.
type pointMaker struct {
	sets  *setFinder
	sink  point.Sink
	batch point.Batch
}

func newPointMaker(plan *columns.Plan, sets *setFinder, sink point.Sink) *pointMaker {
	return &pointMaker{sets: sets, sink: sink, batch: point.Batch{Units: plan.Units}}
}

// take adds the points of a row, once for each of its weights that is not zero.
func (m *pointMaker) take(r *row) error {
	for i, weight := range r.weights {
		if weight == 0 {
			continue
		}
		set, err := m.sets.find(r.labels, i)
		if err != nil {
			return err
		}
		if len(r.shape.Polygons) > 0 {
			if err := m.scatter(r.shape.Polygons, weight, set); err != nil {
				return err
			}
		}
		for _, at := range r.shape.Points {
			if err := m.add(point.Point{X: at[0], Y: at[1], Weight: weight, Set: set}, r.measures); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *pointMaker) scatter(polygons []orb.Polygon, count float64, set uint16) error {
	units := m.batch.Units
	return point.Scatter(polygons, units, count, m.sets.dictionary.seed(set), func(at orb.Point, weight float64) error {
		if units == point.Degrees && math.Abs(at[0]) > 180 {
			at[0] = math.Remainder(at[0], 360)
		}
		return m.add(point.Point{X: at[0], Y: at[1], Weight: weight, Set: set}, nil)
	})
}

func (m *pointMaker) add(p point.Point, measures []float64) error {
	m.batch.Points = append(m.batch.Points, p)
	if len(measures) > 0 {
		m.batch.Measures = append(m.batch.Measures, measures...)
	}
	if len(m.batch.Points) < batchSize {
		return nil
	}
	return m.finish()
}

// finish hands the points so far to the sink.
func (m *pointMaker) finish() error {
	if len(m.batch.Points) == 0 {
		return nil
	}
	err := m.sink.Add(m.batch)
	m.batch.Points = m.batch.Points[:0]
	m.batch.Measures = m.batch.Measures[:0]
	if err != nil {
		return sinkError{err}
	}
	return nil
}

// A sinkError is no fault of the row or the file that it comes up in.
type sinkError struct{ error }

func (e sinkError) Unwrap() error { return e.error }
