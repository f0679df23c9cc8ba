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

const (
	// mostBins bounds the memory of a Grid.
	mostBins = 250_000
	// floatNoise, in bins, is the error that is put down to floating point. It keeps
	// 2.1 on its boundary when bins are 0.3 wide.
	floatNoise = 1e-9
)

// A Grid measures the losses of bins of any size, in data coordinates. It holds every
// occupied bin, so points may come in any order. It is a point.Sink.
type Grid struct {
	meter
	x, y axis
	bins map[image.Point]*tally
}

// NewGrid returns an empty grid with a corner at origin. least is the least x and y of the points to come.
func NewGrid(binSize, origin, least [2]float64, units Units) *Grid {
	return &Grid{
		meter: meter{binSize: units.Of(binSize)},
		x:     axis{origin: origin[0], width: binSize[0], closedAtOrigin: origin[0] <= least[0]},
		y:     axis{origin: origin[1], width: binSize[1], closedAtOrigin: origin[1] <= least[1]},
		bins:  map[image.Point]*tally{},
	}
}

// Add bins points.
func (g *Grid) Add(batch point.Batch) error {
	for _, p := range batch.Points {
		column, dx := g.x.locate(p.X)
		row, dy := g.y.locate(p.Y)
		if max(math.Abs(column), math.Abs(row)) > math.MaxInt32 {
			return fmt.Errorf("the point %v, %v is billions of bins from the origin; "+
				"give a larger --bin-size or a nearer --origin", p.X, p.Y)
		}
		bin, err := g.binAt(image.Pt(int(column), int(row)))
		if err != nil {
			return err
		}
		g.add(bin, dx, dy, p.Weight)
	}
	return nil
}

// binAt returns a bin's tally, which it makes on first use.
func (g *Grid) binAt(at image.Point) (*tally, error) {
	if bin, ok := g.bins[at]; ok {
		return bin, nil
	}
	if len(g.bins) == mostBins {
		return nil, fmt.Errorf("the points fill more than the limit of %d bins; give a larger --bin-size", mostBins)
	}
	bin := new(tally)
	g.bins[at] = bin
	return bin, nil
}

// Finish returns the spatial losses, the bins' counts, and each occupied bin as the x and
// y of its centre and its count, by x and then y. It ends the use of g.
func (g *Grid) Finish() (spatial Spatial, counts *Counts, occupied [][3]float64) {
	byXThenY := func(a, b image.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
	counts = new(Counts)
	for _, at := range slices.SortedFunc(maps.Keys(g.bins), byXThenY) {
		bin := g.bins[at]
		for d := range stay { // Half the directions reach each pair of neighbours once.
			if neighbour, ok := g.bins[at.Add(d.offset())]; ok {
				g.changeBack(bin.moved[d], neighbour.moved[d.opposite()])
			}
		}
		counts.Add(bin.count)
		occupied = append(occupied, [3]float64{g.x.centre(at.X), g.y.centre(at.Y), bin.count})
	}
	return g.spatial(), counts, occupied
}

// An axis is cut into intervals that are open below and closed above (Equation 1).
type axis struct {
	origin, width float64
	// closedAtOrigin is true if no value lies below the origin. The first interval then includes it.
	closedAtOrigin bool
}

// locate returns the number of a value's interval, and how many widths the value is from its centre.
func (a axis) locate(v float64) (interval, fromCentre float64) {
	widths := (v - a.origin) / a.width
	interval = math.Ceil(widths-floatNoise) - 1
	if a.closedAtOrigin {
		interval = max(interval, 0)
	}
	return interval, widths - interval - 0.5
}

func (a axis) centre(interval int) float64 {
	return numfmt.Shortest(a.origin+(float64(interval)+0.5)*a.width, a.width*floatNoise)
}
