package png

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/adler32"
	"image"
	"io"
	"path/filepath"
	"slices"
	"testing"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/densitile/densitile/internal/gen"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// A tileGroup is a few tiles of one style, with about the same share of inked pixels.
type tileGroup struct {
	name     string
	pictures []*image.NRGBA
}

// drawTiles draws zooms 0 to 6 of a million seeded points, which cluster as people do. Of the tiles that have ink
// it returns the sparsest and the densest of each style: either of those that fit a palette, or of those that do not.
func drawTiles(b *testing.B, paletted bool, styles ...string) (groups []tileGroup) {
	const tilesInGroup = 4
	var csv bytes.Buffer
	kit.Check(b, gen.Write(&csv, 1_000_000, 5, 1))
	path := filepath.Join(b.TempDir(), "points.dtile")
	_, err := pipeline.Build(b.Context(), path, []string{"-"}, pipeline.BuildOptions{
		Stream: &csv, Classes: []string{"class"}, MaxZoom: new(8),
	})
	kit.Check(b, err)
	data := kit.Open(b, path)

	for _, style := range styles {
		layer := kit.Layer(b, data, style)
		var pictures []*image.NRGBA
		ink := map[*image.NRGBA]int{}
		for z := range 7 {
			for i := range 1 << (2 * z) {
				window, _ := pipeline.Tile(z, i>>z, i%(1<<z))
				if mayInk, _ := layer.MayInk(b.Context(), z, window.Pixels); !mayInk {
					continue
				}
				picture := kit.Draw(b, layer, window)
				inked := 0
				for pixel := range slices.Chunk(picture.Pix, 4) {
					inked += int(min(pixel[3], 1))
				}
				ink[picture] = inked
				if _, fits := new(palette).index(nil, picture); fits == paletted && ink[picture] > 0 {
					pictures = append(pictures, picture)
				}
			}
		}
		slices.SortStableFunc(pictures, func(p, q *image.NRGBA) int { return cmp.Compare(ink[p], ink[q]) })
		if len(pictures) < 2*tilesInGroup {
			b.Fatalf("%s has only %d such tiles", style, len(pictures))
		}
		sparse, dense := pictures[:tilesInGroup], pictures[len(pictures)-tilesInGroup:]
		b.Logf("%s: sparse tiles have %d inked pixels or more, and dense ones %d", style, ink[sparse[0]], ink[dense[0]])
		groups = append(groups, tileGroup{style + "-sparse", sparse}, tileGroup{style + "-dense", dense})
	}
	return groups
}

// rowFilters has the numbers that PNG gives its row filters.
var rowFilters = map[string]byte{"none": 0, "sub": 1, "up": 2, "paeth": 4}

// filteredRows returns what a PNG of 8-bit RGBA compresses.
func filteredRows(picture *image.NRGBA, filter byte) (rows []byte) {
	at := func(y, i int) int {
		if y < 0 || i < 0 {
			return 0
		}
		return int(picture.Pix[y*picture.Stride+i])
	}
	for y := range picture.Rect.Dy() {
		rows = append(rows, filter)
		for i := range 4 * picture.Rect.Dx() {
			left, up, corner := at(y, i-4), at(y-1, i), at(y-1, i-4)
			miss := func(v int) int { return max(left+up-corner-v, v-left-up+corner) }
			paeth := slices.MinFunc([]int{left, up, corner}, func(p, q int) int { return miss(p) - miss(q) })
			predictions := [...]int{1: left, 2: up, 4: paeth}
			rows = append(rows, byte(at(y, i)-predictions[filter]))
		}
	}
	return rows
}

// rivals are the levels of klauspost/compress whose sizes lie on either side of ours on dense tiles, and each filter
// at the fastest level. On sparse tiles even that level gives fewer bytes than ours.
var rivals = []struct {
	level  int
	filter string
}{{1, "none"}, {3, "none"}, {4, "none"}, {7, "none"}, {1, "sub"}, {1, "up"}, {1, "paeth"}}

// BenchmarkDeflate is the deflater's reason to exist. Each step compresses one tile to a zlib stream.
// klauspost/compress has every advantage: it reuses its writer, it has our faster checksum, and its rows are
// filtered beforehand, so that it is not charged for a filter's time.
func BenchmarkDeflate(b *testing.B) {
	for _, group := range drawTiles(b, false, "default", "smooth") {
		run := func(name, filter string, compress func(rows []byte) []byte) {
			b.Run(group.name+"/"+name, func(b *testing.B) {
				var tiles [][]byte
				size := 0
				for _, picture := range group.pictures {
					rows := filteredRows(picture, rowFilters[filter])
					stream := compress(rows)
					checkInflates(b, stream, rows)
					tiles = append(tiles, rows)
					size += len(stream)
				}
				for i := 0; b.Loop(); i++ {
					compress(tiles[i%len(tiles)])
				}
				b.ReportMetric(float64(size/len(tiles)), "bytes/tile")
			})
		}
		var ours deflater
		var stream []byte
		run("ours", "none", func(rows []byte) []byte {
			stream = ours.compress(stream[:0], rows, 1+4*256, func() bool { return false })
			return stream
		})
		for _, rival := range rivals {
			var out bytes.Buffer
			writer, err := flate.NewWriter(&out, rival.level)
			kit.Check(b, err)
			run(fmt.Sprintf("klauspost-%d-%s", rival.level, rival.filter), rival.filter, func(rows []byte) []byte {
				out.Reset()
				out.WriteString("\x78\x01")
				writer.Reset(&out)
				_, _ = writer.Write(rows) // checkInflates would notice a failure.
				_ = writer.Close()
				return binary.BigEndian.AppendUint32(out.Bytes(), adler(rows))
			})
		}
	}
}

func checkInflates(b *testing.B, stream, want []byte) {
	reader, err := zlib.NewReader(bytes.NewReader(stream))
	kit.Check(b, err)
	got, err := io.ReadAll(reader)
	if err != nil || !bytes.Equal(got, want) {
		b.Fatalf("the stream does not inflate to its rows: %v", err)
	}
}

func BenchmarkAdler(b *testing.B) {
	for _, group := range drawTiles(b, false, "default", "smooth") {
		rows := filteredRows(group.pictures[0], 0)
		run := func(name string, checksum func([]byte) uint32) {
			b.Run(group.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					checksum(rows)
				}
			})
		}
		run("ours", adler)
		run("standard", adler32.Checksum)
	}
}

func BenchmarkEncode(b *testing.B) {
	run := func(colors string, groups []tileGroup) {
		for _, group := range groups {
			b.Run(colors+"/"+group.name, func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					_, _ = Encode(b.Context(), group.pictures[i%len(group.pictures)])
				}
			})
		}
	}
	run("palette", drawTiles(b, true, "default"))
	run("rgba", drawTiles(b, false, "default", "smooth"))
}
