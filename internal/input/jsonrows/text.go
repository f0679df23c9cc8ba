package jsonrows

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"os"

	"github.com/densitile/densitile/internal/input/table"
)

// A text is a source as UTF-8. It can be read once from its start or, after keep, any number of times from any offset.
type text struct {
	table.Closers
	source *table.Source
	// start is the first bytes of the source, and isAllHead says that it has no more.
	start     []byte
	isAllHead bool
	// kept is all the source's bytes, or nil while they are a stream.
	kept io.ReaderAt
	// isUTF8 says that an offset in the text is one in the source too, after a byte-order mark of markLength.
	isUTF8     bool
	markLength int64
}

func newText(source *table.Source) *text {
	start, err := source.Stream.Peek(source.Stream.Size()) // Any other error recurs on reading.
	t := &text{source: source, start: bytes.Clone(start), isAllHead: errors.Is(err, io.EOF)}
	if t.isAllHead {
		t.kept = bytes.NewReader(t.start)
	}
	raw := source.Start()
	decoded := source.TextStart()
	t.isUTF8 = source.Encoding == "" && bytes.HasSuffix(raw, decoded)
	t.markLength = int64(len(raw) - len(decoded))
	return t
}

// head returns the start of the text, without consuming the source.
func (t *text) head() io.Reader { return t.decode(bytes.NewReader(t.start)) }

func (t *text) decode(raw io.Reader) io.Reader {
	source := table.Source{Options: t.source.Options, Stream: bufio.NewReader(raw)}
	return source.Text()
}

// isPlainFile reports whether keep would copy nothing. A wrong answer costs only time or disk space.
func (t *text) isPlainFile() bool {
	if info, err := os.Stat(t.source.Name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(t.source.Name)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(t.start))
	_, err = io.ReadFull(file, start)
	return err == nil && bytes.Equal(start, t.start)
}

// keep lets the text be read more than once. It copies a stream to disk.
func (t *text) keep() error {
	path, err := t.source.OnDisk()
	if err != nil {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	t.Add(file.Close)
	t.kept = file
	return nil
}

// counted returns the whole text, for one of the two passes over it. Each reports half of the progress.
func (t *text) counted() io.Reader {
	if t.kept == nil || t.isAllHead {
		return t.source.Text()
	}
	return t.decode(&halfCounter{r: io.NewSectionReader(t.kept, 0, math.MaxInt64), progress: t.source.Progress})
}

// at returns a decoder for the value at an offset of a kept text.
func (t *text) at(offset int64) (*decoder, error) {
	if t.kept == nil {
		return nil, errors.New("the text can be read only once")
	}
	if t.isUTF8 {
		rest := io.NewSectionReader(t.kept, t.markLength+offset, math.MaxInt64)
		return newDecoder(rest), nil
	}
	whole := t.decode(io.NewSectionReader(t.kept, 0, math.MaxInt64))
	_, err := io.CopyN(io.Discard, whole, offset)
	return newDecoder(whole), err
}

// A halfCounter reports half of the bytes that are read.
type halfCounter struct {
	r        io.Reader
	progress func(bytes int64)
}

func (c *halfCounter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.progress(int64(n / 2))
	return n, err
}
