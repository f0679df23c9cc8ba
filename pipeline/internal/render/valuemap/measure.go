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

// convertSums writes the terms of each cell: the count of its rows that have the measure, and their sum.
func (f *Formula) convertSums(pixels []pixel, sets []terms, b cell.Batch) {
	unit := f.meta().SumUnit(f.Measure)
	pixels = pixels[:len(b.Cells)] // These spare the loop its bounds checks.
	sums := b.Sums[:len(b.Cells)]
	for i, c := range b.Cells {
		count := float64(int64(c.Count-sums[i].Missing)) * sets[c.Set].weight
		pixels[i] = pixel{c.Pos, terms{weight: count, numerator: sums[i].Total.Float()*unit - f.origin*count}}
	}
}
