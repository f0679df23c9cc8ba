package scan

import (
	"context"
	"math"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

// A Row is a usable row of a table whose plan has dimensions. It is valid only during the call that it is given to.
type Row struct {
	// ID is a hash of the row's place in the files, its coordinates and its classes. It is the same in every scan.
	ID          uint64
	Coordinates []float64
	// Set numbers the row's classes, in the order in which this scan met them.
	Set uint16

	Header *table.Header
	// Table numbers the files that have rows, and Line is the row's number in its own.
	Table int
	Line  int64

	fields [][]byte
}

// Texts returns a field for each of the header's columns, if the scan is of whole rows.
func (r *Row) Texts() []string {
	texts := make([]string, len(r.Header.Names))
	for i, field := range r.fields[:min(len(r.fields), len(texts))] {
		isGeometry := r.Header.Names[i] == r.Header.Geometry || len(field) > 0 && field[0] <= 1 // as WKB starts
		texts[i] = fieldText(field, isGeometry)
	}
	return texts
}

// A RowSink takes rows from one goroutine.
type RowSink func(*Row) error

// ScanRows reads files whose plans have dimensions, with one worker for each sink.
// If whole is true it reads all their columns. Its result has the sets and the counts of rows.
func (r *Reader) ScanRows(ctx context.Context, stage string, whole bool, sinks []RowSink) (*Result, error) {
	s := r.newScan(stage, len(sinks), nil)
	s.wholeRows = whole
	err := s.read(ctx, func(plan *columns.Plan, worker int) consumer {
		first := Row{Header: plan.Header, Table: len(s.tables)}
		return &rowMaker{sets: s.newSetFinder(plan), sink: sinks[worker], row: first}
	})
	if err != nil {
		return nil, err
	}
	return &Result{Sets: s.sets.sorted(), Rows: s.tally.rows, Skipped: s.tally.skips()}, nil
}

// A rowMaker is the consumer that hands rows to a RowSink.
type rowMaker struct {
	sets *setFinder
	sink RowSink
	row  Row
}

func (m *rowMaker) take(r *row) error {
	set, err := m.sets.find(r.labels, 0)
	if err != nil {
		return err
	}
	id := noise.At(m.row.Table, int(r.line)) + m.sets.seed(set)
	for _, coordinate := range r.coordinates { // One line of XML may hold many rows.
		id = noise.Mix(id + math.Float64bits(coordinate))
	}

	m.row.ID = id
	m.row.Coordinates = r.coordinates
	m.row.Set = set
	m.row.Line = r.line
	m.row.fields = r.fields
	return fromSink(m.sink(&m.row))
}

func (*rowMaker) finish() error { return nil }
