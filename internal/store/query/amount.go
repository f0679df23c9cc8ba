package query

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// An Amount is an exact count or sum of weights. In JSON it is a number.
type Amount struct {
	count    uint64 // as it is stored: the amount times 10^decimals
	decimals int
}

// Float returns the nearest float64.
func (a Amount) Float() float64 { return float64(a.count) / math.Pow10(a.decimals) }

// String returns the amount exactly, with no trailing zeros after the point.
func (a Amount) String() string {
	if a.decimals == 0 {
		return strconv.FormatUint(a.count, 10)
	}
	digits := fmt.Sprintf("%0*d", a.decimals+1, a.count) // at least one before the point
	point := len(digits) - a.decimals
	whole := digits[:point]
	fraction := strings.TrimRight(digits[point:], "0")
	if fraction == "" {
		return whole
	}
	return whole + "." + fraction
}

// MarshalJSON implements json.Marshaler.
func (a Amount) MarshalJSON() ([]byte, error) { return []byte(a.String()), nil }
