// Package png writes PNG files fast. It judges a picture's texture from a sample of its pixels, and then compresses
// it in the one way that suits that texture. Only gradients get a row filter, which would obscure the runs and repeats
// of other tiles.
package png

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"image"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/pool"
)

// The numbers of the PNG specification.
const (
	signature = "\x89PNG\r\n\x1a\n"
	bitDepth  = 8

	// Filters. The number of a row's filter is its first byte.
	noFilter    = 0
	paethFilter = 4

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
	compressed []byte
	deflater   deflater
}

var encoders = pool.New[encoder]()

// Encode returns a lossless PNG, which the caller owns. It has a palette if the picture has at most 256 colours,
// and is otherwise 8-bit RGBA. It fails only if ctx ends. Encode is safe for concurrent use.
func Encode(ctx context.Context, picture *image.NRGBA) ([]byte, error) {
	e := encoders.Get()
	if len(picture.Pix) <= largestPooled {
		defer encoders.Put(e)
	}

	colorType, tokenize := e.fillRows(picture)
	stopped := func() bool { return gate.Pause(ctx) != nil }
	e.compressed = e.deflater.compress(e.compressed[:0], tokenize, stopped)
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

// fillRows gives the deflater the picture's rows in the form that should compress best.
// It returns the colour type of that form, and its tokenizer.
func (e *encoder) fillRows(picture *image.NRGBA) (colorType byte, tokenize tokenizer) {
	d := &e.deflater
	d.reset(picture.Rect.Size(), 1)
	if e.palette.index(d.rows, picture) {
		if len(e.palette.colors) < leastGradientColors || textureOf(picture) != gradients {
			return indexed, d.tokenizeShapes
		}
		e.palette.sort(d.rows)
		d.filterRows()
		return indexed, d.gradientTokenizer()
	}

	d.reset(picture.Rect.Size(), pixelBytes)
	for y := range picture.Rect.Dy() {
		d.row(y)[0] = noFilter
		copy(d.row(y)[1:], row(picture, y))
	}
	switch textureOf(picture) {
	case gradients:
		d.filterRows()
		return trueColor, d.gradientTokenizer()
	case grain:
		return trueColor, d.tokenizeGrain
	default:
		return trueColor, d.tokenizeShapes
	}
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
