// Package png writes PNG files fast. Map tiles are mostly runs and repeats of
// a few colours, which row filters only obscure, so none is applied.
package png

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"

	"github.com/klauspost/compress/zlib"

	"github.com/densitile/densitile/internal/pool"
)

const (
	signature = "\x89PNG\r\n\x1a\n"
	// Colour types.
	indexed   = 3
	trueColor = 6
)

// An encoder holds the buffers that encoding reuses.
type encoder struct {
	palette    palette
	rows       []byte
	compressed []byte
	deflater   deflater
	zlib       *zlib.Writer
}

var encoders = pool.New[encoder]()

// Encode returns a lossless PNG: with a palette if the picture has at most 256
// colours, and otherwise 8-bit RGBA.
func Encode(picture *image.NRGBA) []byte {
	e := encoders.Get()
	if len(picture.Pix) <= 1<<20 { // The buffers of a figure are too large to keep.
		defer encoders.Put(e)
	}
	colorType, compressed := e.compress(picture)
	header := binary.BigEndian.AppendUint32(nil, uint32(picture.Rect.Dx()))
	header = append(binary.BigEndian.AppendUint32(header, uint32(picture.Rect.Dy())), 8, colorType, 0, 0, 0)
	file := append(make([]byte, 0, len(compressed)+4*len(e.palette.colors)+96), signature...)
	file = appendChunk(file, "IHDR", header)
	if colorType == indexed {
		colors, alphas := e.palette.chunks()
		file = appendChunk(appendChunk(file, "PLTE", colors), "tRNS", alphas)
	}
	return appendChunk(appendChunk(file, "IDAT", compressed), "IEND", nil)
}

func (e *encoder) compress(picture *image.NRGBA) (colorType byte, _ []byte) {
	var few bool
	if e.rows, few = e.palette.index(e.rows[:0], picture); !few {
		e.rows = e.rows[:0]
		for y := range picture.Rect.Dy() {
			e.rows = append(append(e.rows, 0), row(picture, y)...)
		}
		e.compressed = e.deflater.compress(e.compressed[:0], e.rows, 1+4*picture.Rect.Dx())
		return trueColor, e.compressed
	}
	if e.zlib == nil {
		e.zlib, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed)
	}
	out := bytes.NewBuffer(e.compressed[:0])
	e.zlib.Reset(out)
	_, _ = e.zlib.Write(e.rows) // Writing to memory cannot fail.
	_ = e.zlib.Close()
	e.compressed = out.Bytes()
	return indexed, e.compressed
}

func row(picture *image.NRGBA, y int) []byte {
	return picture.Pix[y*picture.Stride:][:4*picture.Rect.Dx()]
}

func appendChunk(file []byte, name string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	start := len(file)
	file = append(append(file, name...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
