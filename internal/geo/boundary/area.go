package boundary

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
)

// Ground returns the true area of a rectangle of the world that has the given
// width and lies between two rows: in km² on a map, in square units on a plane.
func Ground(grid dtile.Grid, width, top, bottom float64) float64 {
	if e := grid.Extent; grid.Plane {
		return width * (e.East - e.West) * (bottom - top) * (e.North - e.South)
	}
	const radius = 6371.0072 // km, of the sphere with the Earth's area
	sinLatitude := func(v float64) float64 { return math.Tanh((0.5 - v) * 2 * math.Pi) }
	return radius * radius * 2 * math.Pi * width * (sinLatitude(top) - sinLatitude(bottom))
}

// Area returns the area of the part of a region that is within the world, both
// as a share of the world and as Ground does. It is found on first use.
func (r *Regions) Area(i int) (share, ground float64) {
	g := &r.list[i]
	g.measured.Do(func() { g.share, g.ground = g.measure(r.grid) })
	return g.share, g.ground
}

// measure cuts the region into slabs with no vertex inside, whose width at half
// height is their mean width.
func (g *region) measure(grid dtile.Grid) (share, ground float64) {
	const tallestSlab = 1.0 / 1024 // so that the map's scale is near constant in each
	var edges [][2]orb.Point
	var rows []float64
	for c := range g.near(g.bound, fills) {
		for j := range len(c.points) - 1 {
			top, bottom := downward(c.points[j], c.points[j+1])
			edges, rows = append(edges, [2]orb.Point{top, bottom}), append(rows, clamp(top[1]), clamp(bottom[1]))
		}
	}
	for y := clamp(g.bound.Min[1]); y < clamp(g.bound.Max[1]); y += tallestSlab {
		rows = append(rows, y)
	}
	slices.Sort(rows)
	rows = slices.Compact(rows)
	slices.SortFunc(edges, func(a, b [2]orb.Point) int { return cmp.Compare(a[0][1], b[0][1]) })

	var active [][2]orb.Point
	var xs []float64
	for j := 1; j < len(rows); j++ {
		top, bottom := rows[j-1], rows[j]
		middle := (top + bottom) / 2
		for len(edges) > 0 && edges[0][0][1] <= middle {
			active, edges = append(active, edges[0]), edges[1:]
		}
		active = slices.DeleteFunc(active, func(e [2]orb.Point) bool { return e[1][1] <= middle })
		xs = xs[:0]
		for _, e := range active {
			xs = append(xs, clamp(crossing(e[0], e[1], middle)))
		}
		slices.Sort(xs)
		var width float64
		for pair := range slices.Chunk(xs, 2) {
			width += pair[1] - pair[0]
		}
		share, ground = share+width*(bottom-top), ground+Ground(grid, width, top, bottom)
	}
	return share, ground
}

func clamp(v float64) float64 { return max(0, min(v, 1)) }
