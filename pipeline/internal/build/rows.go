package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// Rows are the coordinates and the class of every usable row of some files, for a scatterplot
// matrix. The other columns stay in the files until Fetch asks for them. Rows must be closed.
type Rows struct {
	Dimensions []Dimension
	// Class has the values that rows' classes number. With no class column it has one value and no name.
	Class dtile.Attribute
	// Counts has the number of rows of each class.
	Counts []int
	Report *Report

	build      *build
	blocks     []*rowBlock
	classOfSet []uint16
}

// A Dimension is a column of coordinates, and the least and the greatest of them.
type Dimension struct {
	Name      string
	Axis      dtile.Axis
	Low, High float64
}

// blockRows is the capacity of a rowBlock. Rows are held in blocks so that none is ever copied.
const blockRows = 4096

// A rowBlock is some of the rows that one worker has read.
type rowBlock struct {
	ids         []uint64
	sets        []uint16
	coordinates []float64 // row after row
}

// ReadRows reads the files at some paths by options.Columns.Dimensions. It fails if the rows do
// not fit the budget of memory, when the caller needs bytesPerRow more for each.
func ReadRows(ctx context.Context, paths []string, options Options, bytesPerRow int) (*Rows, error) {
	options.CRS = "plane"
	options.setDefaults("")
	b, err := start(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	rows := &Rows{build: b}
	read := func() error { return rows.read(bytesPerRow) }
	for _, step := range []func() error{rows.prepare, read, rows.findRanges} {
		if err := step(); err != nil { // A reader that was stopped may have taken that for damage.
			return nil, errors.Join(cmp.Or(ctx.Err(), err), rows.Close())
		}
	}
	return rows, nil
}

// Close releases the files.
func (r *Rows) Close() error { return r.build.reader.Close() }

// prepare names the dimensions from the first file, and finishes a cut that depends on all the data.
func (r *Rows) prepare() error {
	b := r.build
	if err := b.keepRows("a matrix needs the rows"); err != nil {
		return err
	}
	first, err := b.reader.FirstPlan()
	if err != nil {
		return err
	}
	for _, d := range first.Dimensions {
		name := first.Name(d.Column)
		if !first.Header.Named {
			name = "column " + name
		}
		r.Dimensions = append(r.Dimensions, Dimension{Name: name, Axis: d.Axis})
	}
	if first.NeedsSummary() {
		return b.reader.FinishCuts(b.ctx, b.workers())
	}
	return nil
}

func (r *Rows) read(callersBytesPerRow int) error {
	const idAndSetBytes, coordinateBytes = 10, 8
	b := r.build
	bytesPerRow := idAndSetBytes + coordinateBytes*len(r.Dimensions) + callersBytesPerRow
	mostRows := int64(b.Memory) / int64(bytesPerRow)

	var rowsInFullBlocks atomic.Int64
	var adding sync.Mutex // guards r.blocks
	newSink := func() scan.RowSink {
		var block *rowBlock
		return func(row *scan.Row) error {
			if block == nil {
				block = newRowBlock(len(r.Dimensions))
				adding.Lock()
				r.blocks = append(r.blocks, block)
				adding.Unlock()
			}
			block.ids = append(block.ids, row.ID)
			block.sets = append(block.sets, row.Set)
			block.coordinates = append(block.coordinates, row.Coordinates...)
			if len(block.ids) < blockRows {
				return nil
			}
			block = nil
			if rowsInFullBlocks.Add(blockRows) > mostRows {
				return fmt.Errorf("there are more rows than the %s that fit in %s, at %d bytes each; raise --memory",
					humanize.Comma(mostRows), humanize.IBytes(b.Memory), bytesPerRow)
			}
			return nil
		}
	}
	scanned, err := b.reader.ScanRows(b.ctx, "reading", false, perWorker(b, newSink))
	if err != nil {
		return err
	}

	r.Report = b.report("", scanned)
	r.Class = dtile.Attribute{Values: []string{dtile.Everything}}
	r.classOfSet = []uint16{0}
	if len(scanned.Attributes) > 0 {
		r.Class = scanned.Attributes[0]
		r.classOfSet = nil
		for _, set := range scanned.Renumber {
			r.classOfSet = append(r.classOfSet, uint16(scanned.Values[set][0]))
		}
	}
	return nil
}

func newRowBlock(dimensions int) *rowBlock {
	return &rowBlock{
		ids:         make([]uint64, 0, blockRows),
		sets:        make([]uint16, 0, blockRows),
		coordinates: make([]float64, 0, blockRows*dimensions),
	}
}

// findRanges sets Counts, and the ends of each dimension.
func (r *Rows) findRanges() error {
	for i := range r.Dimensions {
		r.Dimensions[i].Low = math.Inf(1)
		r.Dimensions[i].High = math.Inf(-1)
	}
	r.Counts = make([]int, len(r.Class.Values))
	r.Each(func(_ uint64, coordinates []float64, class int) {
		r.Counts[class]++
		for i, coordinate := range coordinates {
			d := &r.Dimensions[i]
			d.Low = min(d.Low, coordinate)
			d.High = max(d.High, coordinate)
		}
	})
	for _, d := range r.Dimensions {
		const largest = math.MaxFloat64 / 4 // This leaves room for a margin, and for the length of the axis.
		if max(-d.Low, d.High) > largest {
			return fmt.Errorf("%s spans more than a number can hold; does a huge value stand for a missing one?",
				words.Printable(d.Name))
		}
	}
	return nil
}

// Each visits the rows, in an order that may differ from run to run. Their IDs do not.
func (r *Rows) Each(visit func(id uint64, coordinates []float64, class int)) {
	width := len(r.Dimensions)
	for _, block := range r.blocks {
		for i, id := range block.ids {
			visit(id, block.coordinates[i*width:(i+1)*width], int(r.classOfSet[block.sets[i]]))
		}
	}
}

// A fetchedRow is all the fields of a row, and its place in the files.
type fetchedRow struct {
	header *table.Header
	table  int
	line   int64
	texts  []string
}

// Fetch reads the files again, and returns the whole rows that have some IDs, in the order of the files.
// names has each column that any of those rows has.
func (r *Rows) Fetch(ids map[uint64]bool) (names []string, records [][]string, err error) {
	b := r.build
	var fetched []fetchedRow
	var adding sync.Mutex // guards fetched and found
	found := map[uint64]bool{}
	sink := func(row *scan.Row) error {
		if !ids[row.ID] {
			return nil
		}
		adding.Lock()
		defer adding.Unlock()
		if !found[row.ID] {
			found[row.ID] = true
			fetched = append(fetched, fetchedRow{header: row.Header, table: row.Table, line: row.Line, texts: row.Texts()})
		}
		return nil
	}
	if _, err := b.reader.ScanRows(b.ctx, "fetching", true, slices.Repeat([]scan.RowSink{sink}, b.workers())); err != nil {
		return nil, nil, cmp.Or(b.ctx.Err(), err)
	}
	if len(found) < len(ids) {
		return nil, nil, errors.New("the input changed while it was being read")
	}
	slices.SortFunc(fetched, func(a, b fetchedRow) int {
		return cmp.Or(a.table-b.table, cmp.Compare(a.line, b.line), slices.Compare(a.texts, b.texts))
	})
	names, records = alignColumns(fetched)
	return names, records, nil
}

// alignColumns puts the rows of several tables under one header. A field that a table lacks is empty.
func alignColumns(rows []fetchedRow) (names []string, records [][]string) {
	placesByHeader := map[*table.Header][]int{}
	for _, row := range rows {
		if placesByHeader[row.header] == nil {
			placesByHeader[row.header] = placeColumns(&names, row.header.Names)
		}
	}
	for _, row := range rows {
		record := make([]string, len(names))
		for column, place := range placesByHeader[row.header] {
			record[place] = row.texts[column]
		}
		records = append(records, record)
	}
	return names, records
}

// placeColumns returns the place of each of a table's columns among all the names, to which it adds
// those that are new. Columns of one table that share a name have a place each.
func placeColumns(all *[]string, names []string) []int {
	free := map[string][]int{}
	for place, name := range *all {
		free[name] = append(free[name], place)
	}
	places := make([]int, len(names))
	for column, name := range names {
		if len(free[name]) == 0 {
			places[column] = len(*all)
			*all = append(*all, name)
			continue
		}
		places[column] = free[name][0]
		free[name] = free[name][1:]
	}
	return places
}
