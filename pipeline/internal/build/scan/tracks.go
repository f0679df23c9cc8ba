package scan

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/track"
)

// ScanFixes is Scan for files whose plans have a Track. It adds each row to a sorter.
func (r *Reader) ScanFixes(ctx context.Context, to *track.Sorter, workers int, rejects io.Writer) (*Result, error) {
	collectors := make([]*track.Collector, workers)
	for i := range collectors {
		collectors[i] = to.Collector()
	}
	s := r.newScan("reading", workers, rejects)
	err := s.read(ctx, func(plan *columns.Plan, worker int) consumer {
		return &fixMaker{plan: plan, table: len(s.tables), sets: s.newSetFinder(plan), collector: collectors[worker]}
	})
	if err != nil {
		return nil, err
	}
	return s.result(), to.Finish()
}

// decodeFix reads the rest of a decoded row, which only a track needs.
func (d *decoder) decodeFix(fields [][]byte) (fault, error) {
	switch shape := &d.row.shape; {
	case len(shape.Points) != 1 || len(shape.Polygons) > 0:
		return fault{}, errors.New("--track needs a row for each point, and this is a polygon or several points")
	case parse.IsMissing(parse.Trim(fields[d.plan.Track])):
		return fault{why: noTrack, column: d.plan.Track}, nil
	case d.isUndated():
		return fault{why: noTrackTime, column: d.times.Date}, nil
	case d.plan.Order != columns.None:
		return d.decodeOrder(parse.Trim(fields[d.plan.Order]))
	case d.times != nil:
		d.row.moment = d.times.Microseconds(fields)
	}
	return fault{}, nil
}

// decodeOrder takes a number as seconds.
func (d *decoder) decodeOrder(field []byte) (fault, error) {
	const mostSeconds = 4e12 // The difference of two moments must fit in an int64.
	seconds, ok, err := d.number(field, d.plan.Order)
	if !ok || math.Abs(seconds) > mostSeconds {
		return fault{why: noTrackTime, column: d.plan.Order}, err
	}
	d.row.moment = int64(math.Round(seconds * 1e6))
	return fault{}, nil
}

// A fixMaker is the consumer that turns the rows of one table into fixes, for one worker.
type fixMaker struct {
	plan *columns.Plan
	// table numbers the table among those of the scan.
	table     int
	sets      *setFinder
	collector *track.Collector
}

func (m *fixMaker) take(r *row) error {
	set, err := m.sets.find(r.labels, 0)
	if err != nil {
		return err
	}
	return fromSink(m.collector.Add(track.Fix{
		Track:    track.ID(parse.Trim(r.fields[m.plan.Track])),
		Moment:   m.moment(r),
		At:       r.shape.Points[0],
		Weight:   r.weights[0],
		Set:      set,
		SetHash:  uint16(m.sets.seed(set)),
		Time:     r.time,
		Measures: r.measures,
	}))
}

// moment returns a row's time or, if the table has none, its place in the files.
func (m *fixMaker) moment(r *row) int64 {
	if m.plan.Time != nil || m.plan.Order != columns.None {
		return r.moment
	}
	const lineBits = 40
	return int64(m.table)<<lineBits + r.line
}

func (*fixMaker) finish() error { return nil }
