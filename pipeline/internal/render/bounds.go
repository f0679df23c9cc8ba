package render

import (
	"cmp"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// Bounds returns a box, in data coordinates, such that at every zoom the tiles
// that it touches hold all of the layer's ink. It does not wrap round the antimeridian.
func (l *Layer) Bounds() dtile.Box {
	cells := cellBound(l.data.Meta())
	inked := cells
	for zoom := range l.zooms {
		p := l.zooms[zoom].plan
		if p.spec.Background.A > 0 {
			inked = wholeWorld
		}
		inked = extendIntoTiles(inked, cells, zoom, float64(p.cellReach(zoom)))
		if regions := cmp.Or(p.regions, p.chosen); regions != nil {
			inked = extendIntoTiles(inked, regions.Bound(), zoom, float64(1+p.traits.Margin))
		}
		if p.stroke != nil {
			inked = extendIntoTiles(inked, p.stroke.Bound(), zoom, p.strokeReach())
		}
	}

	grid := l.grid()
	crossesAntimeridian := !grid.Plane && (inked.Min.X() < 0 || inked.Max.X() > 1)
	if crossesAntimeridian {
		inked.Min[0] = 0
		inked.Max[0] = 1
	}
	var box dtile.Box
	box.West, box.North = grid.Unproject(max(inked.Min.X(), 0), max(inked.Min.Y(), 0))
	box.East, box.South = grid.Unproject(min(inked.Max.X(), 1), min(inked.Max.Y(), 1))
	return box
}

// extendIntoTiles extends a bound over a source of ink, and just into each tile
// of a zoom that the ink reaches. Padding by the whole reach of a low zoom would
// take in half a continent. The reach is in world pixels.
func extendIntoTiles(bound, source space.WorldBound, zoom int, reach float64) space.WorldBound {
	const justInside = 1e-7
	tiles := math.Ldexp(1, zoom) // along a side of the world
	reached := source.Pad(reach / dtile.TileSize / tiles)
	for axis := range source.Min {
		endOfFirstTile := math.Ceil(reached.Min[axis]*tiles) / tiles
		startOfLastTile := math.Floor(reached.Max[axis]*tiles) / tiles
		bound.Min[axis] = min(bound.Min[axis], source.Min[axis], endOfFirstTile-justInside)
		bound.Max[axis] = max(bound.Max[axis], source.Max[axis], startOfLastTile+justInside)
	}
	return bound
}

// cellBound returns the part of the world that holds a dataset's cells.
func cellBound(meta *dtile.Meta) space.WorldBound {
	return worldBound(meta.Grid.MaxZoom, meta.Bounds, 0)
}
