// Package png writes PNG files fast. It applies no row filter: most map tiles are runs and repeats of a few colours,
// which a filter only obscures.
package png

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash/crc32"
	"image"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/pool"
)

// The numbers of the PNG specification.
const (
	signature = "\x89PNG\r\n\x1a\n"
	bitDepth  = 8
	noFilter  = 0 // the byte that starts each row

	// Colour types.
	indexed   = 3
	trueColor = 6 // with alpha
)

const (
	pixelBytes = 4 // R, G, B and A
	// framingBytes is room for the signature, the header, and the length, name and checksum of each chunk.
	framingBytes = 96
	// largestPooled is the size in bytes of an @2x tile. The buffers of a larger picture are not kept.
	largestPooled = 1 << 20
	// bytesPerPoll is how much is compressed between calls of stopped. Once that returns true, compression
	// ends early, and its result is of no use.
	bytesPerPoll = 1 << 20
)

// An encoder holds the buffers that encoding reuses. It serves one goroutine at a time.
type encoder struct {
	palette    palette
	rows       []byte // what is compressed: each row's filter byte, then its pixels or indices
	compressed []byte
	deflater   deflater     // for rows of RGBA
	zlib       *zlib.Writer // for rows of indices; nil until first needed
}

var encoders = pool.New[encoder]()

// Encode returns a lossless PNG, which the caller owns. It has a palette if the picture has at most 256 colours,
// and is otherwise 8-bit RGBA. It fails only if ctx ends. Encode is safe for concurrent use.
func Encode(ctx context.Context, picture *image.NRGBA) ([]byte, error) {
	e := encoders.Get()
	if len(picture.Pix) <= largestPooled {
		defer encoders.Put(e)
	}

	colorType := byte(indexed)
	stopped := func() bool { return gate.Pause(ctx) != nil }
	if !e.compressIndexed(picture, stopped) {
		colorType = trueColor
		e.compressTrueColor(picture, stopped)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	file := make([]byte, 0, framingBytes+pixelBytes*len(e.palette.colors)+len(e.compressed))
	file = append(file, signature...)
	file = appendChunk(file, "IHDR", header(picture, colorType))
	if colorType == indexed {
		colors, alphas := e.palette.chunks()
		file = appendChunk(file, "PLTE", colors)
		file = appendChunk(file, "tRNS", alphas)
	}
	file = appendChunk(file, "IDAT", e.compressed)
	return appendChunk(file, "IEND", nil), nil
}

// compressIndexed fills e.palette and e.compressed, and reports whether the picture's colours fit a palette.
func (e *encoder) compressIndexed(picture *image.NRGBA, stopped func() bool) bool {
	rows, fits := e.palette.index(e.rows[:0], picture)
	e.rows = rows
	if !fits {
		return false
	}
	if e.zlib == nil {
		e.zlib, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed) // The level is valid.
	}
	out := bytes.NewBuffer(e.compressed[:0])
	e.zlib.Reset(out)
	for part := range slices.Chunk(e.rows, bytesPerPoll) {
		if stopped() {
			break
		}
		_, _ = e.zlib.Write(part) // Writing to memory cannot fail.
	}
	_ = e.zlib.Close()
	e.compressed = out.Bytes()
	return true
}

// compressTrueColor fills e.compressed with the picture's own pixels.
func (e *encoder) compressTrueColor(picture *image.NRGBA, stopped func() bool) {
	stride := 1 + pixelBytes*picture.Rect.Dx()
	e.rows = slices.Grow(e.rows[:0], stride*picture.Rect.Dy()+pixelBytes) // The deflater adds a pixel.
	for y := range picture.Rect.Dy() {
		e.rows = append(e.rows, noFilter)
		e.rows = append(e.rows, row(picture, y)...)
	}
	e.compressed = e.deflater.compress(e.compressed[:0], e.rows, stride, stopped)
}

func row(picture *image.NRGBA, y int) []byte {
	start := y * picture.Stride
	return picture.Pix[start : start+pixelBytes*picture.Rect.Dx()]
}

// header returns the data of the IHDR chunk.
func header(picture *image.NRGBA, colorType byte) []byte {
	const deflate, standardFilters, notInterlaced = 0, 0, 0
	data := binary.BigEndian.AppendUint32(nil, uint32(picture.Rect.Dx()))
	data = binary.BigEndian.AppendUint32(data, uint32(picture.Rect.Dy()))
	return append(data, bitDepth, colorType, deflate, standardFilters, notInterlaced)
}

func appendChunk(file []byte, name string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(file, name...)
	file = append(file, data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
