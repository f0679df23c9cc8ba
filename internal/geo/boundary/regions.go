package boundary

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
)

// Regions are the features of a boundary file, in world coordinates: 0 to 1
// from west to east and from north to south. Edges are straight there, rings
// fill even-odd, and where regions overlap the first wins. Regions never
// change, and are safe for concurrent use.
type Regions struct {
	grid dtile.Grid
	list []region
}

type region struct {
	id         string
	properties jsontext.Value
	bound      orb.Bound
	chains     []chain

	// Found on first use:
	measured, anchored sync.Once
	share, ground      float64
	anchor             orb.Point
}

// chainEdges is the most edges in a chain. Short chains have tight bounds, so
// most of a large region is passed over by comparing those.
const chainEdges = 32

// A chain is a stretch of a ring or line.
type chain struct {
	points orb.LineString
	bound  orb.Bound
	role   role
}

func (c *chain) touches(box orb.Bound) bool {
	for i := range len(c.points) - 1 {
		if touches(c.points[i], c.points[i+1], box) {
			return true
		}
	}
	return false
}

type role uint8

const (
	fills  role = 1 << iota // bounds the inside
	drawn                   // is part of the outline
	border = fills | drawn
)

// New reads TopoJSON or GeoJSON. object names the TopoJSON object, and may be
// empty if there is only one.
func New(text []byte, object string, grid dtile.Grid) (*Regions, error) {
	features, err := parse(text, object)
	if err != nil {
		return nil, err
	}
	r := &Regions{grid: grid, list: make([]region, len(features))}
	for i, f := range features {
		r.list[i].id, r.list[i].properties = f.id, f.properties
		if err := r.list[i].lay(f, grid); err != nil {
			return nil, fmt.Errorf("region %d: %w", i, err)
		}
		features[i] = feature{}
	}
	if !r.has(border) {
		return nil, errors.New("it holds no polygons or lines")
	}
	return r, nil
}

// Len returns the number of regions.
func (r *Regions) Len() int { return len(r.list) }

// Footprint returns about the bytes that the regions take.
func (r *Regions) Footprint() (bytes int) {
	for i := range r.list {
		bytes += 200 + len(r.list[i].properties)
		for _, c := range r.list[i].chains {
			bytes += 64 + 16*len(c.points)
		}
	}
	return bytes
}

// Meets reports whether a box of the world has an outline in it, or lies in a region that filled is true of.
func (r *Regions) Meets(box orb.Bound, outlines bool, filled func(region int) bool) bool {
	for i := range r.list {
		g := &r.list[i]
		if !g.bound.Intersects(box) {
			continue
		}
		inked := filled != nil && filled(i)
		for c := range g.near(box, border) {
			if (inked || outlines && c.role&drawn != 0) && c.touches(box) {
				return true
			}
		}
		if inked && g.contains(box.Center()) {
			return true
		}
	}
	return false
}

// CheckArea refuses regions that are only lines.
func (r *Regions) CheckArea() error {
	if !r.has(fills) {
		return errors.New("it holds lines and no polygons, so no point can be in a region")
	}
	return nil
}

// A Region says which feature of a boundary file something lies in.
type Region struct {
	// Index is its place in the file, from 0. Ids may be missing or repeated.
	Index int    `json:"index"`
	ID    string `json:"id"`
	Name  string `json:"name"`
}

// Region describes one of the regions, named by a property; "" is the usual one.
func (r *Regions) Region(i int, property string) *Region {
	return &Region{i, r.list[i].id, r.name(i, property)}
}

func (r *Regions) has(wanted role) bool {
	for i := range r.list {
		if slices.ContainsFunc(r.list[i].chains, func(c chain) bool { return c.role&wanted != 0 }) {
			return true
		}
	}
	return false
}

