package scan

import (
	"math"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const batchSize = 4096

// A pointMaker is the consumer that turns the rows of one table into batches of points, for one worker.
type pointMaker struct {
	scan   *scan
	table  int // numbers the table among those of the scan
	domain domain
	sets   *setFinder
	sink   point.Sink
	totals *weightTotals

	batch    point.Batch
	polygons polygonRow
}

// weightTotals add up what one worker has done to weights.
type weightTotals struct {
	all float64
	// rounding is how far the weights move, each counted as positive, when they are rounded to millionths.
	rounding float64
	// leftOut is the weight of the dots that fell beyond the extent.
	leftOut   float64
	hasPoints bool
}

func (s *scan) newPointMaker(table, worker int) *pointMaker {
	coordinates := s.tables[table]
	return &pointMaker{
		scan:   s,
		table:  table,
		domain: newDomain(s.Limits, coordinates),
		sink:   s.sinks[worker],
		totals: &s.totals[worker],
		batch:  point.Batch{Units: coordinates.Units},
	}
}

// take adds the points of a row, once for each of its weights that is not zero.
func (m *pointMaker) take(r *row) error {
	m.polygons.Counts = m.polygons.Counts[:0]
	for i, weight := range r.weights {
		if weight == 0 {
			continue
		}
		set, err := m.sets.find(r.labels, i)
		if err != nil {
			return err
		}
		for _, at := range r.shape.Points {
			p := point.Point{X: at[0], Y: at[1], Weight: weight, Set: set, Time: r.time}
			if err := m.add(p, r.measures); err != nil {
				return err
			}
		}
		if len(r.shape.Polygons) > 0 {
			m.polygons.Counts = append(m.polygons.Counts, setCount{Set: set, Count: weight})
		}
	}
	if len(m.polygons.Counts) == 0 {
		return nil
	}
	return m.takePolygons(r)
}

func (m *pointMaker) takePolygons(r *row) error {
	if len(r.shape.Points) > 0 {
		m.scan.Hints.Add("some rows have both points and polygons; each point counts in full, and so do the polygons")
	}
	row := &m.polygons
	row.Table = m.table
	row.Time = r.time
	row.Polygons = r.shape.Polygons
	if isOneDot := len(row.Counts) == 1 && row.Counts[0].Count <= 1; isOneDot {
		return m.scatter(row, 1)
	}
	if err := m.scan.queue.add(row); err != nil {
		return sinkError{err}
	}
	return nil
}

func (m *pointMaker) add(p point.Point, measures []float64) error {
	*m.next() = p
	return m.keep(measures)
}

// next adds a point to the batch. The caller sets all its fields, and then calls keep.
func (m *pointMaker) next() *point.Point {
	n := len(m.batch.Points)
	m.batch.Points = slices.Grow(m.batch.Points, 1)[:n+1]
	return &m.batch.Points[n]
}

// keep gives the latest point its measures, and hands on the batch if it is full.
func (m *pointMaker) keep(measures []float64) error {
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
	m.totals.hasPoints = true
	if m.scan.isWeighted {
		m.totals.add(m.batch.Points)
	}
	err := m.sink.Add(m.batch)
	m.batch.Points = m.batch.Points[:0]
	m.batch.Measures = m.batch.Measures[:0]
	if err != nil {
		return sinkError{err}
	}
	return nil
}

func (t *weightTotals) add(points []point.Point) {
	const (
		million = 1e6
		small   = 0.01 // Larger weights move too little to matter.
	)
	var all, rounding float64
	for _, p := range points {
		all += p.Weight
		if p.Weight < small {
			rounding += math.Abs(p.Weight - math.Round(p.Weight*million)/million)
		}
	}
	t.all += all
	t.rounding += rounding
}

// A sinkError is no fault of the row or the file that it comes up in.
type sinkError struct{ error }

func (e sinkError) Unwrap() error { return e.error }
