package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// decompress unwraps gzip, bzip2 or zstd, and adds what must then be closed to closers.
func decompress(raw io.Reader, closers *closerList) (_ *bufio.Reader, compressed bool, err error) {
	const bufferSize = 64 << 10
	stream := bufio.NewReaderSize(raw, bufferSize)
	var plain io.Reader
	switch start, _ := stream.Peek(4); {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		plain, err = gzip.NewReader(stream)
	case len(start) == 4 && string(start[:3]) == "BZh" && start[3]-'1' < 9:
		plain = bzip2.NewReader(stream)
	case string(start) == "\x28\xb5\x2f\xfd", len(start) == 4 && string(start[1:]) == "\x2a\x4d\x18":
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(stream, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20)); err == nil {
			plain, *closers = decoder, append(*closers, decoder.IOReadCloser().Close)
		}
	default:
		return stream, false, nil
	}
	return bufio.NewReaderSize(&stickyReader{r: plain}, bufferSize), true, err
}

var errCutShort = errors.New("the data ends early; was the download or copy cut short?")

func readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

// A closerList closes from last to first.
type closerList []func() error

func (l closerList) Close() (err error) {
	for _, step := range slices.Backward(l) {
		err = errors.Join(err, step())
	}
	return err
}

// A countingReader tells onRead the size of each read.
type countingReader struct {
	r      io.Reader
	onRead func(int64)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.onRead(int64(n))
	return n, err
}

// A stickyReader repeats its first error, which looking ahead would otherwise swallow.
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
