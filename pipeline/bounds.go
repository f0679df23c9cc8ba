package pipeline

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// Bounds returns a box such that, at every zoom, the tiles that it touches
// hold all of the layer's ink. It does not wrap round the antimeridian.
func (l *Layer) Bounds() store.Box {
	meta := l.data.Meta()
	finest := float64(int(store.TileSize) << meta.Grid.MaxZoom)
	cells := orb.Bound{
		Min: orb.Point{float64(meta.Bounds.Min.X) / finest, float64(meta.Bounds.Min.Y) / finest},
		Max: orb.Point{float64(meta.Bounds.Max.X) / finest, float64(meta.Bounds.Max.Y) / finest},
	}
	world := orb.Bound{Max: orb.Point{1, 1}}
	all := cells
	for zoom := range styles.MaxZoom + 1 {
		p := l.plans[l.style.At(zoom)]
		if p.spec.Background.A > 0 {
			all = world
		}
		if p.totals == nil {
			tiling, _ := p.localTiling(meta.Grid, zoom, p.radii(meta, zoom))
			all = reachTiles(all, cells, zoom, 2*float64(tiling.Reach()+1))
		} else {
			all = reachTiles(all, p.regions.Bound(), zoom, 1)
		}
		if p.stroke != nil {
			all = reachTiles(all, p.stroke.Bound(), zoom, p.spec.Stroke.LineWidth/2+1)
		}
	}
	if !meta.Grid.Plane && (all.Min[0] < 0 || all.Max[0] > 1) { // Ink spills onto the other side.
		all.Min[0], all.Max[0] = 0, 1
	}
	var box store.Box
	box.West, box.North = meta.Grid.Unproject(max(all.Min[0], 0), max(all.Min[1], 0))
	box.East, box.South = meta.Grid.Unproject(min(all.Max[0], 1), min(all.Max[1], 1))
	return box
}

// reachTiles extends all over b, and just into each tile of a zoom that comes
// within a margin of b. Padding by the whole margin of a low zoom would take
// in half a continent.
func reachTiles(all, b orb.Bound, zoom int, margin float64) orb.Bound {
	tiles := math.Ldexp(1, zoom)
	const nudge = 1e-7
	padded := b.Pad(margin / store.TileSize / tiles)
	for axis := range b.Min {
		all.Min[axis] = min(all.Min[axis], b.Min[axis], math.Ceil(padded.Min[axis]*tiles)/tiles-nudge)
		all.Max[axis] = max(all.Max[axis], b.Max[axis], math.Floor(padded.Max[axis]*tiles)/tiles+nudge)
	}
	return all
}
