package loss

import (
	"cmp"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// mostBins bounds the memory of a Grid.
const mostBins = 250_000

// A Grid measures bins of any size, in data coordinates. Their intervals are
// open below and closed above (Equation 1). It is a point.Sink.
type Grid struct {
	meter
	origin, least [2]float64
	bins          map[image.Point]*tally
}

// NewGrid returns an empty one, for points whose least coordinates are known.
func NewGrid(size, origin, least [2]float64) *Grid {
	return &Grid{meter: meter{size: size}, origin: origin, least: least, bins: map[image.Point]*tally{}}
}

// Add bins points.
func (g *Grid) Add(batch point.Batch) error {
	for _, p := range batch.Points {
		x, dx := g.locate(0, p.X)
		y, dy := g.locate(1, p.Y)
		if max(math.Abs(x), math.Abs(y)) > math.MaxInt32 {
			return fmt.Errorf("the point %v, %v is billions of bins from the origin; give a larger --bin-size or a nearer --origin", p.X, p.Y)
		}
		at := image.Pt(int(x), int(y))
		if g.bins[at] == nil {
			if len(g.bins) == mostBins {
				return fmt.Errorf("the points fill more than the limit of %d bins; give a larger --bin-size", mostBins)
			}
			g.bins[at] = new(tally)
		}
		g.add(g.bins[at], dx, dy, p.Weight)
	}
	return nil
}

// locate returns the bin of a value, and how many bins it lies from that one's centre.
func (g *Grid) locate(axis int, v float64) (bin, offset float64) {
	const slack = 1e-9 // keeps 2.1 on its boundary when bins are 0.3 wide
	at := (v - g.origin[axis]) / g.size[axis]
	if bin = math.Ceil(at-slack) - 1; g.origin[axis] <= g.least[axis] {
		bin = max(bin, 0) // The first interval is closed.
	}
	return bin, at - bin - 0.5
}

// Finish returns the losses, the counts, and the centre and count of each
// occupied bin, by x and then y. It ends the use of g.
func (g *Grid) Finish() (_ Spatial, counts *Counts, bins [][3]float64) {
	centre := func(axis, bin int) float64 {
		return numfmt.Shortest(g.origin[axis]+(float64(bin)+0.5)*g.size[axis], g.size[axis]*1e-9)
	}
	counts = new(Counts)
	for _, at := range slices.SortedFunc(maps.Keys(g.bins), func(a, b image.Point) int { return cmp.Or(a.X-b.X, a.Y-b.Y) }) {
		t := g.bins[at]
		for i, step := range steps[:stay] {
			if other := g.bins[at.Add(step)]; other != nil {
				g.swap(t.moved[i], other.moved[8-i])
			}
		}
		counts.Add(t.count)
		bins = append(bins, [3]float64{centre(0, at.X), centre(1, at.Y), t.count})
	}
	return g.spatial(), counts, bins
}
