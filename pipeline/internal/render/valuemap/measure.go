package valuemap

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// originOf returns about the value of a measure that is nearest to zero. Smoothing keeps only seven digits, so a measure
// such as a timestamp would lose its differences unless that is taken from it first.
func originOf(data *dtile.File, measure int) (float64, error) {
	whole, err := data.During(nil)
	if err != nil {
		return 0, err
	}
	sample, err := whole.Sample()
	if err != nil {
		return 0, err
	}
	meta := data.Meta()
	column := slices.Index(meta.Measures, meta.Sums[measure].Name)
	least := math.Inf(1)
	greatest := math.Inf(-1)
	for _, row := range sample.Rows {
		if v := row.Values[column]; !math.IsNaN(v) {
			least = min(least, v)
			greatest = max(greatest, v)
		}
	}
	if least > greatest { // No row has the measure.
		return 0, nil
	}
	return max(least, min(0, greatest)), nil
}

// addUpSums is addUpCounts for a measure: a cell adds the count of its rows that have the measure, and their sum.
//
//go:noinline
func addUpSums(pixels []pixel, sets []terms, b cell.Batch, origin float64) int {
	sums := b.Sums[:len(b.Cells)] // This spares the loop a bounds check.
	r := run{pixel: pixel{pos: b.Cells[0].Pos}}
	for i := range b.Cells {
		c := &b.Cells[i]
		set := &sets[c.Set]
		count := float64(int64(c.Count-sums[i].Missing)) * set.weight
		r = r.add(c.Pos, count, sums[i].Total.Float()*set.numerator-origin*count)
		pixels[r.index] = r.pixel
	}
	return r.index + 1
}
