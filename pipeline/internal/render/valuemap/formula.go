// Package valuemap draws a value, such as a share or a mean, in place of the classes of each bin.
//
// A [Formula] turns cells into two class buffers, a weight and a numerator. Those are spread, smoothed and summed over
// bins as any classes are, and are divided only then, so a bin never holds a mean of means. A [Map] is the assembly
// that colours each bin by its value, through the zoom's [Scale], and fades it by its weight.
package valuemap

import (
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
)

// The class buffers of a value, in the order of a bin's data vector.
const (
	// weight is the count of the rows that the value rests on. A bin with none is empty.
	weight = iota
	// numerator may be negative. It is the value itself, or the value times the weight if the value is a ratio.
	numerator
	buffers
)

// A Formula works out a value from a dataset's cells. It is a buffer.Source. It does not change once it is made, and
// is safe for concurrent use.
type Formula struct {
	value.Value
	// operands are what is read: one dataset, or for a change the two ranges of time.
	operands []operand
	// origin is taken from each row's measure, and added back to a bin's mean.
	origin float64
	// divisors has the property of each region, for a rate.
	divisors []float64
}

// An operand is a dataset, and what its cells add to the buffers.
type operand struct {
	data *dtile.File
	sets []terms // what a stored 1 is worth, in each set
}

// terms are the weight and the numerator of a cell, a pixel or a region.
type terms struct{ weight, numerator float64 }

// Inputs are what a Formula reads.
type Inputs struct {
	Data *dtile.File
	// Since is what a change compares Data with.
	Since *dtile.File
	// Keep says which sets pass the filters.
	Keep []bool
	// Divisors has, for a rate, the property of each region, or 0 where it has none.
	Divisors []float64
	// Smoothed is true if the buffers will be.
	Smoothed bool
}

// NewFormula returns the formula of any value but the plain count. It reads no cells.
func NewFormula(v value.Value, in Inputs) (*Formula, error) {
	f := &Formula{Value: v, divisors: in.Divisors}
	unit := in.Data.Meta().Amount(1)
	if f.readsMeasure() {
		in.Data = in.Data.Measure(v.Measure)
		unit = in.Data.Meta().SumUnit(v.Measure)
	}
	f.operands = []operand{f.newOperand(in.Data, in.Keep, unit)}
	var err error
	switch {
	case v.Kind == value.Change:
		f.operands = append(f.operands, f.newOperand(in.Since, in.Keep, -unit))
	case v.Kind == value.Mean && in.Smoothed:
		f.origin, err = originOf(in.Data, v.Measure)
	}
	return f, err
}

// newOperand takes what a stored 1 is worth in the numerator.
func (f *Formula) newOperand(data *dtile.File, keep []bool, unit float64) operand {
	meta := data.Meta()
	one := meta.Amount(1)
	sets := make([]terms, len(meta.Sets))
	for set, values := range meta.Sets {
		if keep[set] {
			row := f.termsOfRow(values)
			sets[set] = terms{weight: one * row.weight, numerator: unit * row.numerator}
		}
	}
	return operand{data: data, sets: sets}
}

// termsOfRow returns what a row with some attribute values adds, apart from any measure.
func (f *Formula) termsOfRow(values []int) terms {
	switch {
	case f.Kind != value.Share && f.Kind != value.Difference, values[f.Attribute] == f.A:
		return terms{weight: 1, numerator: 1}
	case f.Kind == value.Share:
		return terms{weight: 1}
	case values[f.Attribute] == f.B:
		return terms{weight: 1, numerator: -1}
	default:
		return terms{}
	}
}

func (f *Formula) meta() *dtile.Meta { return f.operands[0].data.Meta() }

func (f *Formula) readsMeasure() bool { return f.Kind == value.Mean || f.Kind == value.Sum }

// isProportion reports whether the value is a part of the weight, and so lies within ±1.
func (f *Formula) isProportion() bool { return f.Kind == value.Share || f.Kind == value.Difference }

// isRatio reports whether the value is the numerator over the weight.
func (f *Formula) isRatio() bool { return f.isProportion() || f.Kind == value.Mean }

// IsAmount reports whether the value adds up over an area, as a count does.
func (f *Formula) IsAmount() bool { return f.Kind == value.Sum || f.Kind == value.Change }

// of returns the value of a bin that is not empty. perAmount is Units.PerAmount.
func (f *Formula) of(bin []float64, perAmount float64) float64 {
	if f.isRatio() {
		return f.origin + bin[numerator]/bin[weight]
	}
	return bin[numerator] * perAmount
}

// Name says what the value is, such as "mean fare". An amount's name does not say over what area.
func (f *Formula) Name() string {
	meta := f.meta()
	count := meta.Subject()
	switch f.Kind {
	case value.Share:
		attribute := &meta.Attributes[f.Attribute]
		return fmt.Sprintf("share where %s is %s", attribute.Name, attribute.Values[f.A])
	case value.Difference:
		attribute := &meta.Attributes[f.Attribute]
		return fmt.Sprintf("%s: %s against %s", attribute.Name, attribute.Values[f.A], attribute.Values[f.B])
	case value.Mean:
		return "mean " + meta.Sums[f.Measure].Name
	case value.Sum:
		return "sum of " + meta.Sums[f.Measure].Name
	case value.Per:
		return count + " per " + f.Property
	default:
		return "change in " + count
	}
}

// Poles says what the low and the high end of a diverging ramp mean, or returns "" if their numbers say enough.
func (f *Formula) Poles() (low, high string) {
	switch f.Kind {
	case value.Difference:
		values := f.meta().Attributes[f.Attribute].Values
		return "more " + values[f.B], "more " + values[f.A]
	case value.Change:
		return "fell", "rose"
	default:
		return "", ""
	}
}

// Note says how the value is worked out, or is "" if its name says enough.
func (f *Formula) Note() string {
	meta := f.meta()
	switch {
	case f.Kind == value.Difference:
		return "their difference, over their sum"
	case f.isRatio() && meta.Weight+meta.Unit != "":
		return "weighted by " + meta.Subject()
	case f.Kind == value.Sum && meta.Unit != "":
		return "each value times its " + meta.Subject()
	default:
		return ""
	}
}

// Footprint returns about the bytes that the formula holds.
func (f *Formula) Footprint() int {
	const bytesPerSet, bytesPerDivisor = 16, 8
	return bytesPerSet*len(f.operands)*len(f.meta().Sets) + bytesPerDivisor*len(f.divisors)
}

// limits returns the least and the greatest that the value could be.
func (f *Formula) limits() (least, greatest float64) {
	switch {
	case f.Kind == value.Share:
		return 0, 1
	case f.Kind == value.Difference:
		return -1, 1
	case f.Kind == value.Per && slices.Min(f.divisors) >= 0:
		return 0, math.Inf(1)
	default:
		return math.Inf(-1), math.Inf(1)
	}
}
