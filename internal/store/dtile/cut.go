package dtile

import (
	"fmt"
	"image"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
	"github.com/densitile/densitile/internal/store/period"
)

// During returns the same open file, as if it had only the rows of a range of time. With a nil range it has every
// row. It has no sums until Measure is called. It reads the tile of zoom 0.
// Closing either File closes both.
//
// Its Meta has the range's own Totals. Its Cells and Bounds may be too large, and Occupied is an estimate.
func (f *File) During(r *period.Range) (*File, error) {
	if r == nil {
		return f.opened, nil
	}
	if err := f.meta.CheckTime(); err != nil {
		return nil, err
	}
	cut := &File{handle: f.handle, meta: f.opened.meta, cut: detail.Cut{Time: *r}}
	totals, err := cut.tileTotals(tile{})
	if err != nil {
		return nil, err
	}
	cut.meta = cut.meta.during(totals.Cells)
	return cut, nil
}

// DuringText is During for a range as a user writes it, or "" for every row. An error names the parameter.
func (f *File) DuringText(parameter, text string) (*File, error) {
	r, err := f.meta.ParseTime(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", parameter, err)
	}
	return f.During(r)
}

// Measure returns the same open file, whose batches have the sums of a measure: an index of Schema.Sums.
func (f *File) Measure(index int) *File {
	return &File{handle: f.handle, meta: f.meta, cut: detail.Cut{Time: f.cut.Time, Measures: []int{index}}}
}

// countsOnly undoes Measure.
func (f *File) countsOnly() *File {
	if len(f.cut.Measures) == 0 {
		return f
	}
	return &File{handle: f.handle, meta: f.meta, cut: detail.Cut{Time: f.cut.Time}}
}

// Range returns the range that was given to During, or nil.
func (f *File) Range() *period.Range {
	if f.cut.Time == period.Always {
		return nil
	}
	return new(f.cut.Time)
}

// isPlain reports whether the file is read for its counts over all time, which the nodes hold.
func (f *File) isPlain() bool { return f.cut.Time == period.Always && len(f.cut.Measures) == 0 }

// ScanSums is Scan with the sums that Measure asked for.
func (f *File) ScanSums(zoom int, pixels image.Rectangle, visit func(cell.Batch)) error {
	if f.isPlain() {
		return f.Scan(zoom, pixels, func(cells []Cell) { visit(cell.Batch{Cells: cells}) })
	}
	window, inWorld, err := f.window(zoom, pixels)
	if err != nil || !inWorld {
		return err
	}
	return f.viewDetails(func(r *detail.Reader) error { return r.Scan(f.page, f.cut, zoom, window, visit) })
}

// tileTotals returns the total of each set in a tile, as cells with no position. It must not be called within view.
func (f *File) tileTotals(t tile) (cell.Batch, error) {
	var summer cell.Summer
	totals := cell.Batch{Shape: cell.Shape{Measures: len(f.cut.Measures)}}
	spare := totals
	settle := func() {
		spare.Resize(0)
		summer.SumBatch(&spare, totals, 0)
		totals, spare = spare, totals
	}
	err := f.ScanSums(t.zoom, t.pixels(t.zoom).Rectangle(), func(rows cell.Batch) {
		summer.SumBatch(&totals, rows, cell.AllZooms)
		if totals.Len() > 2*MaxSets {
			settle()
		}
	})
	settle()
	return totals, err
}

// FinestRows visits the finest cells of the whole dataset in order, each with its time and all its sums, for as long
// as visit returns true. A batch is valid only during its visit.
func (f *File) FinestRows(visit func(cell.Batch) bool) error {
	wanted := true
	keepOn := func(rows cell.Batch) { wanted = wanted && visit(rows) }
	if f.description.Shape().IsPlain() {
		return f.Walk(func(Node) bool { return wanted }, keepOn)
	}
	return f.viewDetails(func(r *detail.Reader) (err error) {
		for i := 0; i < r.Segments() && wanted && err == nil; i++ {
			err = r.ReadSegment(f.page, i, keepOn)
		}
		return err
	})
}

// ScanTimes visits the rows of the whole dataset that lie in some finest pixels and a range, for as long as visit
// returns true. Each has its time. A batch is valid only during its visit.
func (f *File) ScanTimes(pixels image.Rectangle, during period.Range, visit func(cell.Batch) bool) error {
	if err := f.meta.CheckTime(); err != nil {
		return err
	}
	window, inWorld, err := f.window(f.meta.Grid.MaxZoom, pixels)
	if err != nil || !inWorld {
		return err
	}
	return f.viewDetails(func(r *detail.Reader) error { return r.ScanTimes(f.page, window, during, visit) })
}

// AllTime returns the Meta of the whole dataset, which is m unless m is that of a range.
func (m *Meta) AllTime() *Meta {
	if m.allTime != nil {
		return m.allTime
	}
	return m
}

// during returns the Meta of a range that has some totals.
func (m *Meta) during(totals []Cell) *Meta {
	cut := *m
	cut.allTime = m
	cut.Totals = make([]uint64, len(m.Totals))
	for _, total := range totals {
		cut.Totals[total.Set] = total.Count
	}
	cut.Cells = slices.Clone(m.Cells)
	mostCells := int64(cut.Total()) // A cell counts at least 1.
	for zoom, cells := range cut.Cells {
		cut.Cells[zoom] = min(cells, mostCells)
	}
	cut.Occupied = cut.thinned(m.Occupied)
	return &cut
}

// thinned estimates how many of the squares that are ever occupied are so in m's range, as if its rows were picked
// at random, and every square had equally many.
func (m *Meta) thinned(occupied []int64) []int64 {
	leftOut := 1 - float64(m.Total())/float64(m.AllTime().Total())
	thinned := make([]int64, len(occupied))
	for i, squares := range occupied {
		emptied := math.Pow(leftOut, float64(m.Rows)/float64(squares))
		thinned[i] = max(int64(math.Round(float64(squares)*(1-emptied))), 1)
	}
	return thinned
}

// SumUnit returns the amount that 1 stands for in a total of a measure: an index of Sums.
func (s *Schema) SumUnit(measure int) float64 { return math.Pow10(-s.sumDecimals(measure)) }

func (s *Schema) sumDecimals(measure int) int { return s.Decimals + s.Sums[measure].Decimals }

// SumText writes the quantity that a stored total of a measure stands for: exactly, and with no trailing zeros.
func (s *Schema) SumText(measure int, total cell.Int128) string {
	decimals := s.sumDecimals(measure)
	text := new(big.Rat).SetFrac(total.Big(), cell.Pow10(decimals).Big()).FloatString(decimals)
	if decimals == 0 {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}
