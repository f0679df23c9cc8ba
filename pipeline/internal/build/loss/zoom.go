package loss

import (
	"container/heap"
	"math"

	"github.com/densitile/densitile/internal/store/cell"
)

// A Zoom measures the losses of the pixels of one zoom. It is given far finer cells in
// Morton order, in which the cells of a pixel come together. So it holds only the
// current pixel, and the flows into pixels that are still to come.
type Zoom struct {
	meter
	depth int // how many zooms finer the cells are

	pos     cell.Pos // of the current pixel
	pixel   tally
	waiting crossings
	counts  Counts
}

// NewZoom takes the width and height of a pixel, and how many zooms finer the cells are.
func NewZoom(pixelSize [2]float64, depth int) *Zoom {
	return &Zoom{meter: meter{binSize: pixelSize}, depth: depth}
}

// Add takes the next cell.
func (z *Zoom) Add(pos cell.Pos, weight float64) {
	pixelPos := pos.Out(z.depth)
	if pixelPos != z.pos {
		z.finishPixel()
		z.pos = pixelPos
	}
	p := pos.Point()
	z.add(&z.pixel, z.fromCentre(p.X), z.fromCentre(p.Y), weight)
}

// Finish returns the spatial losses and the pixels' counts. It ends the use of z.
func (z *Zoom) Finish() (Spatial, *Counts) {
	z.finishPixel()
	return z.spatial(), &z.counts
}

// fromCentre returns how far a cell's x or y is from the centre of its pixel, from -0.5 to 0.5.
//
// A pixel's centre is a corner of cells, so a point that is exactly there lands in a
// cell beside it. Rounding puts the point back, so that it loses nothing.
func (z *Zoom) fromCentre(coordinate int) float64 {
	const parts = 1024
	cellsAcross := 1 << z.depth
	fromEdge := (float64(coordinate&(cellsAcross-1)) + 0.5) / float64(cellsAcross)
	return math.Round(fromEdge*parts)/parts - 0.5
}

// finishPixel counts the current pixel, deals with its flows, and empties it.
func (z *Zoom) finishPixel() {
	if z.pixel.count == 0 {
		return
	}
	z.counts.Add(z.pixel.count)
	z.pairWithEarlierPixels()
	z.waitForLaterPixels()
	z.pixel = tally{}
}

// pairWithEarlierPixels pairs each flow into the current pixel with the flow that went
// the other way. It drops flows into pixels that have gone by with no points.
func (z *Zoom) pairWithEarlierPixels() {
	for len(z.waiting) > 0 && z.waiting[0].to <= z.pos {
		arrival := z.waiting[0]
		heap.Pop(&z.waiting)
		if arrival.to == z.pos {
			z.changeBack(arrival.flow, z.pixel.moved[arrival.direction.opposite()])
		}
	}
}

// waitForLaterPixels keeps the flows from the current pixel into those that are still to come.
func (z *Zoom) waitForLaterPixels() {
	for d := range direction(directions) {
		moved := z.pixel.moved[d]
		if moved.count == 0 {
			continue
		}
		neighbour := z.pos.Point().Add(d.offset())
		if neighbour.X < 0 || neighbour.Y < 0 {
			continue
		}
		to := cell.At(neighbour.X, neighbour.Y)
		if to > z.pos {
			z.waiting.add(crossing{flow: moved, to: to, direction: d})
		}
	}
}

// A crossing is a flow that went in some direction into a pixel.
type crossing struct {
	flow      flow
	to        cell.Pos
	direction direction
}

// crossings is a heap whose first item is the one into the earliest pixel. Passing an item
// as an interface would allocate, so add stands in for heap.Push, and Pop returns nothing.
type crossings []crossing

func (c *crossings) add(item crossing) {
	*c = append(*c, item)
	heap.Fix(c, len(*c)-1)
}

func (c crossings) Len() int           { return len(c) }
func (c crossings) Less(i, j int) bool { return c[i].to < c[j].to }
func (c crossings) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *crossings) Push(item any)     { *c = append(*c, item.(crossing)) }

func (c *crossings) Pop() any {
	*c = (*c)[:len(*c)-1]
	return nil
}
