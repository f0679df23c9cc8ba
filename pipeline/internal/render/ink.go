package render

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// edgeReach is how many world pixels rounding, outlines and soft edges may add to the reach of ink.
const edgeReach = 2

// MayInk reports, without drawing, whether a rectangle of world pixels could
// have ink at a zoom. If not, it is transparent at every pixel ratio and in
// every frame. The rectangle may be as large as the world.
func (l *Layer) MayInk(ctx context.Context, zoom int, pixels image.Rectangle) (bool, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return false, err
	}
	p := l.zooms[zoom].plan
	if p.spec.Background.A > 0 {
		return true, nil
	}
	if p.stroke != nil && p.stroke.HasInk(worldBound(zoom, pixels, p.strokeReach()), true, nil) {
		return true, nil
	}
	if p.naming != nil {
		inked, err := l.labelsMayInk(ctx, zoom, pixels)
		if inked || err != nil {
			return inked, err
		}
	}
	if p.chosen != nil && p.chosen.HasInk(worldBound(zoom, pixels, edgeReach), true, nil) {
		return true, nil
	}
	if p.regions != nil {
		inked, err := p.regionsMayInk(ctx, zoom, pixels)
		if inked || err != nil {
			return inked, err
		}
	}
	reach := p.cellReach(zoom)
	if reach == 0 {
		return false, nil
	}
	return hasCells(l.data, zoom, pixels.Inset(-reach))
}

func (l *Layer) labelsMayInk(ctx context.Context, zoom int, pixels image.Rectangle) (bool, error) {
	labels, err := l.zooms[zoom].labels(ctx)
	if err != nil {
		return false, err
	}
	for shift := range buffer.WorldCopies(l.grid(), dtile.WorldSize(zoom), pixels) {
		if labels.MayInk(pixels.Sub(image.Pt(shift, 0))) {
			return true, nil
		}
	}
	return false, nil
}

// regionsMayInk reports whether a rectangle of world pixels is near the outline
// of a region, or near a region that has a value or a texture.
func (p *plan) regionsMayInk(ctx context.Context, zoom int, pixels image.Rectangle) (bool, error) {
	near := worldBound(zoom, pixels, float64(edgeReach+p.traits.Margin))
	outlined := p.spec.Rebin.Stroke.A > 0
	fillings := []lazy.Value[rebin.Totals]{p.drawnTotals}
	if p.texture != nil {
		fillings = append(fillings, p.texture.drawnTotals)
	}
	if p.formula != nil { // A region that has no value still has its counts, in a vector tile.
		fillings = append(fillings, p.countedTotals)
	}
	for _, filling := range fillings {
		totals, err := filling(ctx)
		if err != nil {
			return false, err
		}
		hasValue := func(region int) bool {
			return slices.ContainsFunc(totals.Vector(region), func(v float64) bool { return v > 0 })
		}
		if p.regions.HasInk(near, outlined, hasValue) {
			return true, nil
		}
	}
	return false, nil
}

// cellReach returns how many world pixels from a cell the layer may have ink,
// apart from its regions and strokes. It is 0 if there is no such ink.
func (p *plan) cellReach(zoom int) int {
	return max(p.assemblyReach(zoom), p.contourReach(zoom))
}

func (p *plan) assemblyReach(zoom int) int {
	if p.regions != nil {
		return 0
	}
	if p.traits.Unbinned {
		return p.traits.Margin + edgeReach
	}
	r := p.recipe(zoom)
	if p.drawsStrokes() {
		pen, _ := p.pen(r)
		return pen.Reach() + p.traits.Margin + edgeReach
	}
	kernel := r.kernel()
	// A tiling's reach is the kernel's, and then on to the centre of a bin. The bin extends as far again.
	binRadius := r.tiling(kernel).Reach() - kernel.Reach()
	return kernel.Reach() + 2*binRadius + p.traits.Margin + edgeReach
}

func (p *plan) contourReach(zoom int) int {
	if p.spec.Contour == nil {
		return 0
	}
	r := p.contourRecipe(zoom)
	return r.tiling(r.kernel()).Reach() + int(p.spec.Contour.LineWidth/2) + edgeReach
}

// strokeReach returns how many world pixels from a boundary its stroke has ink.
func (p *plan) strokeReach() float64 { return p.spec.Stroke.LineWidth/2 + 1 }

// hasCells reports whether any cell lies under a rectangle of world pixels,
// which on a map may cross the antimeridian.
func hasCells(data *dtile.File, zoom int, pixels image.Rectangle) (bool, error) {
	grid := data.Meta().Grid
	for shift := range buffer.WorldCopies(grid, dtile.WorldSize(zoom), pixels) {
		finest := dtile.Cover(pixels.Sub(image.Pt(shift, 0)), zoom-grid.MaxZoom)
		found, err := data.Occupied(finest)
		if found || err != nil {
			return found, err
		}
	}
	return false, nil
}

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
		if p.naming != nil {
			for _, named := range p.naming.extents {
				inked = extendIntoTiles(inked, named.WorldBound, zoom, named.Reach)
			}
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
