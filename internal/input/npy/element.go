package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// An element is the type of one value. One that can be read has either a valid number or a format.
type element struct {
	size   int64
	number columnar.Numeric
	format func(dst, raw []byte) []byte
	// swapped is the size of each big-endian number in the value, or 0.
	swapped int
}

func (e element) isReadable() bool { return e.size > 0 && (e.number.IsValid() || e.format != nil) }

// typeCode matches a type such as "<f8" or "<M8[ns]": its byte order, kind, size and unit of time.
var typeCode = regexp.MustCompile(`^([<>|=])([a-zA-Z])(\d{0,9})(?:\[(\w+)\])?$`)

// runeSize is the bytes in each character of NumPy's Unicode strings.
const runeSize = 4

var numberKinds = map[string]columnar.Kind{"i": columnar.Signed, "u": columnar.Unsigned, "f": columnar.Float}

func parseElement(code string) (element, error) {
	parts := typeCode.FindStringSubmatch(code)
	if parts == nil {
		return element{}, fmt.Errorf("%s is not a NumPy type that is known", words.Quote(code))
	}
	order := parts[1]
	kind := parts[2]
	unit := parts[4]
	size, _ := strconv.Atoi(parts[3]) // Only objects have no size.
	e := element{size: int64(size), number: columnar.Numeric{Kind: numberKinds[kind], Size: int64(size)}}
	word := size
	switch {
	case kind == "O":
		return e, errors.New("it holds pickled Python objects, which are not read; " +
			"give it a type of numbers or text with astype, or save it as CSV or Parquet")
	case kind == "b" && size == 1:
		e.format = func(dst, raw []byte) []byte { return strconv.AppendBool(dst, raw[0] != 0) }
	case kind == "S":
		e.format = func(dst, raw []byte) []byte { return append(dst, bytes.TrimRight(raw, "\x00")...) }
		word = 0
	case kind == "U":
		e.size *= runeSize
		e.format = appendRunes
		word = runeSize
	case (kind == "M" || kind == "m") && size == 8:
		e.format = timeFormat(kind == "M", unit)
	}
	if e.size > table.MaxRecord {
		return e, errLargeRow
	}
	if order == ">" {
		e.swapped = word
	}
	return e, nil
}

// appendRunes appends a string without the zeros that pad it.
func appendRunes(dst, raw []byte) []byte {
	for character := range slices.Chunk(raw, runeSize) {
		if r := rune(binary.LittleEndian.Uint32(character)); r != 0 {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// timeFormat returns the format of a datetime64, or else of a timedelta64, or nil if its unit is not read.
func timeFormat(isDate bool, unit string) func(dst, raw []byte) []byte {
	const notATime = math.MinInt64
	appendTicks := dateFormats[unit]
	if !isDate {
		appendTicks = func(dst []byte, n int64) []byte { return strconv.AppendInt(dst, n, 10) }
	}
	if appendTicks == nil {
		return nil
	}
	return func(dst, raw []byte) []byte {
		if ticks := int64(binary.LittleEndian.Uint64(raw)); ticks != notATime {
			return appendTicks(dst, ticks)
		}
		return dst
	}
}

// dateFormats append the time that is some units after the start of 1970.
var dateFormats = map[string]func(dst []byte, n int64) []byte{
	"Y":  func(dst []byte, n int64) []byte { return appendMonth(dst, 12*n) },
	"M":  appendMonth,
	"W":  func(dst []byte, n int64) []byte { return columnar.AppendDay(dst, 7*n) },
	"D":  columnar.AppendDay,
	"h":  instantFormat(60*60, time.Second),
	"m":  instantFormat(60, time.Second),
	"s":  instantFormat(1, time.Second),
	"ms": instantFormat(1, time.Millisecond),
	"us": instantFormat(1, time.Microsecond),
	"ns": instantFormat(1, time.Nanosecond),
}

func appendMonth(dst []byte, months int64) []byte {
	return time.Unix(0, 0).UTC().AddDate(0, int(months), 0).AppendFormat(dst, time.DateOnly)
}

// instantFormat returns the format of a unit that is some ticks long.
func instantFormat(ticks int64, tick time.Duration) func(dst []byte, n int64) []byte {
	return func(dst []byte, n int64) []byte { return table.AppendTime(dst, columnar.SinceEpoch(n*ticks, tick)) }
}

// A column is elements that lie a stride apart in the data.
type column struct {
	element
	start, stride int64
}

// open returns a cursor on some rows.
func (c column) open(data io.ReaderAt, first, rows int64) *cursor {
	size := rows * c.stride
	return &cursor{column: c, data: columnar.NewStream(io.NewSectionReader(data, c.start+first*c.stride, size), size)}
}

type cursor struct {
	column
	data    *columnar.Stream
	raw     []byte // nil before the first row
	scratch []byte
}

func (c *cursor) Next() (err error) {
	if c.raw != nil {
		if err := c.data.Skip(c.stride - c.size); err != nil {
			return err
		}
	}
	if c.raw, err = c.data.Take(c.size); err != nil || c.swapped == 0 {
		return err
	}
	for word := range slices.Chunk(c.raw, c.swapped) {
		slices.Reverse(word)
	}
	return nil
}

func (c *cursor) Number() (float64, bool) {
	if c.format != nil {
		return 0, false
	}
	v := c.number.Float(c.raw)
	return v, columnar.IsFinite(v)
}

func (c *cursor) Text(exact bool) []byte {
	if c.format != nil {
		c.scratch = c.format(c.scratch[:0], c.raw)
	} else {
		c.scratch = c.number.Append(c.scratch[:0], c.raw, exact)
	}
	return c.scratch
}
