package input

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"
)

// A parquetField is a column that has one value for each row.
type parquetField struct {
	name     string
	index    int // among the columns of a row group
	logical  format.LogicalTypeValue
	interval bool           // which is no logical type
	constant *parquet.Value // if the column is not stored
}

// parquetFields lists those under a column, without lists and maps. It walks
// the schema, since looking up a name that two columns share finds the last for both.
func parquetFields(column *parquet.Column) (fields []parquetField) {
	if !column.Leaf() {
		for _, child := range column.Columns() {
			fields = append(fields, parquetFields(child)...)
		}
		return fields
	}
	if column.MaxRepetitionLevel() > 0 {
		return nil
	}
	field := parquetField{name: strings.Join(column.Path(), "."), index: column.Index()}
	if t := column.Type().LogicalType(); t != nil {
		field.logical = t.Value
	} else if t := column.Type().ConvertedType(); t != nil {
		field.interval = *t == deprecated.Interval
	}
	return []parquetField{field}
}

// A parquetColumn reads one column of a row group, a page at a time.
type parquetColumn struct {
	parquetField
	// exact is true if text must give what number does. The shortest text of a
	// float32 is another float64, so a point would move with the path that read it.
	exact bool

	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader

	// values are read and not yet used. They point into the page.
	values []parquet.Value
	// doubles stand in for values in a page of nothing else, as coordinates mostly are.
	doubles []float64
	buffer  [batchSize]parquet.Value
	scratch []byte
}

func newParquetColumn(group parquet.RowGroup, field parquetField) *parquetColumn {
	c := &parquetColumn{parquetField: field}
	if field.constant == nil {
		c.pages = group.ColumnChunks()[field.index].Pages()
		return c
	}
	for i := range c.buffer {
		c.buffer[i] = *field.constant
	}
	return c
}

// fill reads up to n values, unless some are left or none are wanted.
func (c *parquetColumn) fill(n int) (err error) {
	if c.constant != nil {
		c.values = c.buffer[:n]
	}
	for c.ready() == 0 && n > 0 {
		if c.reader == nil {
			parquet.Release(c.page)
			if c.page, err = c.pages.ReadPage(); err != nil {
				return err
			}
			if data := c.page.Data(); data.Kind() == encoding.Double && c.page.NumNulls() == 0 {
				c.doubles = data.Double()
				continue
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

// ready returns how many values are read and not yet used.
func (c *parquetColumn) ready() int { return len(c.values) + len(c.doubles) }

// skip marks the first n as used.
func (c *parquetColumn) skip(n int) {
	if len(c.doubles) > 0 {
		c.doubles = c.doubles[n:]
	} else {
		c.values = c.values[n:]
	}
}

func (c *parquetColumn) close() error {
	if c.pages == nil {
		return nil
	}
	parquet.Release(c.page)
	return c.pages.Close()
}

// number returns value i if it is a plain, finite number.
func (c *parquetColumn) number(i int) (v float64, ok bool) {
	if len(c.doubles) > 0 {
		v = c.doubles[i]
		return v, !math.IsNaN(v - v)
	}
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
	if len(c.doubles) > 0 {
		c.scratch = strconv.AppendFloat(c.scratch[:0], c.doubles[i], 'f', -1, 64)
		return c.scratch
	}
	value := &c.values[i]
	decimal, isDecimal := c.logical.(*format.DecimalType)
	text := c.scratch[:0]
	switch kind := value.Kind(); {
	case value.IsNull():
	case isDecimal:
		text = appendDecimal(text, c.unscaled(i), int(decimal.Scale))
	case kind == parquet.ByteArray:
		return value.ByteArray()
	case kind == parquet.FixedLenByteArray:
		text = c.appendFixed(text, value.ByteArray())
	case kind == parquet.Boolean:
		text = strconv.AppendBool(text, value.Boolean())
	case kind == parquet.Double:
		text = strconv.AppendFloat(text, value.Double(), 'f', -1, 64)
	case kind == parquet.Float && c.exact:
		text = strconv.AppendFloat(text, float64(value.Float()), 'f', -1, 64)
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

func (c *parquetColumn) appendFixed(dst, raw []byte) []byte {
	switch le := binary.LittleEndian; {
	case is[*format.Float16Type](c.logical):
		return strconv.AppendFloat(dst, float16(le.Uint16(raw)), 'f', -1, 64)
	case is[*format.UUIDType](c.logical):
		return fmt.Appendf(dst, "%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:])
	case c.interval: // months, days and milliseconds, as an ISO 8601 duration
		seconds := strconv.FormatFloat(float64(le.Uint32(raw[8:]))/1000, 'f', -1, 64)
		return fmt.Appendf(dst, "P%dM%dDT%sS", le.Uint32(raw), le.Uint32(raw[4:]), seconds)
	}
	return append(dst, raw...)
}

// float16 widens a number of a sign, five bits of exponent and ten of fraction.
func float16(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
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
