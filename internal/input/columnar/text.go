package columnar

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/input/table"
)

// SecondsPerDay holds for every day, since no format counts leap seconds.
const SecondsPerDay = 24 * 60 * 60

// maxPlaces bounds how far the point of a decimal is moved. The widest decimals have 76 digits.
const maxPlaces = 100

// SinceEpoch returns the time that is some ticks after the start of 1970. A tick is a second or less.
func SinceEpoch(ticks int64, tick time.Duration) time.Time {
	perSecond := int64(time.Second / tick)
	return time.Unix(ticks/perSecond, ticks%perSecond*int64(tick)).UTC()
}

// AppendDay appends the date that is some days after the start of 1970.
func AppendDay(dst []byte, days int64) []byte {
	return SinceEpoch(days*SecondsPerDay, time.Second).AppendFormat(dst, time.DateOnly)
}

// AppendInterval appends a duration in the form of ISO 8601.
func AppendInterval(dst []byte, months, days int64, seconds float64) []byte {
	return fmt.Appendf(dst, "P%dM%dDT%sS", months, days, table.AppendFloat(nil, seconds))
}

// AppendUUID appends 16 bytes in the usual groups of hex digits.
func AppendUUID(dst, raw []byte) []byte {
	return fmt.Appendf(dst, "%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:])
}

// BigInt reads a whole number of any length in big-endian two's complement.
func BigInt(raw []byte) *big.Int {
	n := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return n
}

// AppendDecimal puts a point before the last places digits of a number, and drops
// the zeros that end the fraction. Negative places add zeros.
func AppendDecimal(dst []byte, unscaled *big.Int, places int) []byte {
	places = max(-maxPlaces, min(places, maxPlaces))
	digits, isNegative := strings.CutPrefix(unscaled.String(), "-")
	if isNegative {
		dst = append(dst, '-')
	}
	if places < 0 && digits != "0" {
		digits += strings.Repeat("0", -places)
	}
	places = max(places, 0)
	digits = strings.Repeat("0", max(places+1-len(digits), 0)) + digits
	point := len(digits) - places

	dst = append(dst, digits[:point]...)
	if fraction := strings.TrimRight(digits[point:], "0"); fraction != "" {
		dst = append(dst, "."+fraction...)
	}
	return dst
}
