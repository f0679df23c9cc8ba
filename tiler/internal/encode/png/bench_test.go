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
				if fits := new(palette).index(make([]byte, len(picture.Pix)), picture); fits == paletted && ink[picture] > 0 {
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
		if paletted {
			style += "-palette"
		}
		groups = append(groups, tileGroup{style + "-sparse", sparse}, tileGroup{style + "-dense", dense})
	}
	return groups
}

// BenchmarkDeflate is the deflater's reason to exist. Each step compresses one tile's rows, as the encoder has indexed
// or filtered them, to a zlib stream. klauspost/compress reuses its writer, and has our faster checksum.
func BenchmarkDeflate(b *testing.B) {
	groups := drawTiles(b, false, "default", "smooth", "pies")
	groups = append(groups, drawTiles(b, true, "default")[0])
	for _, group := range groups {
		run := func(name string, compress func(*deflater, tokenizer) []byte) {
			b.Run(group.name+"/"+name, func(b *testing.B) {
				tiles := make([]encoder, len(group.pictures))
				tokenizers := make([]tokenizer, len(tiles))
				size := 0
				for i, picture := range group.pictures {
					_, tokenizers[i] = tiles[i].fillRows(picture)
					stream := compress(&tiles[i].deflater, tokenizers[i])
					checkInflates(b, stream, tiles[i].deflater.rows)
					size += len(stream)
				}
				for i := 0; b.Loop(); i++ {
					compress(&tiles[i%len(tiles)].deflater, tokenizers[i%len(tiles)])
				}
				b.ReportMetric(float64(size/len(tiles)), "bytes/tile")
			})
		}
		var stream []byte
		run("ours", func(d *deflater, tokenize tokenizer) []byte {
			stream = d.compress(stream[:0], tokenize, func() bool { return false })
			return stream
		})
		for _, level := range []int{1, 3, 5, 7} {
			var out bytes.Buffer
			writer, err := flate.NewWriter(&out, level)
			kit.Check(b, err)
			run(fmt.Sprint("klauspost-", level), func(d *deflater, _ tokenizer) []byte {
				out.Reset()
				out.WriteString(zlibHeader)
				writer.Reset(&out)
				_, _ = writer.Write(d.rows) // checkInflates would notice a failure.
				_ = writer.Close()
				return binary.BigEndian.AppendUint32(out.Bytes(), adler(d.rows))
			})
		}
	}
}

func checkInflates(b testing.TB, stream, want []byte) {
	reader, err := zlib.NewReader(bytes.NewReader(stream))
	kit.Check(b, err)
	got, err := io.ReadAll(reader)
	if err != nil || !bytes.Equal(got, want) {
		b.Fatalf("the stream does not inflate to its rows: %v", err)
	}
}

func BenchmarkAdler(b *testing.B) {
	for _, group := range drawTiles(b, false, "default", "smooth") {
		var e encoder
		e.fillRows(group.pictures[0])
		rows := e.deflater.rows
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
