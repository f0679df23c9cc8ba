package boundary

import (
	"image"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/densitile/densitile/internal/geo/atlas"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

var worldGrid = dtile.Grid{MaxZoom: dtile.DefaultMaxZoom}

func countries(b *testing.B) *Regions {
	regions, err := Read(feature.File{Bytes: atlas.Countries}, "countries", worldGrid)
	if err != nil {
		b.Fatal(err)
	}
	return regions
}

// europe returns a dataset of 200,000 points in a Gaussian round the Alps.
func europe(b *testing.B) *dtile.File {
	r := rand.New(rand.NewPCG(1, 1))
	cells := make([]dtile.Cell, 200_000)
	for i := range cells {
		pixel := worldGrid.Pixel(worldGrid.Project(10+r.NormFloat64()*8, 47+r.NormFloat64()*4))
		cells[i] = dtile.Cell{Pos: cell.At(pixel.X, pixel.Y), Count: 1}
	}
	new(cell.Sorter).Sort(cells)
	cells = new(cell.Summer).Sum(cells[:0], cells, 0)
	path := filepath.Join(b.TempDir(), "europe.dtile")
	_, err := dtile.Write(path, dtile.Contents{
		Schema: dtile.Schema{Grid: worldGrid, Sets: [][]int{{}}},
		Cells:  func(yield func(cell.Batch, error) bool) { yield(cell.Batch{Cells: cells}, nil) },
	})
	if err != nil {
		b.Fatal(err)
	}
	data, err := dtile.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = data.Close() })
	return data
}

func BenchmarkAssign(b *testing.B) {
	regions := countries(b)
	data := europe(b)
	for b.Loop() {
		if err := regions.Assign(b.Context(), data, true, func(int, cell.Batch) {}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRasterize times tile 4/8/5, which holds most of Europe.
func BenchmarkRasterize(b *testing.B) {
	regions := countries(b)
	window := image.Rect(8, 5, 9, 6)
	window = image.Rectangle{window.Min.Mul(dtile.TileSize), window.Max.Mul(dtile.TileSize)}
	labels := make([]int32, window.Dx()*window.Dy())
	for b.Loop() {
		clear(labels)
		regions.Rasterize(labels, window, dtile.TileSize<<4)
	}
}
