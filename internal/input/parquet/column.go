package parquet

import (
	"errors"
	"io"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
)

// batchRows is the most values that a column decodes at once.
const batchRows = 4096

// A column reads one field of a row group, a page at a time. fill makes some
// values ready, number and text look at them by index, and skip moves past them.
type column struct {
	field
	// exact is true if text must give what number does. The shortest text of a
	// float32 is another float64, so a point would move with the path that read it.
	exact bool

	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader // nil once the page is used up
	shapes *shapeReader        // in place of pages, for a geometry of lists

	// The ready values point into the page. They are doubles if the page holds
	// nothing else, as with most coordinates, and are then read in place.
	values  []parquet.Value
	doubles []float64

	buffer  [batchRows]parquet.Value
	scratch []byte
}

func newColumn(group parquet.RowGroup, f field) *column {
	c := &column{field: f}
	switch {
	case f.constant != nil:
		for i := range c.buffer {
			c.buffer[i] = *f.constant
		}
	case f.native != nil:
		c.shapes = newShapeReader(group, f.native)
	default:
		c.pages = group.ColumnChunks()[f.index].Pages()
	}
	return c
}

// fill reads about n values, unless some are still ready.
func (c *column) fill(n int) error {
	if c.constant != nil {
		c.values = c.buffer[:n]
	}
	if c.shapes != nil && c.ready() == 0 {
		wkb, err := c.shapes.next()
		c.values = append(c.buffer[:0], parquet.ByteArrayValue(wkb))
		return err
	}
	for c.ready() == 0 && n > 0 {
		if c.reader == nil {
			if err := c.nextPage(); err != nil {
				return err
			}
			continue
		}
		read, err := c.reader.ReadValues(c.buffer[:n])
		c.values = c.buffer[:read]
		if errors.Is(err, io.EOF) {
			c.reader = nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (c *column) nextPage() error {
	parquet.Release(c.page)
	var err error
	if c.page, err = c.pages.ReadPage(); err != nil {
		return err
	}
	if data := c.page.Data(); data.Kind() == encoding.Double && c.page.NumNulls() == 0 && !c.repeated {
		c.doubles = data.Double()
	} else {
		c.reader = c.page.Values()
	}
	return nil
}

// ready returns how many values are read and not yet skipped.
func (c *column) ready() int { return len(c.values) + len(c.doubles) }

// skip moves past the first n ready values.
func (c *column) skip(n int) {
	if len(c.doubles) > 0 {
		c.doubles = c.doubles[n:]
	} else {
		c.values = c.values[n:]
	}
}

// Close releases the column's pages.
func (c *column) Close() error {
	if c.shapes != nil {
		return c.shapes.Close()
	}
	if c.pages == nil {
		return nil
	}
	parquet.Release(c.page)
	return c.pages.Close()
}

// number returns ready value i if it is a plain, finite number.
func (c *column) number(i int) (v float64, ok bool) {
	if len(c.doubles) > 0 {
		return c.doubles[i], columnar.IsFinite(c.doubles[i])
	}
	value := &c.values[i]
	switch value.Kind() {
	case parquet.Double:
		v = value.Double()
	case parquet.Float:
		v = float64(value.Float())
	case parquet.Int32, parquet.Int64:
		v = float64(integer(value))
		// Dates and decimals are stored as integers too, and a large unsigned one looks negative.
		whole, isWhole := c.logical.(*format.IntType)
		return v, c.logical == nil || isWhole && (whole.IsSigned || v >= 0)
	default:
		return 0, false
	}
	return v, columnar.IsFinite(v)
}

// text returns ready value i as a CSV file would have it, valid until the next call.
func (c *column) text(i int) []byte {
	if len(c.doubles) > 0 {
		c.scratch = table.AppendFloat(c.scratch[:0], c.doubles[i])
		return c.scratch
	}
	value := &c.values[i]
	kind := value.Kind()
	decimal, isDecimal := c.logical.(*format.DecimalType)
	text := c.scratch[:0]
	switch {
	case value.IsNull():
		return text
	case isDecimal:
		text = columnar.AppendDecimal(text, unscaled(value), int(decimal.Scale))
	case kind == parquet.ByteArray:
		return value.ByteArray()
	case kind == parquet.FixedLenByteArray:
		text = c.appendFixed(text, value.ByteArray())
	case kind == parquet.Boolean:
		text = strconv.AppendBool(text, value.Boolean())
	case kind == parquet.Double:
		text = table.AppendFloat(text, value.Double())
	case kind == parquet.Float && c.exact:
		text = table.AppendFloat(text, float64(value.Float()))
	case kind == parquet.Float:
		text = strconv.AppendFloat(text, float64(value.Float()), 'f', -1, 32)
	case kind == parquet.Int96:
		text = table.AppendTime(text, int96Time(value.ByteArray()))
	default:
		text = c.appendInteger(text, integer(value))
	}
	c.scratch = text
	return text
}
