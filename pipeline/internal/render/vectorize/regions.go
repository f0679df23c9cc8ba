package vectorize

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/internal/vector/polygon"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// Regions is the bins of a boundary file.
type Regions struct {
	Properties
	// Counts has the sum of each class. Drawn is what the picture shows: the buffers of the value, if there is one.
	Counts, Drawn *rebin.Totals
	// Name is the property that names a region, or "" for the one that was found.
	Name string
}

// Read implements Part. Where regions overlap the first has the rows, and so is added last, on top.
func (r *Regions) Read(t *Tile) error {
	n := tally{counts: asBins(r.Counts), drawn: asBins(r.Drawn)}
	if r.Value != nil {
		n.values = n.drawn
	}
	regions := r.Counts.Regions
	c := &cutter{tile: t, regions: regions, builder: polygon.Builder{Box: cutUnits}}
	var met []int32
	var shapes [][]vector.Path
	for region := regions.Len() - 1; region >= 0 && !t.abandoned(); region-- {
		if !n.occupied(region) {
			continue
		}
		if rings := c.rings(region); len(rings) > 0 {
			met = append(met, int32(region))
			shapes = append(shapes, rings)
		}
	}
	d, err := r.describe(&n, met, t.Frame)
	if err != nil {
		return err
	}

	feature := vector.Feature{Layer: r.Layer}
	for i, index := range met {
		region := regions.Region(int(index), r.Name)
		feature.ID = uint64(1 + index)
		feature.Paths = shapes[i]
		feature.Values = d.appendValues(feature.Values[:0], i, region.Index)
		feature.Values = append(feature.Values, vector.Text(region.ID), vector.Text(region.Name))
		t.Add(&feature)
	}
	return nil
}

// asBins numbers the regions from 0, as the totals do.
func asBins(totals *rebin.Totals) *rebin.Bins {
	return &rebin.Bins{Classes: totals.Classes, Values: totals.Values, Len: totals.Regions.Len()}
}

// A cutter cuts regions to a tile.
type cutter struct {
	tile    *Tile
	regions *boundary.Regions
	builder polygon.Builder
	stretch []orb.Point
}

// rings returns what a region has in the tile. One that is too small to have any area there is given a square of one unit,
// so that its numbers are not lost.
func (c *cutter) rings(region int) []vector.Path {
	worldSize := math.Ldexp(dtile.TileSize, c.tile.Zoom)
	box := space.ToWorld(space.BoundOf[space.Pixel](c.tile.Pixels).Pad(overhang), worldSize)
	var speck []vector.Path
	for path := range c.regions.Enclosure(region, box) {
		c.stretch = c.stretch[:0]
		for _, p := range path {
			exact := c.tile.units(space.PixelPoint{p.X() * worldSize, p.Y() * worldSize})
			c.stretch = append(c.stretch, exact)
			if speck == nil {
				speck = speckAt(exact)
			}
		}
		c.builder.Add(c.stretch)
	}
	if rings := c.builder.Rings(); len(rings) > 0 {
		return rings
	}
	return speck
}

// speckAt returns the unit square that holds a point, or nil if that is beyond the tile.
func speckAt(exact orb.Point) []vector.Path {
	if min(exact[0], exact[1]) < 0 || max(exact[0], exact[1]) >= vector.Extent {
		return nil
	}
	p := image.Pt(int(exact[0]), int(exact[1]))
	return []vector.Path{{p, p.Add(image.Pt(1, 0)), p.Add(image.Pt(1, 1)), p.Add(image.Pt(0, 1))}}
}
