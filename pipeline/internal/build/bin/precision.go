package bin

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// Counts and sums are integers, so that they do not depend on the order of rows. Counts are in whole units until some
// weight has a fraction, and from then on in millionths. A measure's values are in the last decimal place that any of
// them has needed.
const (
	fractionDecimals = 6
	million          = 1e6
)

// A Precision says what 1 stands for in the numbers of some cells.
type Precision struct {
	// Decimals is the number of decimal places in a count.
	Decimals int
	// Sums has an entry for each measure. Their names are not used.
	Sums []dtile.Summed
}

// PrecisionOf returns that of a dataset. It shares the schema's memory.
func PrecisionOf(schema *dtile.Schema) Precision {
	return Precision{Decimals: schema.Decimals, Sums: schema.Sums}
}

func (p Precision) clone() Precision {
	return Precision{Decimals: p.Decimals, Sums: slices.Clone(p.Sums)}
}

// Include makes p fine enough, and its Largest values large enough, for the numbers of another with the same measures.
func (p *Precision) Include(other Precision) {
	p.Decimals = max(p.Decimals, other.Decimals)
	for i, sum := range other.Sums {
		p.Sums[i].Decimals = max(p.Sums[i].Decimals, sum.Decimals)
		p.Sums[i].Largest = max(p.Sums[i].Largest, sum.Largest)
	}
}

// Select returns the precision of some of the measures.
func (p Precision) Select(measures []int) Precision {
	selected := Precision{Decimals: p.Decimals}
	for _, measure := range measures {
		selected.Sums = append(selected.Sums, p.Sums[measure])
	}
	return selected
}

// Fitting returns those of the measures whose sums cannot have overflowed, in cells of some total weight.
func (p Precision) Fitting(weight float64) []int {
	var measures []int
	for i, sum := range p.Sums {
		if sum.Largest*weight*math.Pow10(p.Decimals+sum.Decimals) < cell.MaxInt128 {
			measures = append(measures, i)
		}
	}
	return measures
}

// refine changes the numbers of some rows from this precision to a finer one.
func (p Precision) refine(rows cell.Batch, to Precision) {
	countPlaces := to.Decimals - p.Decimals
	countFactor := cell.Pow10(countPlaces).Lo
	for i := 0; i < len(rows.Cells) && countPlaces > 0; i++ {
		rows.Cells[i].Count *= countFactor
	}
	for measure := range rows.Measures {
		places := countPlaces + to.Sums[measure].Decimals - p.Sums[measure].Decimals
		factor := cell.Pow10(places)
		for i := measure; i < len(rows.Sums) && places > 0; i += rows.Measures {
			rows.Sums[i].Total = rows.Sums[i].Total.Times(factor)
			rows.Sums[i].Missing *= countFactor
		}
	}
}

// mostDigits is the least number with more than the 15 digits that a float64 is sure to keep of a decimal number.
const mostDigits = 1e15

// inPlaces returns a value times 10^places, and reports whether that is a whole number of at most 15 digits.
func inPlaces(v float64, places int) (float64, bool) {
	power := math.Pow10(places)
	n := math.RoundToEven(v * power)
	return n, n/power == v && math.Abs(n) < mostDigits
}

// decimalOf returns a value as a whole number of its last decimal place, and the number of places. It is rounded to
// 15 digits and to dtile.MaxSumDecimals places, but never before the point. That undoes the noise of binary fractions:
// 0.1 + 0.2 is 3 tenths.
func decimalOf(v float64) (n float64, places int) {
	places = dtile.MaxSumDecimals
	for places > 0 && math.Abs(v)*math.Pow10(places) >= mostDigits {
		places--
	}
	n, _ = inPlaces(v, places)
	for places > 0 && int64(n)%10 == 0 {
		n /= 10
		places--
	}
	return n, places
}
