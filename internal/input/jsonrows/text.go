package jsonrows

import (
	"bytes"
	"errors"
	"io"
	"math"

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
func (t *text) head() io.Reader { return t.source.Decode(bytes.NewReader(t.start)) }

// keep lets the text be read more than once. It copies a stream to disk.
func (t *text) keep() error {
	file, err := t.source.OpenFile(&t.Closers)
	if err == nil {
		t.kept = file
	}
	return err
}

// counted returns the whole text, for one of the two passes over it. Each reports half of the progress.
func (t *text) counted() io.Reader {
	if t.kept == nil || t.isAllHead {
		return t.source.Text()
	}
	reportHalf := func(bytes int64) { t.source.Progress(bytes / 2) }
	return t.source.Decode(table.Counting(io.NewSectionReader(t.kept, 0, math.MaxInt64), reportHalf))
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
	whole := t.source.Decode(io.NewSectionReader(t.kept, 0, math.MaxInt64))
	_, err := io.CopyN(io.Discard, whole, offset)
	return newDecoder(whole), err
}
