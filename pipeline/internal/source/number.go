package source

import (
	"bytes"
	"math"
	"strconv"
)

// parseNumber reads a finite decimal number.
func parseNumber(text []byte) (v float64, ok bool) {
	var padded [32]byte
	copy(padded[:], text)
	if v, n := scanDecimal(&padded); n == len(text) {
		return v, n > 0
	}
	v, err := strconv.ParseFloat(string(text), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && !bytes.ContainsAny(text, "_xX")
}

func isNumber(text string) bool {
	_, ok := parseNumber([]byte(text))
	return ok
}
