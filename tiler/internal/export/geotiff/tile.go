package geotiff

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"

	"github.com/klauspost/compress/zlib"

	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/internal/store/dtile"
)

const tileArea = tileSize * tileSize

// A plane is one band of one tile. Most are nearly empty, so it lists the pixels that it has.
type plane struct {
	// numbers are stored counts, or the bits of values, row by row.
	numbers *[tileArea]uint64
	used    []uint16
}

// add adds to the number of a pixel. A count is never 0, and a value comes once, so each pixel is listed once.
func (p *plane) add(at image.Point, number uint64) {
	if p.numbers == nil {
		p.numbers = new([tileArea]uint64)
	}
	i := uint16(at.Y*tileSize + at.X)
	if p.numbers[i] == 0 {
		p.used = append(p.used, i)
	}
	p.numbers[i] += number
}

// An encoder reads and compresses tiles, one at a time. It must not be used after an error.
type encoder struct {
	*contents.Bands
	sample     sampleType
	planes     []plane
	samples    []byte // of one plane; all are blank between uses
	compressor *zlib.Writer
}

func newEncoder(b *contents.Bands, sample sampleType) *encoder {
	compressor, _ := zlib.NewWriterLevel(nil, zlib.BestSpeed) // Only a level that does not exist is an error.
	e := &encoder{
		Bands:      b,
		sample:     sample,
		planes:     make([]plane, len(b.Names)),
		samples:    make([]byte, tileArea*sample.bytes),
		compressor: compressor,
	}
	for i := range tileArea {
		e.put(i, sample.blank)
	}
	return e
}

// encode returns each band's tile, or nil for a band that has nothing in it. The pixels start at the tile's corner.
func (e *encoder) encode(zoom int, pixels image.Rectangle) ([][]byte, error) {
	if err := e.read(zoom, pixels); err != nil {
		return nil, err
	}
	tiles := make([][]byte, len(e.planes))
	for band := range e.planes {
		if len(e.planes[band].used) == 0 {
			continue
		}
		var err error
		if tiles[band], err = e.compress(&e.planes[band]); err != nil {
			return nil, err
		}
	}
	return tiles, nil
}

// read fills the planes. Counts are added up as they are stored, so that nothing is rounded on the way.
func (e *encoder) read(zoom int, pixels image.Rectangle) error {
	if e.ScanValues != nil {
		return e.ScanValues(zoom, pixels, func(at image.Point, value float64) {
			e.planes[0].add(at.Sub(pixels.Min), math.Float64bits(value))
		})
	}
	for _, part := range eitherSide(zoom, pixels) {
		err := e.Data.Scan(zoom, part, func(cells []dtile.Cell) {
			for _, c := range cells {
				if band := e.OfSet[c.Set]; band >= 0 {
					e.planes[band].add(c.Pos.Point().Sub(part.Min), c.Count)
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// eitherSide returns some pixels, and the same one world to the west, where any that are past the antimeridian belong.
func eitherSide(zoom int, pixels image.Rectangle) [2]image.Rectangle {
	return [2]image.Rectangle{pixels, pixels.Sub(image.Pt(dtile.TileSize<<zoom, 0))}
}

// compress returns a plane as a tile, and empties it.
func (e *encoder) compress(p *plane) ([]byte, error) {
	meta := e.Data.Meta()
	for _, i := range p.used {
		bits := p.numbers[i]
		if e.sample == float64Counts {
			bits = math.Float64bits(meta.Amount(bits))
		}
		e.put(int(i), bits)
	}
	var tile bytes.Buffer
	e.compressor.Reset(&tile)
	if _, err := e.compressor.Write(e.samples); err != nil {
		return nil, err
	}
	if err := e.compressor.Close(); err != nil {
		return nil, err
	}
	for _, i := range p.used {
		p.numbers[i] = 0
		e.put(int(i), e.sample.blank)
	}
	p.used = p.used[:0]
	return tile.Bytes(), nil
}

func (e *encoder) put(pixel int, bits uint64) {
	if e.sample == uint32Counts {
		binary.LittleEndian.PutUint32(e.samples[4*pixel:], uint32(bits))
	} else {
		binary.LittleEndian.PutUint64(e.samples[8*pixel:], bits)
	}
}
