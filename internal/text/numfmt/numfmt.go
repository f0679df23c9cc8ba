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
	group     bool   // put commas between thousands
	trim      bool   // drop zeros from the end of the fraction
	precision int    // decimals for the types e, f and %; significant digits for g, r and s
	kind      string // d3's type; empty only in the zero value
}

// defaultPrecision applies to a format that gives none, as in d3.
const defaultPrecision = 6

var notation = regexp.MustCompile(`^(,?)(?:\.(\d|1[0-5]))?(~?)([defgrs%]?)$`)

// Parse reads a format such as ",.1f", ".2s" or ".0%". The empty text gives the zero Format.
func Parse(text string) (Format, error) {
	if text == "" {
		return Format{}, nil
	}
	parts := notation.FindStringSubmatch(text)
	if parts == nil {
		return Format{}, fmt.Errorf(`%q is not a number format such as ",.1f", ".2s", ",d" or ".0%%"`, text)
	}
	comma, precision, tilde, kind := parts[1], parts[2], parts[3], parts[4]
	f := Format{group: comma != "", trim: tilde != "", precision: defaultPrecision, kind: kind}
	if precision != "" {
		f.precision, _ = strconv.Atoi(precision) // The pattern lets only digits through.
	}
	if kind == "" {
		f.kind = "r"
		f.trim = true
	}
	return f, nil
}

// Text returns v in the format.
func (f Format) Text(v float64) string {
	if f.kind == "" {
		f = automatic(math.Abs(v))
	}
	digits, suffix := f.digits(v)
	if strings.Trim(digits, "-0.") == "" { // A number that rounds to zero has no sign.
		digits = strings.TrimPrefix(digits, "-")
	}
	if f.trim {
		digits = trimZeros(digits)
	}
	if f.group {
		digits = groupThousands(digits)
	}
	return digits + suffix
}

// automatic returns the format that the zero Format uses for numbers of some magnitude.
func automatic(magnitude float64) Format {
	const significant = 3
	switch {
	case magnitude >= 1e4:
		return Format{kind: "s", precision: significant, trim: true}
	case magnitude > 0 && magnitude < 1e-3:
		return Format{kind: "e", precision: 1, trim: true}
	default:
		wholeDigits := int(math.Log10(max(magnitude, 1))) + 1 // None of them is rounded away.
		return Format{kind: "r", precision: max(significant, wholeDigits), trim: true, group: true}
	}
}

// digits returns v as a plain decimal, and what follows it: a per cent sign, an exponent or an SI prefix.
func (f Format) digits(v float64) (digits, suffix string) {
	switch f.kind {
	case "d":
		return strconv.FormatFloat(v, 'f', 0, 64), ""
	case "f":
		return strconv.FormatFloat(v, 'f', f.precision, 64), ""
	case "%":
		return strconv.FormatFloat(100*v, 'f', f.precision, 64), "%"
	case "e":
		mantissa, exponent := scientific(v, f.precision)
		return mantissa, fmt.Sprintf("e%+d", exponent)
	default:
		return f.significantDigits(v)
	}
}

// significantDigits is digits for the types g, r and s.
func (f Format) significantDigits(v float64) (digits, suffix string) {
	// Rounding comes first, since it can raise the exponent: 999,999 is 1M, not 1000k.
	decimals := max(f.precision, 1) - 1
	mantissa, exponent := scientific(v, decimals)
	if f.kind == "s" {
		suffix, exponent = takeSIPrefix(exponent)
	}
	rounded, _ := strconv.ParseFloat(mantissa, 64)
	return strconv.FormatFloat(rounded*math.Pow10(exponent), 'f', max(decimals-exponent, 0), 64), suffix
}

// siPrefixes has a prefix for each power of 1,000, from the power lowestSIPower up.
var siPrefixes = [...]string{"p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"}

const lowestSIPower = -4

// takeSIPrefix splits a power of ten into an SI prefix and the power of ten that is left.
func takeSIPrefix(exponent int) (prefix string, rest int) {
	const highestSIPower = lowestSIPower + len(siPrefixes) - 1
	power := int(math.Floor(float64(exponent) / 3))
	power = max(lowestSIPower, min(power, highestSIPower))
	return siPrefixes[power-lowestSIPower], exponent - 3*power
}

// scientific writes v as a mantissa with some decimals, and a power of ten.
func scientific(v float64, decimals int) (mantissa string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	exponent, _ = strconv.Atoi(power) // Infinity and NaN have no power, and get 0.
	return mantissa, exponent
}

// trimZeros drops the zeros that end a fraction, and then the point if nothing follows it.
func trimZeros(digits string) string {
	if !strings.Contains(digits, ".") {
		return digits
	}
	return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
}

// groupThousands puts commas into the whole part of a decimal.
func groupThousands(digits string) string {
	whole, _, _ := strings.Cut(digits, ".")
	firstDigit := 0
	if strings.HasPrefix(whole, "-") {
		firstDigit = 1
	}
	for i := len(whole) - 3; i > firstDigit; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
