package scan

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const batchSize = 4096

// A pointScan is what the workers share while they turn the files into points.
type pointScan struct {
	*scan
	sinks  []point.Sink   // one for each worker
	totals []weightTotals // likewise
	queue  polygonQueue
}

// Scan reads the files with one worker for each sink. Skipped rows are written
// to rejects as CSV, unless that is nil.
func (r *Reader) Scan(ctx context.Context, stage string, sinks []point.Sink, rejects io.Writer) (*Result, error) {
	s := r.newPointScan(stage, sinks, rejects)
	defer s.queue.close()
	if err := s.read(ctx, s.newConsumer); err != nil {
		return nil, err
	}
	if err := s.scatterQueued(ctx); err != nil {
		return nil, err
	}
	return s.result(), s.accountForWeights()
}

func (r *Reader) newPointScan(stage string, sinks []point.Sink, rejects io.Writer) *pointScan {
	return &pointScan{
		scan:   r.newScan(stage, len(sinks), rejects),
		sinks:  sinks,
		totals: make([]weightTotals, len(sinks)),
		queue:  polygonQueue{tempDir: r.TempDir},
	}
}

func (s *pointScan) newConsumer(plan *columns.Plan, worker int) consumer {
	maker := s.newPointMaker(len(s.tables)-1, worker)
	maker.sets = s.newSetFinder(plan)
	return maker
}

// accountForWeights says what of the rows' weights is not in the points.
func (s *pointScan) accountForWeights() error {
	const largeRounding = 0.005 // of the total
	var sum weightTotals
	for _, t := range s.totals {
		sum.all += t.all
		sum.rounding += t.rounding
		sum.leftOut += t.leftOut
		sum.hasPoints = sum.hasPoints || t.hasPoints
	}
	if !sum.hasPoints {
		return errors.New("no dot of the polygons fell within --extent")
	}
	if sum.leftOut > 0 {
		s.Hints.Add("%s of the polygons' count fell outside --extent, and was left out",
			humanize.Commaf(math.Round(sum.leftOut*1e6)/1e6))
	}
	if sum.rounding > largeRounding*sum.all {
		s.Hints.Add("weights are rounded to millionths, which changes these by %v%%; "+
			"to keep them, rescale the --weight column, as by a million", numfmt.Round(100*sum.rounding/sum.all, 2))
	}
	return nil
}

// A pointMaker is the consumer that turns the rows of one table into batches of points, for one worker.
type pointMaker struct {
	scan   *pointScan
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

func (s *pointScan) newPointMaker(table, worker int) *pointMaker {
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
	return fromSink(m.scan.queue.add(row))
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
	if first := m.scan.first; first.Weight != columns.None || len(first.Counts) > 0 {
		m.totals.add(m.batch.Points)
	}
	err := m.sink.Add(m.batch)
	m.batch.Points = m.batch.Points[:0]
	m.batch.Measures = m.batch.Measures[:0]
	return fromSink(err)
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
