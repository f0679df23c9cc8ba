package boundary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
)

// A Cell is the part of a box that is nearest to a site.
type Cell struct {
	site           orb.Point
	corners, spare []orb.Point
}

// NewCell returns the cell of a site that has no rivals yet.
func NewCell(site orb.Point, box orb.Bound) *Cell {
	return &Cell{site: site, corners: box.ToRing()[:4], spare: make([]orb.Point, 0, 12)}
}

// Yield gives up the part of the cell that is nearer to another site.
func (c *Cell) Yield(other orb.Point) {
	dx, dy := other[0]-c.site[0], other[1]-c.site[1]
	beyond := func(p orb.Point) float64 { return (p[0]-c.site[0]-dx/2)*dx + (p[1]-c.site[1]-dy/2)*dy }
	kept := c.spare[:0]
	for i, p := range c.corners {
		q := c.corners[(i+1)%len(c.corners)]
		bp, bq := beyond(p), beyond(q)
		if bp <= 0 {
			kept = append(kept, p)
		}
		if bp < 0 && bq > 0 || bp > 0 && bq < 0 {
			t := bp / (bp - bq)
			kept = append(kept, orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])})
		}
	}
	c.corners, c.spare = kept, c.corners
}

// Ring returns the cell's closed outline.
func (c *Cell) Ring() orb.Ring { return append(c.corners, c.corners[0]) }

// reach is the distance beyond which no site can take anything from the cell.
func (c *Cell) reach() (farthest float64) {
	for _, p := range c.corners {
		farthest = max(farthest, 2*math.Hypot(p[0]-c.site[0], p[1]-c.site[1]))
	}
	return farthest
}

// Voronoi returns the regions that are nearest, on the screen, to each of some
// points in data coordinates.
func Voronoi(points [][2]float64, grid dtile.Grid) (*Regions, error) {
	turns := []float64{-1, 0, 1}
	if grid.Plane {
		turns = []float64{0}
	}
	sites := make([]orb.Point, len(points))
	var rivals []orb.Point
	for i, p := range points {
		u, v := grid.Project(p[0], p[1])
		if !grid.Plane && (math.Abs(p[0]) > 360 || math.Abs(p[1]) > 90) || max(math.Abs(u), math.Abs(v)) > 1e6 {
			return nil, fmt.Errorf("rebin.points[%d]: %v is far outside the world; the order is x or longitude first", i, p)
		}
		if !grid.Plane {
			u -= math.Floor(u)
		}
		sites[i] = orb.Point{u, v}
		for _, turn := range turns {
			rivals = append(rivals, orb.Point{u + turn, v})
		}
	}
	byX := func(a, b orb.Point) int { return cmp.Compare(a[0], b[0]) }
	slices.SortFunc(rivals, byX)

	r := &Regions{grid: grid, list: make([]region, len(sites))}
	for i, site := range sites {
		cell := NewCell(site, orb.Bound{Max: orb.Point{1, 1}}.Extend(site).Pad(1))
		// Go out both ways along x until the rivals are too far to matter.
		east, _ := slices.BinarySearchFunc(rivals, site, byX)
		for west, reach := east-1, cell.reach(); west >= 0 || east < len(rivals); west, east = west-1, east+1 {
			near := false
			for _, j := range [...]int{west, east} {
				if j < 0 || j >= len(rivals) || math.Abs(rivals[j][0]-site[0]) > reach {
					continue
				}
				near = true
				if math.Abs(rivals[j][1]-site[1]) <= reach {
					cell.Yield(rivals[j])
					reach = cell.reach()
				}
			}
			if !near {
				break
			}
		}
		for _, turn := range turns {
			path := orb.LineString(cell.Ring()).Clone()
			for j := range path {
				path[j][0] += turn
			}
			if b := path.Bound(); b.Max[0] > -0.01 && b.Min[0] < 1.01 {
				r.list[i].addChains(path, border)
			}
		}
	}
	return r, nil
}
