package columnar

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
)

// chunkSize is about how much a Stream reads at once.
const chunkSize = 64 << 10

// ErrTooLarge is the error for a value of more than table.MaxRecord bytes.
var ErrTooLarge = fmt.Errorf("a value is larger than %d MiB", table.MaxRecord>>20)

// A Stream hands out the bytes of a reader a few at a time, without copying them.
// Its memory grows only as bytes arrive, so a false length in a file asks for none.
type Stream struct {
	from   io.Reader
	buffer []byte
	unread []byte // the end of buffer
}

// NewStream returns a stream of a reader that is expected to hold size bytes.
func NewStream(from io.Reader, size int64) *Stream {
	return &Stream{from: from, buffer: make([]byte, 0, max(1, min(size, chunkSize)))}
}

// Take returns the next n bytes, which are valid until the next call. If there
// are too few, its error is table.ErrCutShort.
func (s *Stream) Take(n int64) ([]byte, error) {
	if n > int64(len(s.unread)) {
		if err := s.fill(n); err != nil {
			return nil, err
		}
	}
	taken := s.unread[:n:n]
	s.unread = s.unread[n:]
	return taken, nil
}

// Skip moves past the next n bytes.
func (s *Stream) Skip(n int64) error {
	for ; n > 0; n -= chunkSize {
		if _, err := s.Take(min(n, chunkSize)); err != nil {
			return err
		}
	}
	return nil
}

// AtEnd reports whether the reader has ended, and all its bytes are taken.
func (s *Stream) AtEnd() bool {
	if len(s.unread) > 0 {
		return false
	}
	return errors.Is(s.read(), io.EOF) && len(s.unread) == 0
}

// fill reads until n bytes are unread.
func (s *Stream) fill(n int64) error {
	if n > table.MaxRecord {
		return ErrTooLarge
	}
	for int64(len(s.unread)) < n {
		err := s.read()
		if errors.Is(err, io.EOF) {
			return table.ErrCutShort
		}
		if err != nil {
			return table.ReadError(err)
		}
	}
	return nil
}

// read adds at least one byte to those that are unread, or fails.
func (s *Stream) read() error {
	if len(s.unread) < len(s.buffer) {
		s.buffer = append(s.buffer[:0], s.unread...)
	}
	kept := len(s.buffer)
	s.buffer = slices.Grow(s.buffer, 1)
	added, err := io.ReadAtLeast(s.from, s.buffer[kept:cap(s.buffer)], 1)
	s.buffer = s.buffer[:kept+added]
	s.unread = s.buffer
	return err
}
