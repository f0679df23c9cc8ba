// Package numfmt writes numbers for legends and axes, in a subset of the
// notation of d3-format: [,][.precision][~][type], with the types d e f g r s %.
package numfmt

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Format writes numbers. The zero value gives three significant digits, with
// k, M and so on from 10,000 up.
type Format struct {
	group, trim bool
	precision   int
	kind        string
}

var notation = regexp.MustCompile(`^(,?)(?:\.(\d|1[0-5]))?(~?)([defgrs%]?)$`)

// Parse reads a format such as ",.1f", ".2s" or ".0%".
func Parse(text string) (Format, error) {
	parts := notation.FindStringSubmatch(text)
	if parts == nil {
		return Format{}, fmt.Errorf(`%q is not a number format such as ",.1f", ".2s", ",d" or ".0%%"`, text)
	}
	f := Format{group: parts[1] != "", trim: parts[3] != "", precision: 6, kind: parts[4]}
	if parts[2] != "" {
		f.precision, _ = strconv.Atoi(parts[2])
	}
	if f.kind == "" && text != "" {
		f.kind, f.trim = "r", true
	}
	return f, nil
}

// Text returns v in the format.
func (f Format) Text(v float64) string {
	switch size := math.Abs(v); {
	case f.kind != "":
	case size >= 1e4:
		f = Format{kind: "s", precision: 3, trim: true}
	case size > 0 && size < 1e-3:
		f = Format{kind: "e", precision: 1, trim: true}
	default:
		f = Format{kind: "r", precision: max(3, int(math.Log10(max(size, 1)))+1), trim: true, group: true}
	}
	digits, suffix := f.digits(v)
	if f.trim && strings.Contains(digits, ".") {
		digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	whole, _, _ := strings.Cut(digits, ".")
	for i := len(whole) - 3; f.group && i > strings.Count(whole, "-"); i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits + suffix
}

func (f Format) digits(v float64) (digits, suffix string) {
	switch f.kind {
	case "d":
		return strconv.FormatFloat(v, 'f', 0, 64), ""
	case "f":
		return strconv.FormatFloat(v, 'f', f.precision, 64), ""
	case "%":
		return strconv.FormatFloat(100*v, 'f', f.precision, 64), "%"
	case "e":
		digits, exponent := scientific(v, f.precision)
		return digits, fmt.Sprintf("e%+d", exponent)
	}
	precision := max(f.precision, 1)
	mantissa, exponent := scientific(v, precision-1)
	rounded, _ := strconv.ParseFloat(mantissa, 64)
	if f.kind == "s" {
		thousands := max(-4, min(int(math.Floor(float64(exponent)/3)), 6))
		exponent, suffix = exponent-3*thousands, []string{"p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"}[thousands+4]
	}
	return strconv.FormatFloat(rounded*math.Pow10(exponent), 'f', max(precision-1-exponent, 0), 64), suffix
}

func scientific(v float64, decimals int) (mantissa string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return mantissa, exponent
}

// Ceil returns the least of 1, 2 or 5 times a power of ten that is at least v, which is above 0.
func Ceil(v float64) float64 {
	for exponent := int(math.Floor(math.Log10(v))); ; exponent++ {
		for _, m := range []string{"1", "2", "5"} {
			if round, err := strconv.ParseFloat(m+"e"+strconv.Itoa(exponent), 64); err != nil || round >= v*(1-1e-12) {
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
	for digits := 1; digits < 17; digits++ {
		if round := Round(v, digits); math.Abs(round-v) <= tolerance {
			return round
		}
	}
	return v
}
