package render

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/store"
)

// Bounds returns a box such that, at every zoom, the tiles that it touches
// hold all of the layer's ink. It does not wrap round the antimeridian.
func (l *Layer) Bounds() store.Box {
	meta := l.data.Meta()
	cells := cellBound(meta)
	world := orb.Bound{Max: orb.Point{1, 1}}
	all := cells
	for zoom := range grammar.MaxZoom + 1 {
		p := l.plans[l.style.At(zoom)]
		if p.spec.Background.A > 0 {
			all = world
		}
		all = reachTiles(all, cells, zoom, float64(p.reach(meta, zoom)))
		if p.regions != nil {
			all = reachTiles(all, p.regions.Bound(), zoom, float64(1+assemble.Margin(&p.spec.Compose)))
		}
		if p.stroke != nil {
			all = reachTiles(all, p.stroke.Bound(), zoom, p.spec.Stroke.LineWidth/2+1)
		}
	}
	if !meta.Grid.Plane && (all.Min[0] < 0 || all.Max[0] > 1) { // Ink spills onto the other side.
		all.Min[0], all.Max[0] = 0, 1
	}
	var box dtile.Box
	box.West, box.North = meta.Grid.Unproject(max(all.Min[0], 0), max(all.Min[1], 0))
	box.East, box.South = meta.Grid.Unproject(min(all.Max[0], 1), min(all.Max[1], 1))
	return box
}

// reach returns how many world pixels from a cell the layer may have ink, apart from its regions and strokes.
func (p *plan) reach(meta *dtile.Meta, zoom int) (pixels int) {
	if p.regions == nil {
		b := p.binning(meta, zoom)
		tiling, kernel := b.tiling(zoom)
		// A bin reaches as far beyond its centre as a cell may lie before it.
		pixels = 2*tiling.Reach() - kernel.Reach() + assemble.Margin(&p.spec.Compose) + 2
	}
	if p.spec.Compose.Mix == "sample" {
		pixels = int(p.spec.Compose.Radius) + 2
	}
	if contour := p.spec.Contour; contour != nil {
		b := p.contourBinning(meta, zoom)
		tiling, _ := b.tiling(zoom)
		pixels = max(pixels, tiling.Reach()+int(contour.LineWidth/2)+2)
	}
	return pixels
}

// reachTiles extends all over b, and just into each tile of a zoom that comes
// within a margin of b. Padding by the whole margin of a low zoom would take
// in half a continent.
func reachTiles(all, b orb.Bound, zoom int, margin float64) orb.Bound {
	tiles := math.Ldexp(1, zoom)
	const nudge = 1e-7
	padded := b.Pad(margin / dtile.TileSize / tiles)
	for axis := range b.Min {
		all.Min[axis] = min(all.Min[axis], b.Min[axis], math.Ceil(padded.Min[axis]*tiles)/tiles-nudge)
		all.Max[axis] = max(all.Max[axis], b.Max[axis], math.Floor(padded.Max[axis]*tiles)/tiles+nudge)
	}
	return all
}

// cellBound returns the part of the world that holds a dataset's cells.
func cellBound(meta *dtile.Meta) orb.Bound { return worldBound(meta.Grid.MaxZoom, meta.Bounds, 0) }

// narrowBound is cellBound, unless the cells lie within half the world across the antimeridian.
func narrowBound(data *dtile.File) (orb.Bound, error) {
	bound := cellBound(data.Meta())
	if data.Meta().Grid.Plane || bound.Max[0]-bound.Min[0] <= 0.5 {
		return bound, nil
	}
	cells, err := data.Read(nil, 0, world(0))
	east, west := 0, dtile.TileSize // the ends of the points in the western half, and in the eastern
	for _, c := range cells {
		if x := c.Pos.Point().X; x < dtile.TileSize/2 {
			east = max(east, x+1)
		} else {
			west = min(west, x)
		}
	}
	if west-east > dtile.TileSize/2 {
		bound.Min[0], bound.Max[0] = float64(west)/dtile.TileSize, 1+float64(east)/dtile.TileSize
	}
	return bound, err
}
