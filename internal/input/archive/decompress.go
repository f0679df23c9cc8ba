package archive

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/densitile/densitile/internal/input/table"
)

const (
	bufferSize    = 64 << 10
	maxZstdWindow = 128 << 20
)

// Decompress unwraps gzip, bzip2 or zstd, and adds what must then be closed to closers.
func Decompress(raw io.Reader, closers *table.Closers) (stream *bufio.Reader, compressed bool, err error) {
	stream = Buffer(raw)
	start, _ := stream.Peek(4) // An error here recurs on reading.
	var plain io.Reader
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		plain, err = gzip.NewReader(stream)
	case isBzip2(start):
		plain = bzip2.NewReader(stream)
	case isZstd(start):
		plain, err = newZstdReader(stream, closers)
	default:
		return stream, false, nil
	}
	if err != nil {
		return nil, true, err
	}
	return Buffer(plain), true, nil
}

// isBzip2 looks for "BZh" and a block size from 1 to 9.
func isBzip2(start []byte) bool {
	return len(start) == 4 && string(start[:3]) == "BZh" && start[3] >= '1' && start[3] <= '9'
}

// isZstd looks for a frame of data, or for the skippable frame that parallel compressors put first.
func isZstd(start []byte) bool {
	return len(start) == 4 && (string(start) == "\x28\xb5\x2f\xfd" || string(start[1:]) == "\x2a\x4d\x18")
}

func newZstdReader(r io.Reader, closers *table.Closers) (io.Reader, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	if err != nil {
		return nil, err
	}
	closers.Add(decoder.IOReadCloser().Close)
	return decoder, nil
}

// Buffer returns a reader that can be peeked into without losing an error.
func Buffer(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(&stickyReader{r: r}, bufferSize) }

// A stickyReader repeats its first error. A bufio.Reader reports an error only
// once, so peeking would otherwise swallow it.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}
