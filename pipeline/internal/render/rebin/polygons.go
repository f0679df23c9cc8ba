package rebin

import (
	"image"
	"math/bits"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A Polygonal tiling can give its bins as polygons, in place of pixels.
type Polygonal interface {
	Tiling
	// Polygons is Bins without Of or Shapes, and with the bins' geometry. How it numbers the bins
	// depends on the window, and not on the spots, the kernel or the aggregation.
	Polygons(scratch *Scratch, spots buffer.Spots, window image.Rectangle) (*Bins, Polygons)
}

// Polygons are the geometry of a window's bins, which are convex.
type Polygons interface {
	// Ring returns the closed ring round a bin. It is valid until the next is asked for.
	Ring(bin int) space.PixelPath
	// ID returns a number from 1 to below 2^53, which a bin has in every window and every copy of the world.
	ID(bin int) uint64
}

// gridID numbers the places of a grid, row by row. Only if the grid has more than a float64 can count, as it does at the
// deepest zooms, do the numbers come round again.
func gridID(place image.Point, columns int) uint64 {
	const prime = 1<<53 - 111
	high, low := bits.Mul64(uint64(place.Y), uint64(columns))
	return 1 + (bits.Rem64(high, low, prime)+uint64(place.X))%prime
}

// Polygons implements Polygonal.
func (l *Lattice) Polygons(scratch *Scratch, spots buffer.Spots, window image.Rectangle) (*Bins, Polygons) {
	t := newTable(scratch, l.Shape, l.keysToDraw(window), l.Classes)
	l.aggregate(&lookup{table: t, scratch: scratch}, spots)
	world := dtile.WorldPixels(l.Zoom)
	return &t.Bins, latticePolygons{table: t, allKeys: l.keysToDraw(world), period: l.Shape.Period()}
}

type latticePolygons struct {
	table   *table
	allKeys image.Rectangle
	period  int
}

func (p latticePolygons) Ring(bin int) space.PixelPath { return p.table.pixelOutline(bin) }

func (p latticePolygons) ID(bin int) uint64 {
	place := p.table.key(bin).Sub(p.allKeys.Min)
	if p.period > 0 {
		place.X %= p.period
	}
	return gridID(place, p.allKeys.Dx())
}

// Polygons implements Polygonal.
func (q *Quadtree) Polygons(scratch *Scratch, spots buffer.Spots, window image.Rectangle) (*Bins, Polygons) {
	leaves := q.split(scratch, q.Zoom, q.roots(window))
	bins, _ := q.aggregate(scratch, leaves, spots)
	return bins, &leafPolygons{leaves: leaves, worldSize: q.worldSize()}
}

type leafPolygons struct {
	*leaves
	worldSize int
	ring      [5]space.PixelPoint
}

func (p *leafPolygons) Ring(bin int) space.PixelPath {
	corners := space.BoundOf[space.Pixel](p.squares[bin]).Corners()
	return append(append(p.ring[:0], corners[:]...), corners[0])
}

// ID numbers a square by its first grain.
func (p *leafPolygons) ID(bin int) uint64 {
	return gridID(p.squares[bin].Min.Div(1<<p.grainDepth), p.worldSize>>p.grainDepth)
}
