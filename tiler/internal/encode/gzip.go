package encode

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/densitile/densitile/internal/pool"
)

// A zipper is the memory that Gzip reuses.
type zipper struct {
	writer *gzip.Writer
	out    bytes.Buffer
}

var zippers = pool.New[zipper]()

// Gzip compresses a tile into new memory. The same tile always gives the same bytes.
func Gzip(tile []byte) []byte {
	z := zippers.Get()
	defer zippers.Put(z)
	if z.writer == nil {
		z.writer, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed) // Only a wrong level fails.
	}
	z.out.Reset()
	z.writer.Reset(&z.out)
	_, _ = z.writer.Write(tile) // A buffer takes all that it is given.
	_ = z.writer.Close()
	return bytes.Clone(z.out.Bytes())
}

// Gunzip undoes Gzip.
func Gunzip(compressed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
