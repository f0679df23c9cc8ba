package parquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/internal/input/table"
)

const secondsPerDay = 24 * 60 * 60

func integer(value *parquet.Value) int64 {
	if value.Kind() == parquet.Int32 {
		return int64(value.Int32())
	}
	return value.Int64()
}

// appendInteger appends what a stored integer means under the field's logical type.
func (f *field) appendInteger(dst []byte, n int64) []byte {
	switch logical := f.logical.(type) {
	case *format.DateType:
		return time.Unix(n*secondsPerDay, 0).UTC().AppendFormat(dst, time.DateOnly)
	case *format.TimestampType:
		return table.AppendTime(dst, sinceEpoch(n, logical.Unit))
	case *format.TimeType:
		return sinceEpoch(n, logical.Unit).AppendFormat(dst, time.TimeOnly)
	case *format.IntType:
		if !logical.IsSigned && logical.BitWidth <= 32 {
			return strconv.AppendUint(dst, uint64(uint32(n)), 10)
		}
		if !logical.IsSigned {
			return strconv.AppendUint(dst, uint64(n), 10)
		}
	}
	return strconv.AppendInt(dst, n, 10)
}

func sinceEpoch(n int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(n).UTC()
	case *format.NanoSeconds:
		return time.Unix(0, n).UTC()
	}
	return time.UnixMicro(n).UTC()
}

// int96Time reads the timestamps of Impala and Spark: nanoseconds of the day, then the Julian day.
func int96Time(raw []byte) time.Time {
	const julianDayOf1970 = 2440588
	nanoseconds := int64(binary.LittleEndian.Uint64(raw))
	days := int64(binary.LittleEndian.Uint32(raw[8:])) - julianDayOf1970
	return time.Unix(days*secondsPerDay, nanoseconds).UTC()
}

// appendFixed appends what bytes of a fixed length mean under the field's type.
func (f *field) appendFixed(dst, raw []byte) []byte {
	switch f.logical.(type) {
	case *format.Float16Type:
		return table.AppendFloat(dst, float16(binary.LittleEndian.Uint16(raw)))
	case *format.UUIDType:
		return fmt.Appendf(dst, "%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:])
	}
	if !f.interval {
		return append(dst, raw...)
	}
	months := binary.LittleEndian.Uint32(raw)
	days := binary.LittleEndian.Uint32(raw[4:])
	seconds := float64(binary.LittleEndian.Uint32(raw[8:])) / 1000
	return fmt.Appendf(dst, "P%dM%dDT%sS", months, days, table.AppendFloat(nil, seconds)) // an ISO 8601 duration
}

// float16 widens a number that has a sign, five bits of exponent and ten of fraction.
func float16(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// unscaled returns the digits of a decimal, which are stored as an integer or
// as bytes in big-endian two's complement.
func unscaled(value *parquet.Value) *big.Int {
	if value.Kind() == parquet.Int32 || value.Kind() == parquet.Int64 {
		return big.NewInt(integer(value))
	}
	raw := value.ByteArray()
	n := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return n
}

// appendDecimal puts a point before the last places digits, and drops trailing zeros.
func appendDecimal(dst []byte, unscaled *big.Int, places int) []byte {
	places = max(0, min(places, 100))
	if unscaled.Sign() < 0 {
		dst = append(dst, '-')
	}
	digits := unscaled.Abs(unscaled).String()
	digits = strings.Repeat("0", max(places+1-len(digits), 0)) + digits
	point := len(digits) - places

	dst = append(dst, digits[:point]...)
	if fraction := strings.TrimRight(digits[point:], "0"); fraction != "" {
		dst = append(dst, "."+fraction...)
	}
	return dst
}
