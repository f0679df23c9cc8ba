package bin

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

func TestTheSeriesGivesThePixelOfTheFormula(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	grid, size := dtile.Grid{MaxZoom: dtile.MaxZoom}, float64(dtile.TileSize<<dtile.MaxZoom)
	for i := range 300_000 {
		latitude := (2*r.Float64() - 1) * space.MaxLatitude
		if i%2 == 0 { // on the edge of a pixel, near the poles where the series is worst
			_, latitude = grid.Unproject(0, math.Floor(r.Float64()*size/50)/size)
		}
		if got, want := grid.Pixel(0, mercatorSeries().project(latitude, size)).Y, grid.Pixel(grid.Project(0, latitude)).Y; got != want {
			t.Fatalf("latitude %v is in row %d, want %d", latitude, got, want)
		}
	}
}
