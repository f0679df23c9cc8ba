package vectorize

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/internal/vector/polygon"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// SquareDepth is the base-2 logarithm of the width, in world pixels, of the squares that stand for pixels.
const SquareDepth = 2

// wholeUnits is the box within which a bin is given whole. Clients keep coordinates in 16 bits, so a larger one is cut.
var wholeUnits = tileUnits.Inset(-vector.Extent / 2)

// Local is the bins of a lattice or a quadtree.
type Local struct {
	Properties
	// Counts and Values have the same rebin.Polygonal bins. Values is read only if a value is shown.
	Counts, Values Reading
	// Drawn is the picture's bins. If it has no tiling, they are those of Counts.
	Drawn Reading
	// Finer is true if the picture's bins are smaller than the others, which are then squares.
	Finer bool
}

// A piece is a bin, or on a map one copy of it.
type piece struct {
	id  uint64
	bin int32
}

// Read implements Part.
func (l *Local) Read(t *Tile) error {
	var n tally
	if l.Value != nil {
		values, _ := t.polygons(l.Values)
		n.values = kept(values)
	}
	counts, shapes := t.polygons(l.Counts)
	n.counts = kept(counts)
	o := &outliner{tile: t, shapes: shapes, magnify: math.Ldexp(1, t.Zoom-l.Counts.Zoom)}
	o.builder.Box = cutUnits

	pieces := o.piecesInTile(&n)
	if len(pieces) == 0 {
		return nil
	}
	bins := make([]int32, len(pieces))
	for i, p := range pieces {
		bins[i] = p.bin
	}
	switch {
	case l.Fill == nil || l.Drawn.Tiling == nil:
		n.drawn = n.counts
	case l.Finer:
		n.drawn = l.meansOfFinerBins(o, bins, n.counts.Len)
	default:
		n.drawn, o.shapes = t.polygons(l.Drawn) // They have taken the memory of the shapes before them.
	}
	d, err := l.describe(&n, bins, t.Frame)
	if err != nil {
		return err
	}

	feature := vector.Feature{Layer: l.Layer}
	for start, end := 0, 0; start < len(pieces); start = end {
		feature.ID = pieces[start].id
		for end < len(pieces) && pieces[end].id == feature.ID {
			end++
		}
		if feature.Paths = o.rings(bins[start:end]); len(feature.Paths) > 0 {
			feature.Values = d.appendValues(feature.Values[:0], start, int(bins[start]))
			t.Add(&feature)
		}
	}
	return nil
}

// meansOfFinerBins returns, for some of a number of squares, the mean of the data vectors of the picture's inked pixels.
// A square's Cover grows with their number, so that a lone point is fainter than a crowd, and can still be seen.
// It takes only the middle of a wide square, which is one magnified cell, and so the same pixels in every tile.
func (l *Local) meansOfFinerBins(o *outliner, squares []int32, number int) *rebin.Bins {
	const width = 1 << SquareDepth
	middles := make([]image.Rectangle, len(squares))
	var window image.Rectangle
	for i, square := range squares {
		centre := o.pixels(o.shapes.Ring(int(square)).Bound().Center())
		middles[i] = image.Rect(0, 0, width, width).Add(image.Pt(int(centre.X())-width/2, int(centre.Y())-width/2))
		window = window.Union(middles[i])
	}

	fine := o.tile.bins(l.Drawn, window)
	means := &rebin.Bins{Classes: fine.Classes, Len: number, Values: make([]float64, number*fine.Classes)}
	means.Cover = make([]uint8, number)
	for i, square := range squares {
		inked := setMean(means.Vector(int(square)), fine, middles[i])
		means.Cover[square] = uint8(math.Round(math.MaxUint8 * math.Sqrt(inked/(width*width))))
	}
	return means
}

// setMean takes a vector of zeros, and returns how many of the pixels are inked.
func setMean(mean []float64, bins *rebin.Bins, pixels image.Rectangle) (inked float64) {
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		for _, bin := range bins.Row(y)[pixels.Min.X-bins.Rect.Min.X:][:pixels.Dx()] {
			if bin == 0 || bins.Empty(int(bin)) {
				continue
			}
			inked++
			for class, v := range bins.Vector(int(bin)) {
				mean[class] += v
			}
		}
	}
	for class := range mean {
		mean[class] /= max(inked, 1)
	}
	return inked
}

// An outliner turns the shapes of bins into rings in a tile.
type outliner struct {
	tile    *Tile
	shapes  rebin.Polygons
	magnify float64 // from the shapes' world pixels to the tile's

	// This memory is reused.
	builder polygon.Builder
	exact   []orb.Point
	whole   [1]vector.Path
}

func (o *outliner) pixels(p space.PixelPoint) space.PixelPoint {
	return space.PixelPoint{p.X() * o.magnify, p.Y() * o.magnify}
}

// piecesInTile returns the occupied bins whose bounds overlap the tile, in order of id.
func (o *outliner) piecesInTile(n *tally) []piece {
	const sliver = 1e-3 // in world pixels
	inside := space.BoundOf[space.Pixel](o.tile.Pixels).Pad(-sliver)
	var pieces []piece
	for bin := 1; bin < n.counts.Len; bin++ {
		if !n.occupied(bin) {
			continue
		}
		bound := o.shapes.Ring(bin).Bound()
		if inside.Intersects(space.PixelBound{Min: o.pixels(bound.Min), Max: o.pixels(bound.Max)}) {
			pieces = append(pieces, piece{id: o.shapes.ID(bin), bin: int32(bin)})
		}
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.bin, b.bin)) })
	return pieces
}

// rings returns the rings of the copies of one bin. They are valid until the next are asked for.
func (o *outliner) rings(copies []int32) []vector.Path {
	for _, bin := range copies {
		o.exact = o.exact[:0]
		for _, p := range o.shapes.Ring(int(bin)) {
			o.exact = append(o.exact, o.tile.units(o.pixels(p)))
		}
		if len(copies) == 1 && o.roundsWhole() {
			return o.whole[:]
		}
		o.builder.Add(o.exact)
	}
	return o.builder.Rings()
}

// roundsWhole rounds the exact ring, and reports whether that can be given as it is, as nearly all can.
func (o *outliner) roundsWhole() bool {
	ring := o.whole[0][:0]
	for _, exact := range o.exact[1:] {
		p := polygon.Round(exact)
		if !p.In(wholeUnits) {
			return false
		}
		ring = append(ring, p)
	}
	o.whole[0] = ring
	if polygon.IsConvex(ring) {
		return true
	}
	slices.Reverse(ring)
	return polygon.IsConvex(ring)
}
