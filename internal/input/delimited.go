package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
)

const chunkSize = 512 << 10

// A chunk is a run of whole records.
type chunk struct {
	dialect
	text []byte
	line int64 // of the first byte
}

// A delimited table is CSV or its like. It cuts its text into chunks, which
// can then be parsed independently.
type delimited struct {
	dialect
	header *header

	r    io.Reader
	rest []byte // read, and not yet in a chunk
	line int64  // of rest
	err  error  // that ended the reading
}

func (r *Reader) openDelimited(name string, text io.Reader) (table, error) {
	t := &delimited{r: text, line: 1}
	t.rest = t.fill(nil, chunkSize)
	switch start := t.rest[:min(len(t.rest), 256)]; {
	case t.err != nil && !errors.Is(t.err, io.EOF):
		return nil, t.err
	case len(bytes.TrimSpace(t.rest)) == 0 && t.err != nil:
		return nil, errEmpty
	case bytes.Count(start, []byte{0}) > len(start)/8:
		return nil, errors.New("this is no format that can be read; export it as CSV or Parquet")
	}
	found := r.sniff(t.rest)
	if found.titles > 0 {
		r.hint("%s: the table was taken to start at line %d", name, 1+lines(t.rest[:found.offset]))
	}
	t.dialect, t.line, t.rest = found.dialect, 1+lines(t.rest[:found.offset]), t.rest[found.offset:]

	var first chunk
	if err := t.cut(&first); err != nil {
		return nil, err
	}
	records := chunk{t.dialect, slices.Clone(first.text), first.line}.scanner() // Scanning overwrites the text.
	if !records.next() {
		return nil, cmp.Or(records.err, errEmpty)
	}
	top, consumed, wanted := texts(records.fields), 0, sampleRows-1
	if found.named {
		consumed, wanted = records.offset, sampleRows
	}
	var below [][]string
	for len(below) < wanted && records.next() {
		below = append(below, texts(records.fields))
	}
	if found.named && len(below)+len(t.rest) == 0 && records.err == nil && t.err != nil {
		return nil, errNoRows
	}
	if found.named && t.delimiter == ' ' {
		top = withoutCommentMark(top, below)
	}
	t.header = newHeader(top, found.named, "line")
	t.header.sample = append(t.header.sample, below...)
	t.header.localised, t.header.semicolons = true, t.delimiter == ';'
	t.rest, t.line = append(first.text[consumed:], t.rest...), first.line+lines(first.text[:consumed])
	return t, nil
}

// withoutCommentMark mends a header such as NumPy's "# x y z", whose mark is
// set off by a space like a name, and has no column below it.
func withoutCommentMark(names []string, rows [][]string) []string {
	hasColumn := func(row []string) bool { return !isComment([]byte(row[0])) && width(row) >= width(names) }
	if len(names) > 1 && slices.Contains([]string{"#", "##", "%", "//"}, names[0]) && !slices.ContainsFunc(rows, hasColumn) {
		return names[1:]
	}
	return names
}

func texts(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = string(bytes.TrimSpace(field))
	}
	return row
}

func (t *delimited) head() *header { return t.header }
func (t *delimited) Close() error  { return nil }

func (t *delimited) next(reuse part, _ *layout) (part, error) {
	c, ok := reuse.(*chunk)
	if !ok {
		c = new(chunk)
	}
	return c, t.cut(c)
}

// cut reads the coming records into c.
func (t *delimited) cut(c *chunk) error {
	c.dialect, c.text, c.line = t.dialect, append(c.text[:0], t.rest...), t.line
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
		t.line += lines(c.text)
		return nil
	}
}

// fill reads until text has the given length, or reading ends. It turns each
// \r that no \n follows into \n, so that \n ends every line.
func (t *delimited) fill(text []byte, length int) []byte {
	at := max(len(text)-1, 0)
	text = slices.Grow(text, max(length-len(text), 0))
	for len(text) < length && t.err == nil {
		var n int
		n, t.err = t.r.Read(text[len(text):length])
		text = text[:len(text)+n]
	}
	for {
		i := bytes.IndexByte(text[at:], '\r')
		if at += i + 1; i < 0 || at == len(text) {
			return text
		}
		if text[at] != '\n' {
			text[at-1] = '\n'
		}
	}
}

func (c *chunk) feed(into *collector) error {
	s := c.scanner()
	for pause := 0; ; pause-- {
		// In a file with no plain rows, trying for them at each one would be a waste.
		if before := s.offset; pause <= 0 {
			if err := into.plainRows(s); err != nil {
				return err
			}
			if s.offset == before {
				pause = 16
			}
		}
		if !s.next() {
			return s.err
		}
		if err := into.row(s.line, s.fields); err != nil {
			return err
		}
	}
}
