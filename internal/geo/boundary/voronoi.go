package boundary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// Distances in widths of the world.
const (
	// maxSiteDistance is how far outside the world a site may be.
	maxSiteDistance = 1e6
	// copyMargin is how near the world a copy of a cell must come to be kept, since its outline may ink the edge.
	copyMargin = 0.01
)

// Voronoi returns a region for each of some points in data coordinates: the places that are nearer to it, on the
// screen, than to any other.
func Voronoi(points [][2]float64, grid dtile.Grid) (*Regions, error) {
	sites, err := projectSites(points, grid)
	if err != nil {
		return nil, err
	}
	// A map repeats, so each site and each cell is also there one turn of the world to the west and to the east.
	turns := []float64{-1, 0, 1}
	if grid.Plane {
		turns = []float64{0}
	}
	var rivals []space.WorldPoint
	for _, site := range sites {
		for _, turn := range turns {
			rivals = append(rivals, space.WorldPoint{site[0] + turn, site[1]})
		}
	}
	slices.SortFunc(rivals, compareX)

	r := &Regions{grid: grid, list: make([]region, len(sites))}
	for i, site := range sites {
		ring := voronoiCell(site, rivals).Ring()
		for _, turn := range turns {
			path := movedEast(ring, turn)
			bound := path.Bound()
			if bound.Max[0] > -copyMargin && bound.Min[0] < 1+copyMargin {
				r.list[i].addPath(path, border)
			}
		}
	}
	return r, nil
}

// projectSites returns points in the unit world. On a map it brings each one round to within the world.
func projectSites(points [][2]float64, grid dtile.Grid) ([]space.WorldPoint, error) {
	const outside = "rebin.points[%d]: %v is far outside the world; the order is x or longitude first"
	sites := make([]space.WorldPoint, len(points))
	for i, p := range points {
		u, v := grid.Project(p[0], p[1])
		offGlobe := !grid.Plane && (math.Abs(p[0]) > fullTurn || math.Abs(p[1]) > 90)
		if offGlobe || max(math.Abs(u), math.Abs(v)) > maxSiteDistance {
			return nil, fmt.Errorf(outside, i, p)
		}
		if !grid.Plane {
			u -= math.Floor(u)
		}
		sites[i] = space.WorldPoint{u, v}
	}
	return sites, nil
}

func compareX(a, b space.WorldPoint) int { return cmp.Compare(a[0], b[0]) }

// voronoiCell returns the cell of a site among rivals that are sorted by x. It starts with a box well beyond the
// world, and goes out from the site both ways along x until the rivals are too far away to take anything.
func voronoiCell(site space.WorldPoint, rivals []space.WorldPoint) *VoronoiCell[space.WorldPoint] {
	cell := NewVoronoiCell(site, world.Extend(site).Pad(1).Corners())
	reach := cell.reach()
	// tryRival clips the cell by rival i if it is near enough. It returns false if neither it nor any beyond it can be.
	tryRival := func(i int) bool {
		if i < 0 || i >= len(rivals) || math.Abs(rivals[i][0]-site[0]) > reach {
			return false
		}
		if math.Abs(rivals[i][1]-site[1]) <= reach {
			cell.Clip(rivals[i])
			reach = cell.reach()
		}
		return true
	}
	start, _ := slices.BinarySearchFunc(rivals, site, compareX)
	for step := 0; ; step++ {
		moreWest := tryRival(start - 1 - step)
		moreEast := tryRival(start + step)
		if !moreWest && !moreEast {
			return cell
		}
	}
}

// movedEast returns a copy of a ring, moved by whole turns of the world.
func movedEast(ring space.WorldPath, turns float64) space.WorldPath {
	moved := make(space.WorldPath, len(ring))
	for i, p := range ring {
		moved[i] = space.WorldPoint{p[0] + turns, p[1]}
	}
	return moved
}

// A VoronoiCell is the convex part of a box that is nearer to a site than to the rivals that have clipped it. It
// works in any one unit, whose points are of type P.
type VoronoiCell[P ~[2]float64] struct {
	site    P
	corners []P
	scratch []P // for the next corners
}

// NewVoronoiCell returns the cell of a site that has no rivals yet: a box, given by its corners.
func NewVoronoiCell[P ~[2]float64](site P, box [4]P) *VoronoiCell[P] {
	const ampleCorners = 12 // A cell has six on average.
	return &VoronoiCell[P]{site: site, corners: box[:], scratch: make([]P, 0, ampleCorners)}
}

// Clip gives up the part of the cell that is nearer to a rival, by cutting it along the line midway between the
// two. A rival at the site itself takes nothing.
func (c *VoronoiCell[P]) Clip(rival P) {
	dx, dy := rival[0]-c.site[0], rival[1]-c.site[1]
	// beyond is in proportion to a point's distance from that line, and is positive on the rival's side.
	beyond := func(p P) float64 { return (p[0]-c.site[0]-dx/2)*dx + (p[1]-c.site[1]-dy/2)*dy }

	kept := c.scratch[:0]
	for i, p := range c.corners {
		q := c.corners[(i+1)%len(c.corners)]
		pBeyond, qBeyond := beyond(p), beyond(q)
		if pBeyond <= 0 {
			kept = append(kept, p)
		}
		crossesLine := (pBeyond < 0 && qBeyond > 0) || (pBeyond > 0 && qBeyond < 0)
		if crossesLine {
			along := pBeyond / (pBeyond - qBeyond)
			kept = append(kept, P{p[0] + along*(q[0]-p[0]), p[1] + along*(q[1]-p[1])})
		}
	}
	c.scratch = c.corners
	c.corners = kept
}

// Ring returns the cell's closed outline. It is valid until the next Clip.
func (c *VoronoiCell[P]) Ring() []P { return append(c.corners, c.corners[0]) }

// reach returns the distance beyond which no rival can take anything: twice the distance to the farthest corner.
func (c *VoronoiCell[P]) reach() float64 {
	var farthest float64
	for _, p := range c.corners {
		farthest = max(farthest, math.Hypot(p[0]-c.site[0], p[1]-c.site[1]))
	}
	return 2 * farthest
}
