package arrow

import (
	"strconv"

	"github.com/densitile/densitile/internal/input/columnar"
)

// A column opens a cursor on its values in a batch.
type column func(*batch) columnar.Cursor

// plainColumn returns the column of a field that has one plain value in each row, or else nil.
func plainColumn(f *field) column {
	switch {
	case f.values != nil:
		return dictionaryColumn(f)
	case f.number.IsValid() || f.format != nil:
		return func(b *batch) columnar.Cursor { return newFixedCursor(b, f) }
	}
	switch f.kind {
	case nullKind:
		return constantColumn("")
	case boolKind:
		return func(b *batch) columnar.Cursor {
			return &boolCursor{validity: b.validity(f), values: bits{stream: b.stream(f, 1)}}
		}
	case binaryKind, textKind, largeBinaryKind, largeTextKind:
		return func(b *batch) columnar.Cursor { return &stringCursor{spans: b.spans(f), data: b.stream(f, 2)} }
	case binaryViewKind, textViewKind:
		return func(b *batch) columnar.Cursor { return newViewCursor(b, f) }
	case runEndKind:
		return runColumn(f)
	}
	return nil
}

// bits reads a bitmap, from the lowest bit of each byte.
type bits struct {
	stream  *columnar.Stream // nil if every bit is set
	current byte
	left    int // bits of current
}

// validity returns the bitmap that says which of a field's values are not null.
func (b *batch) validity(f *field) bits {
	if _, nulls := b.nodes.at(f.before.nodes); nulls == 0 {
		return bits{}
	}
	return bits{stream: b.stream(f, 0)}
}

func (b *bits) next() (bool, error) {
	if b.stream == nil {
		return true, nil
	}
	if b.left == 0 {
		raw, err := b.stream.Take(1)
		if err != nil {
			return false, err
		}
		b.current = raw[0]
		b.left = 8
	}
	isSet := b.current&1 != 0
	b.current >>= 1
	b.left--
	return isSet, nil
}

// textValue is the Number and Text of a cursor whose values are never numbers.
type textValue struct{ text []byte }

func (*textValue) Number() (float64, bool) { return 0, false }

func (v *textValue) Text(bool) []byte { return v.text }

// A nullable is the Number and Text of another cursor, or of a null.
type nullable struct {
	values columnar.Cursor
	valid  bool
}

func (n *nullable) Number() (float64, bool) {
	if !n.valid {
		return 0, false
	}
	return n.values.Number()
}

func (n *nullable) Text(exact bool) []byte {
	if !n.valid {
		return nil
	}
	return n.values.Text(exact)
}

// A constantCursor has the same text in every row.
type constantCursor struct{ textValue }

func constantColumn(text string) column {
	return func(*batch) columnar.Cursor { return &constantCursor{textValue{[]byte(text)}} }
}

func (*constantCursor) Next() error { return nil }

// A fixedCursor reads values that all have one size.
type fixedCursor struct {
	dataType
	validity bits
	data     *columnar.Stream

	valid   bool
	raw     []byte
	scratch []byte
}

func newFixedCursor(b *batch, f *field) *fixedCursor {
	const uuidSize = 16
	c := &fixedCursor{dataType: f.dataType, validity: b.validity(f), data: b.stream(f, 1)}
	if f.extension == "arrow.uuid" && f.size == uuidSize {
		c.format = columnar.AppendUUID
	}
	return c
}

func (c *fixedCursor) Next() (err error) {
	if c.valid, err = c.validity.next(); err != nil {
		return err
	}
	c.raw, err = c.data.Take(c.size)
	return err
}

func (c *fixedCursor) Number() (float64, bool) {
	if !c.valid || c.format != nil {
		return 0, false
	}
	v := c.number.Float(c.raw)
	return v, columnar.IsFinite(v)
}

func (c *fixedCursor) Text(exact bool) []byte {
	switch {
	case !c.valid:
		return nil
	case c.format != nil:
		c.scratch = c.format(c.scratch[:0], c.raw)
	default:
		c.scratch = c.number.Append(c.scratch[:0], c.raw, exact)
	}
	return c.scratch
}

type boolCursor struct {
	textValue
	validity, values bits
}

func (c *boolCursor) Next() error {
	valid, err := c.validity.next()
	if err != nil {
		return err
	}
	value, err := c.values.next()
	c.text = c.text[:0]
	if valid {
		c.text = strconv.AppendBool(c.text, value)
	}
	return err
}

// A memberCursor reads a field of a struct. It is null wherever the struct is.
type memberCursor struct {
	nullable
	validity bits
}

func memberColumn(parent *field, member column) column {
	return func(b *batch) columnar.Cursor {
		validity := b.validity(parent)
		if validity.stream == nil {
			return member(b)
		}
		return &memberCursor{nullable: nullable{values: member(b)}, validity: validity}
	}
}

func (c *memberCursor) Next() (err error) {
	if c.valid, err = c.validity.next(); err != nil {
		return err
	}
	return c.values.Next()
}

// A runCursor reads values that are stored once for each run of rows, with the number of the row that ends it.
type runCursor struct {
	columnar.Cursor
	ends     *fixedCursor
	row, end int64
}

func runColumn(f *field) column {
	if len(f.children) != 2 || !f.children[0].number.IsValid() {
		return nil
	}
	values := plainColumn(f.children[1])
	if values == nil {
		return nil
	}
	return func(b *batch) columnar.Cursor {
		return &runCursor{Cursor: values(b), ends: newFixedCursor(b, f.children[0])}
	}
}

func (c *runCursor) Next() error {
	c.row++
	if c.row <= c.end {
		return nil
	}
	if err := c.ends.Next(); err != nil {
		return err
	}
	if c.end = c.ends.number.Int(c.ends.raw); c.end < c.row {
		return errDamaged
	}
	return c.Cursor.Next()
}
