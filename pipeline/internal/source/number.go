package source

import (
	"bytes"
	"math"
	"strconv"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parseNumber reads a finite decimal number. Up to 15 digits and their power
// of ten are both exact as float64, so one division rounds as strconv does.
func parseNumber(text []byte) (v float64, ok bool) {
	digits, sign := text, 1.0
	if len(digits) > 0 && digits[0] == '-' {
		digits, sign = digits[1:], -1
	}
	if len(digits) == 0 || len(digits) >= len(powersOfTen) {
		return parseAnyNumber(text)
	}
	var mantissa int64
	point := -1
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			mantissa = mantissa*10 + int64(c-'0')
		case c == '.' && point < 0 && len(digits) > 1:
			point = i
		default:
			return parseAnyNumber(text)
		}
	}
	if point < 0 {
		return sign * float64(mantissa), true
	}
	return sign * float64(mantissa) / powersOfTen[len(digits)-1-point], true
}

func parseAnyNumber(text []byte) (v float64, ok bool) {
	v, err := strconv.ParseFloat(string(text), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && bytes.IndexByte(text, '_') < 0
}

func isNumber(text string) bool {
	_, ok := parseNumber([]byte(text))
	return ok
}
