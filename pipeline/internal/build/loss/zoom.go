package loss

import (
	"container/heap"
	"math"

	"github.com/densitile/densitile/internal/store/cell"
)

// A Zoom measures the pixels of one zoom. It is given far finer cells in Morton
// order, so it holds only one pixel, and the flows into those still to come.
type Zoom struct {
	meter
	depth   int
	at      cell.Pos
	pixel   tally
	waiting crossings
	counts  Counts
}

// NewZoom takes the size of a pixel, and how many zooms finer the cells are.
func NewZoom(size [2]float64, depth int) *Zoom { return &Zoom{meter: meter{size: size}, depth: depth} }

// Add takes the next cell.
func (z *Zoom) Add(pos cell.Pos, weight float64) {
	if at := pos.Out(z.depth); at != z.at {
		z.leave()
		z.at = at
	}
	// Rounding puts a point that is in the cell beside a pixel's centre on it.
	const parts = 1024
	p, width := pos.Point(), 1<<z.depth
	offset := func(v int) float64 {
		return math.Round((float64(v&(width-1))+0.5)/float64(width)*parts)/parts - 0.5
	}
	z.add(&z.pixel, offset(p.X), offset(p.Y), weight)
}

// leave settles the current pixel with the neighbours before it.
func (z *Zoom) leave() {
	if z.pixel.count == 0 {
		return
	}
	z.counts.Add(z.pixel.count)
	for len(z.waiting) > 0 && z.waiting[0].to <= z.at {
		if c := z.waiting[0]; c.to == z.at {
			z.swap(c.flow, z.pixel.moved[8-c.step])
		}
		heap.Pop(&z.waiting)
	}
	for i := range z.pixel.moved {
		if f := z.pixel.moved[i]; f.count > 0 {
			p := z.at.Point().Add(steps[i])
			if to := cell.At(p.X, p.Y); p.X >= 0 && p.Y >= 0 && to > z.at {
				z.waiting = append(z.waiting, crossing{f, to, i})
				heap.Fix(&z.waiting, len(z.waiting)-1)
			}
		}
	}
	z.pixel = tally{}
}

// Finish returns the losses and the pixels' counts. It ends the use of z.
func (z *Zoom) Finish() (Spatial, *Counts) {
	z.leave()
	return z.spatial(), &z.counts
}

// A crossing is a flow that took a step into a pixel.
type crossing struct {
	flow
	to   cell.Pos
	step int
}

// crossings is a heap by pixel. Its items are added and read in place, which spares boxing them.
type crossings []crossing

func (c crossings) Len() int           { return len(c) }
func (c crossings) Less(i, j int) bool { return c[i].to < c[j].to }
func (c crossings) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *crossings) Push(item any)     { *c = append(*c, item.(crossing)) }

func (c *crossings) Pop() any {
	*c = (*c)[:len(*c)-1]
	return nil
}
