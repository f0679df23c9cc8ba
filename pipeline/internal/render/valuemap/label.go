package valuemap

import (
	"fmt"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/numfmt"
)

// Label writes a value in a style's format, if it has one. Otherwise a proportion is a percentage, a value that compares
// two things has a sign, and there are digits enough to tell the value from another a precision away.
func (f *Formula) Label(v, precision float64, format grammar.Format) string {
	if format != (grammar.Format{}) {
		return format.Text(v)
	}
	var sign, unit string
	switch {
	case v < 0:
		sign = "−"
	case v > 0 && (f.Kind == value.Difference || f.Kind == value.Change):
		sign = "+"
	}
	magnitude := math.Abs(v)
	if f.isProportion() {
		magnitude *= 100
		precision *= 100
		unit = "%"
	}
	return sign + digitsOf(magnitude, precision) + unit
}

// digitsOf takes numfmt's usual form, unless that is too coarse, or has an exponent where a few zeros would do.
func digitsOf(magnitude, precision float64) string {
	const usualDigits, mostDigits, leastPlain = 3, 15, 1e-7
	usual := numfmt.Format{}.Text(magnitude)
	digits := usualDigits
	for digits < mostDigits && math.Abs(numfmt.Round(magnitude, digits)-magnitude) > precision {
		digits++
	}
	if digits == usualDigits && (!strings.Contains(usual, "e") || magnitude < leastPlain) {
		return usual
	}
	plain, _ := numfmt.Parse(fmt.Sprintf(",.%d~r", digits)) // The notation takes up to mostDigits.
	return plain.Text(magnitude)
}
