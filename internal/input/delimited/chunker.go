package delimited

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
)

// chunkSize is small enough for a chunk to stay in the processor's cache while it is parsed.
const chunkSize = 512 << 10

// A chunk is a run of whole records.
type chunk struct {
	dialect
	text []byte
	line int64 // of the first byte
	// plainLines are the offsets of the lines whose quotes are ordinary characters.
	plainLines []int
}

// A chunker cuts a stream of text into chunks.
type chunker struct {
	dialect
	r       io.Reader
	pending []byte // read, and not yet in a chunk
	line    int64  // at which pending starts
	err     error  // that ended the reading; io.EOF if it went well
}

// ended reports whether the whole stream has been read.
func (c *chunker) ended() bool { return errors.Is(c.err, io.EOF) }

func (c *chunker) failed() bool { return c.err != nil && !c.ended() }

// peek returns about a chunk of the coming text, and leaves it pending.
func (c *chunker) peek() ([]byte, error) {
	c.pending = c.fill(c.pending, chunkSize)
	if c.failed() {
		return nil, c.err
	}
	return c.pending, nil
}

// discard drops the first n pending bytes.
func (c *chunker) discard(n int) {
	c.line += countLines(c.pending[:n])
	c.pending = c.pending[n:]
}

// putBack undoes the last cut. It copies the chunk's text.
func (c *chunker) putBack(last *chunk) {
	c.pending = slices.Concat(last.text, c.pending)
	c.line = last.line
}

// cut reads the coming records into a chunk, reusing its memory, or returns io.EOF.
func (c *chunker) cut(into *chunk) error {
	text := into.text[:0]
	text = append(text, c.pending...)
	var records layout
	for size := chunkSize; records.end == 0; size *= 2 { // It goes round again only for a record longer than size.
		text = c.fill(text, min(size, table.MaxRecord+1))
		switch {
		case c.failed():
			return table.ReadError(c.err)
		case c.ended() && len(text) == 0:
			return io.EOF
		}
		records = c.layOut(text, c.ended())
		if records.end == 0 && len(text) > table.MaxRecord {
			return fmt.Errorf("line %d: the record is over the limit of 64 MiB; is a quote left open?", c.line)
		}
	}
	*into = chunk{dialect: c.dialect, text: text[:records.end], line: c.line, plainLines: records.plainLines}
	c.pending = append(c.pending[:0], text[records.end:]...)
	c.line += countLines(into.text)
	return nil
}

// fill reads until text has the given length, or reading ends.
func (c *chunker) fill(text []byte, length int) []byte {
	unchecked := max(len(text)-1, 0) // The last byte may be a \r whose next byte was not yet known.
	text = slices.Grow(text, max(length-len(text), 0))
	for len(text) < length && c.err == nil {
		var n int
		n, c.err = c.r.Read(text[len(text):length])
		text = text[:len(text)+n]
	}
	replaceLoneReturns(text[unchecked:])
	return text
}

// replaceLoneReturns turns each \r that is followed by something other than \n
// into \n, so that \n ends every line.
func replaceLoneReturns(text []byte) {
	for {
		i := bytes.IndexByte(text, '\r')
		if i < 0 || i == len(text)-1 {
			return
		}
		if text[i+1] != '\n' {
			text[i] = '\n'
		}
		text = text[i+1:]
	}
}

func countLines(text []byte) int64 { return int64(bytes.Count(text, []byte{'\n'})) }