// name returns a property of a region, by default "name", in any letter case.
func (r *Regions) name(i int, property string) string {
	var properties map[string]jsontext.Value
	_ = json.Unmarshal(r.list[i].properties, &properties, lenient) // Without properties there is no name.
	property = cmp.Or(property, "name")
	if value, ok := properties[property]; ok {
		return scalar(value)
	}
	for _, key := range slices.Sorted(maps.Keys(properties)) {
		if strings.EqualFold(key, property) {
			return scalar(properties[key])
		}
	}
	return ""
}

// Bound returns the part of the world that the regions cover.
func (r *Regions) Bound() orb.Bound {
	world := orb.Bound{Max: orb.Point{1, 1}}
	all := orb.Bound{Min: world.Max}
	for i := range r.list {
		for c := range r.list[i].near(world, border) {
			for axis := range all.Min {
				all.Min[axis] = min(all.Min[axis], max(c.bound.Min[axis], 0))
				all.Max[axis] = max(all.Max[axis], min(c.bound.Max[axis], 1))
			}
		}
	}
	return all
}

// Outlines yields the stretches of outline that come near a rectangle of
// pixels, in a world that is size pixels wide. Each is in pixels, and valid
// until the next.
func (r *Regions) Outlines(pixels orb.Bound, size float64) iter.Seq[[]orb.Point] {
	part := Shrunk(pixels, size)
	return func(yield func([]orb.Point) bool) {
		points := make([]orb.Point, 0, chainEdges+1)
		for i := range r.list {
			for c := range r.list[i].near(part, drawn) {
				points = points[:0]
				for _, p := range c.points {
					points = append(points, orb.Point{p[0] * size, p[1] * size})
				}
				if !yield(points) {
					return
				}
			}
		}
	}
}

// BoundOf returns a rectangle of pixels as a bound, still in pixels.
func BoundOf(r image.Rectangle) orb.Bound {
	return orb.Bound{Min: orb.Point{float64(r.Min.X), float64(r.Min.Y)}, Max: orb.Point{float64(r.Max.X), float64(r.Max.Y)}}
}

// Shrunk turns pixels into world coordinates, in a world that is size pixels wide.
func Shrunk(pixels orb.Bound, size float64) orb.Bound {
	return orb.Bound{
		Min: orb.Point{pixels.Min[0] / size, pixels.Min[1] / size},
		Max: orb.Point{pixels.Max[0] / size, pixels.Max[1] / size},
	}
}

// Locate returns the region at a place in the world, or None.
func (r *Regions) Locate(p orb.Point) int {
	for i := range r.list {
		if r.list[i].bound.Contains(p) && r.list[i].contains(p) {
			return i
		}
	}
	return None
}

// near yields the chains with a role whose bounds meet b.
func (g *region) near(b orb.Bound, wanted role) iter.Seq[*chain] {
	return func(yield func(*chain) bool) {
		if !g.bound.Intersects(b) {
			return
		}
		for i := range g.chains {
			if c := &g.chains[i]; c.role&wanted != 0 && c.bound.Intersects(b) && !yield(c) {
				return
			}
		}
	}
}

// contains reports whether an odd number of edges cross the row of p at or before it.
func (g *region) contains(p orb.Point) (inside bool) {
	for c := range g.near(orb.Bound{Min: orb.Point{math.Inf(-1), p[1]}, Max: p}, fills) {
		for i := range len(c.points) - 1 {
			if top, bottom := downward(c.points[i], c.points[i+1]); top[1] <= p[1] && p[1] < bottom[1] && crossing(top, bottom, p[1]) <= p[0] {
				inside = !inside
			}
		}
	}
	return inside
}

// downward orders the ends of an edge, so that the two regions that share it
// compute the very same crossings.
func downward(a, b orb.Point) (top, bottom orb.Point) {
	if a[1] > b[1] {
		return b, a
	}
	return a, b
}

func crossing(top, bottom orb.Point, y float64) (x float64) {
	return top[0] + (y-top[1])/(bottom[1]-top[1])*(bottom[0]-top[0])
}
