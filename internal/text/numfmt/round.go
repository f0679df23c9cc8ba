package numfmt

// These functions round by way of decimal text. Parsing "3e-1" gives the float64
// that prints as 0.3, where multiplying 3 by 0.1 does not.

import (
	"math"
	"strconv"
)

// Ceil returns the least of 1, 2 or 5 times a power of ten that is at least v. v must be above 0.
func Ceil(v float64) float64 {
	const tolerance = 1e-12 // An error of rounding in v does not take it up a step.
	least := v * (1 - tolerance)
	for exponent := int(math.Floor(math.Log10(v))); ; exponent++ {
		for _, mantissa := range []string{"1", "2", "5"} {
			round, err := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(exponent), 64)
			overflowed := err != nil // Then round is infinity.
			if overflowed || round >= least {
				return round
			}
		}
	}
}

// Round returns v to a number of significant digits.
func Round(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return rounded
}

// Shortest returns the number with the fewest digits that is within a tolerance of v.
func Shortest(v, tolerance float64) float64 {
	const exactDigits = 17 // This many tell any float64 from every other.
	for digits := 1; digits < exactDigits; digits++ {
		rounded := Round(v, digits)
		if math.Abs(rounded-v) <= tolerance {
			return rounded
		}
	}
	return v
}
