package dtile

import (
	"fmt"
	"image"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
)

// city returns the finest cells of 300,000 points of three sets, in a Gaussian 100 km across round cityCentre.
func city() []Cell {
	r := rand.New(rand.NewPCG(1, 1))
	cells := make([]Cell, 300_000)
	for i := range cells {
		x := cityCentre + int(r.NormFloat64()*10_000)
		y := cityCentre + int(r.NormFloat64()*10_000)
		cells[i] = Cell{Pos: cell.At(x, y), Set: uint16(r.IntN(3)), Count: 1}
	}
	new(cell.Sorter).Sort(cells)
	return new(cell.Summer).Sum(cells[:0], cells, 0)
}

// cityCentre is both coordinates of the city's centre, in pixels of DefaultMaxZoom.
const cityCentre = 5_000_000

func writeCity(b *testing.B, path string, cells []Cell) {
	if _, err := Write(path, Contents{Schema: schemaOf(DefaultMaxZoom), Cells: batches(cells, 1<<14)}); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkWrite times building the pyramid from sorted cells, as far as a synced file.
func BenchmarkWrite(b *testing.B) {
	cells := city()
	path := filepath.Join(b.TempDir(), "city.dtile")
	for b.Loop() {
		writeCity(b, path, cells)
	}
}

// BenchmarkScan times reading a window of a tile's size. Zoom 8 is stored, and zoom 12 is summed from leaves.
func BenchmarkScan(b *testing.B) {
	path := filepath.Join(b.TempDir(), "city.dtile")
	writeCity(b, path, city())
	file, err := Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	for _, zoom := range []int{8, 12} {
		b.Run(fmt.Sprint("zoom=", zoom), func(b *testing.B) {
			corner := cityCentre>>(DefaultMaxZoom-zoom) - TileSize/2
			window := image.Rect(corner, corner, corner+TileSize, corner+TileSize)
			for b.Loop() {
				if err := file.Scan(zoom, window, func([]Cell) {}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
