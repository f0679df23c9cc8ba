package arrow

import (
	"math"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
)

// A span is where one string lies among the bytes of all, or one list among the items of all.
type span struct {
	// skipped counts what lies between the span before and this one. A null has no length, but may skip some.
	skipped, length int64
	valid           bool
}

// spans reads the spans of a field of strings or lists.
type spans struct {
	field    *field
	validity bits
	offsets  *columnar.Stream // nil if all have one length
	started  bool
	offset   int64 // the last that was read
}

func (b *batch) spans(f *field) *spans {
	s := &spans{field: f, validity: b.validity(f)}
	if f.kind != fixedListKind {
		s.offsets = b.stream(f, 1)
	}
	return s
}

func (s *spans) next() (found span, err error) {
	if s.offsets != nil && !s.started { // The first offset need not be 0.
		s.started = true
		if found.skipped, err = s.nextLength(); err != nil {
			return found, err
		}
	}
	if found.length, err = s.nextLength(); err != nil {
		return found, err
	}
	if found.valid, err = s.validity.next(); !found.valid {
		found = span{skipped: found.skipped + found.length}
	}
	return found, err
}

// nextLength returns how far the next offset lies beyond the last.
func (s *spans) nextLength() (int64, error) {
	if s.offsets == nil {
		return s.field.length, nil
	}
	raw, err := s.offsets.Take(s.field.offset.Size)
	if err != nil {
		return 0, err
	}
	last := s.offset
	if s.offset = s.field.offset.Int(raw); s.offset < last {
		return 0, errDamaged
	}
	return s.offset - last, nil
}

// item returns the field of a list's items, or nil if f is not a list.
func (f *field) item() *field {
	isList := f.kind == listKind || f.kind == largeListKind || f.kind == fixedListKind
	if !isList || len(f.children) != 1 {
		return nil
	}
	return f.children[0]
}

func (f *field) isFloat() bool { return f != nil && f.kind == floatKind && f.number.IsValid() }

// usualLength returns the length of a field's lists. If that may vary, the first list that has items gives it.
func usualLength(b *batch, f *field) int64 {
	if f.kind == fixedListKind {
		return f.length
	}
	lists := b.spans(f)
	for range min(b.rows, table.PreviewRows) {
		if s, err := lists.next(); err != nil || s.length > 0 { // An error recurs if the column is read.
			return s.length
		}
	}
	return 0
}

// An itemCursor reads one of the numbers in each list. It is null for a list that has not the expected length.
type itemCursor struct {
	nullable
	lists         *spans
	index, length int64
	passed        int64 // items that are still to be moved past
}

func itemColumn(f *field, index, length int64) column {
	return func(b *batch) columnar.Cursor {
		values := newFixedCursor(b, f.item())
		return &itemCursor{nullable: nullable{values: values}, lists: b.spans(f), index: index, length: length}
	}
}

func (c *itemCursor) Next() error {
	s, err := c.lists.next()
	if err != nil {
		return err
	}
	c.passed += s.skipped
	c.valid = s.length == c.length
	if !c.valid {
		c.passed += s.length
		return nil
	}
	for range c.passed + c.index + 1 {
		if err := c.values.Next(); err != nil {
			return err
		}
	}
	c.passed = c.length - c.index - 1
	return nil
}

// vertexColumns returns the x and y of GeoArrow's coordinates, which are
// a struct of numbers or a list of them. They are nil for any other field.
func vertexColumns(f *field) (x, y column) {
	switch {
	case f.kind == structKind && len(f.children) >= 2 && f.children[0].isFloat() && f.children[1].isFloat():
		return memberColumn(f, plainColumn(f.children[0])), memberColumn(f, plainColumn(f.children[1]))
	case f.kind == fixedListKind && f.length >= 2 && f.item().isFloat():
		return itemColumn(f, 0, f.length), itemColumn(f, 1, f.length)
	}
	return nil, nil
}

// A shapeCursor reads a geometry of lists in lists as WKB.
type shapeCursor struct {
	textValue
	levels []*spans // from the outermost
	x, y   columnar.Cursor
	shape  *columnar.Shape
}

// shapeColumn returns the column of a field in a native encoding that has lists, or nil if it is not in that encoding.
func shapeColumn(f *field, encoding string) column {
	var levels []*field
	for range columnar.Depth(encoding) {
		levels = append(levels, f)
		if f.item() == nil || f.kind == fixedListKind {
			return nil
		}
		f = f.item()
	}
	x, y := vertexColumns(f)
	if x == nil || levels == nil {
		return nil
	}
	return func(b *batch) columnar.Cursor {
		c := &shapeCursor{x: x(b), y: y(b), shape: columnar.NewShape(encoding)}
		for _, level := range levels {
			c.levels = append(c.levels, b.spans(level))
		}
		return c
	}
}

func (c *shapeCursor) Next() error {
	c.shape.Reset()
	err := c.read(0, true)
	c.text = c.shape.WKB()
	return err
}

// read moves past the next list of a level, or below the last level past a vertex. If keep is true it joins the shape.
func (c *shapeCursor) read(level int, keep bool) error {
	if level == len(c.levels) {
		return c.readVertex(keep)
	}
	s, err := c.levels[level].next()
	if err == nil && keep && s.valid {
		err = c.shape.Open(level)
	}
	for i := int64(0); i < s.skipped+s.length && err == nil; i++ {
		err = c.read(level+1, keep && i >= s.skipped)
	}
	return err
}

func (c *shapeCursor) readVertex(keep bool) error {
	if err := c.x.Next(); err != nil {
		return err
	}
	if err := c.y.Next(); err != nil || !keep {
		return err
	}
	return c.shape.Vertex(coordinate(c.x), coordinate(c.y))
}

// coordinate returns NaN for a null, which is how WKB says that a position is missing.
func coordinate(c columnar.Cursor) float64 {
	if v, ok := c.Number(); ok {
		return v
	}
	return math.NaN()
}
