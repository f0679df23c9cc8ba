package source

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/textfile"
)

const (
	chunkSize  = 512 << 10
	maxRecord  = 64 << 20
	sampleRows = 1000
)

// A chunk is a run of whole records.
type chunk struct {
	text []byte
	line int64 // of the first byte
}

// A delimited table is CSV or its like. It cuts its text into chunks, which
// can then be parsed independently.
type delimited struct {
	dialect
	header header

	r    io.Reader
	rest []byte // read, and not yet in a chunk
	line int64  // of rest
	err  error  // that ended the reading
}

func openDelimited(r io.Reader) (*delimited, error) {
	t := &delimited{r: textfile.UTF8(r), line: 1}
	t.rest = t.fill(nil, chunkSize)
	if bytes.IndexByte(t.rest[:min(len(t.rest), 1024)], 0) >= 0 {
		return nil, errors.New("this is not CSV text; export it as CSV")
	}
	t.dialect = detectDialect(t.rest)

	var first chunk
	if err := t.next(&first); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	records := t.scanner(chunk{slices.Clone(first.text), 1}) // Scanning overwrites the text.
	if !records.next() {
		return nil, cmp.Or(records.err, errors.New("the file is empty"))
	}
	var consumed int
	if t.header = newHeader(texts(records.fields)); t.header.named {
		consumed = records.offset
	}
	for len(t.header.sample) < sampleRows && records.next() {
		t.header.sample = append(t.header.sample, texts(records.fields))
	}
	t.rest = append(first.text[consumed:], t.rest...)
	t.line = 1 + t.lines(first.text[:consumed])
	return t, nil
}

func texts(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = string(bytes.TrimSpace(field))
	}
	return row
}

// next reads the coming records into c, reusing its space. It returns io.EOF
// after the last.
func (t *delimited) next(c *chunk) error {
	c.text, c.line = append(c.text[:0], t.rest...), t.line
	for size := chunkSize; ; size *= 2 {
		c.text = t.fill(c.text, min(size, maxRecord+1))
		end := t.lastRecordEnd(c.text)
		switch {
		case t.err != nil && !errors.Is(t.err, io.EOF):
			return readError(t.err)
		case t.err != nil && len(c.text) == 0:
			return io.EOF
		case t.err != nil:
			end = len(c.text)
		case end == 0 && len(c.text) > maxRecord:
			return fmt.Errorf("line %d: the record is over the limit of 64 MiB; is a quote left open?", t.line)
		case end == 0:
			continue
		}
		c.text, t.rest = c.text[:end], append(t.rest[:0], c.text[end:]...)
		t.line += t.lines(c.text)
		return nil
	}
}

// fill reads until text has the given length, or reading ends.
func (t *delimited) fill(text []byte, length int) []byte {
	text = slices.Grow(text, max(length-len(text), 0))
	for len(text) < length && t.err == nil {
		var n int
		n, t.err = t.r.Read(text[len(text):length])
		text = text[:len(text)+n]
	}
	return text
}
