package boundary

import (
	"cmp"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// earthRadius, in km, is the radius of the sphere that has the Earth's area.
	earthRadius = 6371.0072
	// maxSlabHeight, in the unit world, keeps the map's distortion near constant within a slab.
	maxSlabHeight = 1.0 / 1024
)

// GroundArea returns the true area of a rectangle of the unit world that has the given width and lies between two rows:
// in km² on a map, in square units on a plane. The unit of a log axis is a power of ten.
func GroundArea(grid dtile.Grid, width, top, bottom float64) float64 {
	if grid.Plane {
		extent := grid.Extent
		planeWidth := grid.Axes.X.Length(extent.West, extent.East)
		planeHeight := grid.Axes.Y.Length(extent.South, extent.North)
		return width * planeWidth * (bottom - top) * planeHeight
	}
	// The band of a sphere between two latitudes has the area 2πr² times the difference of their sines.
	return earthRadius * earthRadius * 2 * math.Pi * width * (sinLatitude(top) - sinLatitude(bottom))
}

// sinLatitude returns the sine of the latitude of a row of the unit world, under Web Mercator.
func sinLatitude(v float64) float64 { return math.Tanh((0.5 - v) * 2 * math.Pi) }

// Area returns the area of the part of region i that is within the world, both as a share of the world and as
// GroundArea does. It is found on first use, and kept.
func (r *Regions) Area(i int) (share, ground float64) {
	region := &r.list[i]
	region.areaOnce.Do(func() { region.worldShare, region.ground = region.measure(r.grid) })
	return region.worldShare, region.ground
}

// A descent is an edge with its northern end first.
type descent struct {
	top, bottom space.WorldPoint
}

// measure cuts the region into level slabs with no corner inside them. The region's parts in a slab are trapezoids,
// whose width at half height is their mean width. It sweeps from north to south, keeping the edges that cross the slab.
func (r *region) measure(grid dtile.Grid) (share, ground float64) {
	var coming []descent
	for _, e := range r.appendEnclosingEdges(nil) {
		top, bottom := e.downward()
		coming = append(coming, descent{top: top, bottom: bottom})
	}
	slices.SortFunc(coming, func(a, b descent) int { return cmp.Compare(a.top[1], b.top[1]) })
	rows := slabRows(coming, clampBound(r.bound))

	var active []descent
	var crossings []float64
	for i := 1; i < len(rows); i++ {
		top, bottom := rows[i-1], rows[i]
		middle := (top + bottom) / 2
		for len(coming) > 0 && coming[0].top[1] <= middle {
			active = append(active, coming[0])
			coming = coming[1:]
		}
		active = slices.DeleteFunc(active, func(e descent) bool { return e.bottom[1] <= middle })

		crossings = crossings[:0]
		for _, e := range active {
			crossings = append(crossings, clampToWorld(crossingX(e.top, e.bottom, middle)))
		}
		width := widthInside(crossings)
		share += width * (bottom - top)
		ground += GroundArea(grid, width, top, bottom)
	}
	return share, ground
}

// slabRows returns, in order, the rows that part the slabs: one at each corner, and more at even steps down a bound.
func slabRows(edges []descent, bound space.WorldBound) []float64 {
	var rows []float64
	for _, e := range edges {
		rows = append(rows, clampToWorld(e.top[1]), clampToWorld(e.bottom[1]))
	}
	for y := bound.Min[1]; y < bound.Max[1]; y += maxSlabHeight {
		rows = append(rows, y)
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

// widthInside sorts the places where edges cross a row, and adds up the spans between alternate ones.
func widthInside(crossings []float64) float64 {
	slices.Sort(crossings)
	var width float64
	for pair := range slices.Chunk(crossings, 2) {
		width += pair[1] - pair[0]
	}
	return width
}
