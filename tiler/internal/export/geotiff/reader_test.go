package geotiff_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"image"
	"io"
	"math"
	"os"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// A spot is one band of one world pixel.
type spot struct {
	image.Point
	band int
}

// A level is one image of a file, less its zeros and NaNs.
type level struct {
	zoom    int
	numbers map[spot]float64
}

type tiffBytes []byte

func (b tiffBytes) number(at, size uint64) uint64 {
	var word [8]byte
	copy(word[:], b[at:at+size])
	return binary.LittleEndian.Uint64(word[:])
}

// directories returns the values of each tag of each image.
func (b tiffBytes) directories() (all []map[uint64][]uint64) {
	word, countSize := uint64(4), uint64(2)
	if b[2] == 43 {
		word, countSize = 8, 8
	}
	for at := b.number(word, word); at != 0; at = b.number(at, word) {
		tags := map[uint64][]uint64{}
		fields := b.number(at, countSize)
		at += countSize
		for range fields {
			size := map[uint64]uint64{2: 1, 3: 2, 4: 4, 12: 8, 16: 8}[b.number(at+2, 2)]
			count, start := b.number(at+4, word), at+4+word
			if count*size > word {
				start = b.number(start, word)
			}
			for i := range count {
				tags[b.number(at, 2)] = append(tags[b.number(at, 2)], b.number(start+i*size, size))
			}
			at += 4 + 2*word
		}
		all = append(all, tags)
	}
	return all
}

// readMap places each image as the standard says: by the corners of the first, and its own width.
func readMap(t *testing.T, path string) (levels []level) {
	t.Helper()
	const equator = 40075016.68557849
	file, err := os.ReadFile(path)
	kit.Check(t, err)
	directories := tiffBytes(file).directories()
	full := directories[0]
	west, north := math.Float64frombits(full[33922][3]), math.Float64frombits(full[33922][4])
	for _, tags := range directories {
		metres := math.Float64frombits(full[33550][0]) * float64(full[256][0]) / float64(tags[256][0])
		l := level{zoom: int(math.Round(math.Log2(equator / metres / 256))), numbers: map[spot]float64{}}
		corner := image.Pt(int(math.Round((west+equator/2)/metres)), int(math.Round((equator/2-north)/metres)))
		across, down := int(tags[256][0]+255)/256, int(tags[257][0]+255)/256
		for i, offset := range tags[324] {
			if offset == 0 {
				continue
			}
			tileCorner := corner.Add(image.Pt(i%across, i/across%down).Mul(256))
			for j, number := range inflate(t, file[offset:offset+tags[325][i]], tags[258][0]/8, tags[339][0] == 3) {
				at := tileCorner.Add(image.Pt(j%256, j/256))
				at.X %= 256 << l.zoom
				l.numbers[spot{at, i / (across * down)}] += number
			}
		}
		levels = append(levels, l)
	}
	return levels
}

// inflate returns the numbers of a tile that are neither 0 nor NaN, by index.
func inflate(t *testing.T, tile []byte, size uint64, isFloat bool) map[int]float64 {
	r, err := zlib.NewReader(bytes.NewReader(tile))
	kit.Check(t, err)
	samples := make(tiffBytes, 256*256*size)
	_, err = io.ReadFull(r, samples)
	kit.Check(t, err)
	numbers := map[int]float64{}
	for i := range uint64(256 * 256) {
		bits := samples.number(i*size, size)
		number := float64(bits)
		if isFloat {
			number = math.Float64frombits(bits)
		}
		if number != 0 && !math.IsNaN(number) {
			numbers[int(i)] = number
		}
	}
	return numbers
}
