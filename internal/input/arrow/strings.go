package arrow

import (
	"fmt"

	"github.com/densitile/densitile/internal/input/columnar"
)

// A stringCursor reads text or bytes that lie end to end.
type stringCursor struct {
	textValue
	spans *spans
	data  *columnar.Stream
}

func (c *stringCursor) Next() error {
	s, err := c.spans.next()
	if err != nil {
		return err
	}
	if err := c.data.Skip(s.skipped); err != nil {
		return err
	}
	c.text, err = c.data.Take(s.length)
	return err
}

// A view starts with the length of a string. A short string follows. A long one
// has its first four bytes there, then the number of its buffer and its offset in it.
const (
	viewSize     = 16
	viewInlineAt = 4
	viewBufferAt = 8
	viewOffsetAt = 12

	// maxViewText bounds the long strings that one column of views holds in memory.
	maxViewText = 1 << 30
)

// A viewCursor reads the strings that Polars writes.
type viewCursor struct {
	textValue
	batch    *batch
	field    *field
	validity bits
	views    *columnar.Stream

	// buffers hold the long strings. Each is read when a view points to it.
	buffers [][]byte
	held    int64
	// Views mostly go through the buffers in order, and then only the latest
	// is held. Once a view has gone back, every buffer that is read is kept.
	latest    int
	unordered bool
}

func newViewCursor(b *batch, f *field) *viewCursor {
	buffers := b.viewBuffers[f.before.views+1] - b.viewBuffers[f.before.views]
	return &viewCursor{
		batch:    b,
		field:    f,
		validity: b.validity(f),
		views:    b.stream(f, 1),
		buffers:  make([][]byte, buffers),
	}
}

func (c *viewCursor) Next() error {
	c.text = nil
	valid, err := c.validity.next()
	if err != nil {
		return err
	}
	view, err := c.views.Take(viewSize)
	if err != nil || !valid {
		return err
	}
	data := view
	start := int64(viewInlineAt)
	length := int32Type.Int(view)
	if length > viewSize-viewInlineAt {
		start = int32Type.Int(view[viewOffsetAt:])
		if data, err = c.buffer(int(int32Type.Int(view[viewBufferAt:]))); err != nil {
			return err
		}
	}
	if start < 0 || length < 0 || start+length > int64(len(data)) {
		return errDamaged
	}
	c.text = data[start : start+length : start+length]
	return nil
}

func (c *viewCursor) buffer(number int) (data []byte, err error) {
	if number < 0 || number >= len(c.buffers) {
		return nil, errDamaged
	}
	if c.buffers[number] != nil {
		return c.buffers[number], nil
	}
	c.unordered = c.unordered || number < c.latest
	if !c.unordered {
		c.buffers[c.latest] = nil
		c.held = 0
		c.latest = number
	}
	contents := c.batch.buffer(c.field, c.field.buffers+number)
	if err := contents.open(); err != nil {
		return nil, err
	}
	if contents.size > maxViewText-c.held {
		return nil, fmt.Errorf("a column of string views has more than %d MiB in one batch; write smaller batches",
			maxViewText>>20)
	}
	c.held += contents.size
	c.buffers[number], err = contents.readAll()
	return c.buffers[number], err
}
