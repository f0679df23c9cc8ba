package source

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A parquetColumn reads one column of a row group, a page at a time.
type parquetColumn struct {
	logical format.LogicalTypeValue
	pages   parquet.Pages
	page    parquet.Page
	reader  parquet.ValueReader

	// values are read and not yet used. They point into the page.
	values  []parquet.Value
	buffer  [batchSize]parquet.Value
	scratch []byte
}

func logicalType(leaf parquet.LeafColumn) format.LogicalTypeValue {
	if t := leaf.Node.Type().LogicalType(); t != nil {
		return t.Value
	}
	return nil
}

func newParquetColumn(group parquet.RowGroup, leaf parquet.LeafColumn) *parquetColumn {
	return &parquetColumn{logical: logicalType(leaf), pages: group.ColumnChunks()[leaf.ColumnIndex].Pages()}
}

// fill reads up to n values, unless some are left or none are wanted.
func (c *parquetColumn) fill(n int) (err error) {
	for len(c.values) == 0 && n > 0 {
		if c.reader == nil {
			parquet.Release(c.page)
			if c.page, err = c.pages.ReadPage(); err != nil {
				return err
			}
			c.reader = c.page.Values()
		}
		read, err := c.reader.ReadValues(c.buffer[:n])
		if c.values = c.buffer[:read]; errors.Is(err, io.EOF) {
			c.reader = nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (c *parquetColumn) close() error {
	parquet.Release(c.page)
	return c.pages.Close()
}

// number returns value i if it is a plain, finite number.
func (c *parquetColumn) number(i int) (v float64, ok bool) {
	switch value := &c.values[i]; value.Kind() {
	case parquet.Double:
		v = value.Double()
	case parquet.Float:
		v = float64(value.Float())
	case parquet.Int32, parquet.Int64:
		whole, isInt := c.logical.(*format.IntType)
		if v = float64(c.integer(i)); c.logical != nil && (!isInt || !whole.IsSigned && v < 0) {
			return 0, false
		}
	default:
		return 0, false
	}
	return v, !math.IsNaN(v - v)
}

func (c *parquetColumn) integer(i int) int64 {
	if c.values[i].Kind() == parquet.Int32 {
		return int64(c.values[i].Int32())
	}
	return c.values[i].Int64()
}

// text returns value i as a CSV file would have it, valid until the next call.
func (c *parquetColumn) text(i int) []byte {
	value := &c.values[i]
	decimal, isDecimal := c.logical.(*format.DecimalType)
	text := c.scratch[:0]
	switch kind := value.Kind(); {
	case value.IsNull():
	case isDecimal:
		text = appendDecimal(text, c.unscaled(i), int(decimal.Scale))
	case kind == parquet.ByteArray || kind == parquet.FixedLenByteArray:
		return value.ByteArray()
	case kind == parquet.Boolean:
		text = strconv.AppendBool(text, value.Boolean())
	case kind == parquet.Double:
		text = strconv.AppendFloat(text, value.Double(), 'f', -1, 64)
	case kind == parquet.Float:
		text = strconv.AppendFloat(text, float64(value.Float()), 'f', -1, 32)
	case kind == parquet.Int96: // nanoseconds of the day, then the Julian day
		const unixEpoch = 2440588
		raw := value.ByteArray()
		text = appendTime(text, time.Unix((int64(binary.LittleEndian.Uint32(raw[8:]))-unixEpoch)*86400, int64(binary.LittleEndian.Uint64(raw))).UTC())
	default:
		text = c.appendInteger(text, i)
	}
	c.scratch = text
	return text
}

func (c *parquetColumn) appendInteger(dst []byte, i int) []byte {
	n := c.integer(i)
	at := func(unit format.TimeUnit) time.Time {
		perSecond := map[bool]int64{true: 1e3, false: 1e6}[is[*format.MilliSeconds](unit.Value)]
		if is[*format.NanoSeconds](unit.Value) {
			perSecond = 1e9
		}
		return time.Unix(n/perSecond, n%perSecond*(1e9/perSecond)).UTC()
	}
	switch t := c.logical.(type) {
	case *format.DateType:
		return time.Unix(n*86400, 0).UTC().AppendFormat(dst, time.DateOnly)
	case *format.TimestampType:
		return appendTime(dst, at(t.Unit))
	case *format.TimeType:
		return at(t.Unit).AppendFormat(dst, time.TimeOnly)
	case *format.IntType:
		if !t.IsSigned && t.BitWidth <= 32 {
			return strconv.AppendUint(dst, uint64(uint32(n)), 10)
		} else if !t.IsSigned {
			return strconv.AppendUint(dst, uint64(n), 10)
		}
	}
	return strconv.AppendInt(dst, n, 10)
}

func is[T any](v any) bool {
	_, ok := v.(T)
	return ok
}

func (c *parquetColumn) unscaled(i int) *big.Int {
	if kind := c.values[i].Kind(); kind == parquet.Int32 || kind == parquet.Int64 {
		return big.NewInt(c.integer(i))
	}
	raw := c.values[i].ByteArray() // big-endian two's complement
	n := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return n
}

func appendDecimal(dst []byte, unscaled *big.Int, scale int) []byte {
	if scale = max(0, min(scale, 100)); unscaled.Sign() < 0 {
		dst = append(dst, '-')
	}
	digits := unscaled.Abs(unscaled).String()
	digits = strings.Repeat("0", max(scale+1-len(digits), 0)) + digits
	point := len(digits) - scale
	return append(dst, strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")...)
}
