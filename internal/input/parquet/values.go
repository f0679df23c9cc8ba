package parquet

import (
	"encoding/binary"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
)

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
		return columnar.AppendDay(dst, n)
	case *format.TimestampType:
		return table.AppendTime(dst, sinceEpoch(n, logical.Unit))
	case *format.TimeType:
		return sinceEpoch(n, logical.Unit).AppendFormat(dst, table.ClockLayout)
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
	return time.Unix(days*columnar.SecondsPerDay, nanoseconds).UTC()
}

// appendFixed appends what bytes of a fixed length mean under the field's type.
func (f *field) appendFixed(dst, raw []byte) []byte {
	switch f.logical.(type) {
	case *format.Float16Type:
		return table.AppendFloat(dst, columnar.Float16(binary.LittleEndian.Uint16(raw)))
	case *format.UUIDType:
		return columnar.AppendUUID(dst, raw)
	}
	if !f.interval {
		return append(dst, raw...)
	}
	months := binary.LittleEndian.Uint32(raw)
	days := binary.LittleEndian.Uint32(raw[4:])
	seconds := float64(binary.LittleEndian.Uint32(raw[8:])) / 1000
	return columnar.AppendInterval(dst, int64(months), int64(days), seconds)
}

// unscaled returns the digits of a decimal, which are stored as an integer or as bytes.
func unscaled(value *parquet.Value) *big.Int {
	if value.Kind() == parquet.Int32 || value.Kind() == parquet.Int64 {
		return big.NewInt(integer(value))
	}
	return columnar.BigInt(value.ByteArray())
}
