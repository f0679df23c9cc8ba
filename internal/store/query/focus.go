package query

import (
	"image"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// maxFocusCells is the most cells of the zoom that a focus is found from, unless even zoom 0 has more.
	maxFocusCells = 50_000
	// A focus lies between these quantiles along each axis.
	focusLow  = 0.01
	focusHigh = 0.99
)

// findFocus returns, in finest pixels, the middle 98% of a dataset along each axis, and the square that holds its
// median. Both are only as precise as a pixel of the deepest zoom that has few cells.
func findFocus(data *dtile.File) (focus, median image.Rectangle, err error) {
	meta := data.Meta()
	zoom := meta.Grid.MaxZoom
	for zoom > 0 && meta.Cells[zoom] > maxFocusCells {
		zoom--
	}
	world := image.Rect(0, 0, dtile.TileSize<<zoom, dtile.TileSize<<zoom)
	cells, err := data.Read(nil, zoom, world)
	if err != nil {
		return image.Rectangle{}, image.Rectangle{}, err
	}

	columns := newMarginal(cells, func(p image.Point) int { return p.X })
	rows := newMarginal(cells, func(p image.Point) int { return p.Y })
	between := func(low, high float64) image.Rectangle {
		pixels := image.Rect(columns.quantile(low), rows.quantile(low), columns.quantile(high)+1, rows.quantile(high)+1)
		finest := dtile.Cover(pixels, zoom-meta.Grid.MaxZoom)
		return finest.Intersect(meta.Bounds)
	}
	return between(focusLow, focusHigh), between(0.5, 0.5), nil
}

// A marginal is the distribution of some cells' counts along one axis.
type marginal struct {
	coordinates []int           // the occupied ones, sorted
	sums        map[int]float64 // by coordinate
	total       float64
}

// newMarginal needs at least one cell.
func newMarginal(cells []dtile.Cell, axis func(image.Point) int) marginal {
	m := marginal{sums: map[int]float64{}}
	for _, c := range cells {
		m.sums[axis(c.Pos.Point())] += float64(c.Count)
		m.total += float64(c.Count)
	}
	m.coordinates = slices.Sorted(maps.Keys(m.sums))
	return m
}

// quantile returns the first coordinate by which a share of the total has been reached.
func (m marginal) quantile(share float64) int {
	var reached float64
	for _, coordinate := range m.coordinates {
		reached += m.sums[coordinate]
		if reached >= share*m.total {
			return coordinate
		}
	}
	return m.coordinates[len(m.coordinates)-1]
}
