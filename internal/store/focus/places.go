package focus

import (
	"cmp"
	"image"
	"maps"
	"math"
	"slices"
)

// A place is an occupied pixel of some zoom.
type place struct {
	square image.Rectangle // its finest pixels
	weight uint64
}

// places are all of one zoom. Their methods need at least one.
type places []place

// between returns the rectangle from one weighted quantile to another, along each axis.
func (ps places) between(low, high float64) image.Rectangle {
	columns := ps.marginal(func(p image.Point) int { return p.X })
	rows := ps.marginal(func(p image.Point) int { return p.Y })
	first := image.Pt(columns.quantile(low), rows.quantile(low))
	last := image.Pt(columns.quantile(high), rows.quantile(high))
	return image.Rectangle{Min: first, Max: last.Add(ps[0].square.Size())}
}

// fenced returns the least rectangle round the places that meet a fence, and the weight of the others.
func (ps places) fenced(fence image.Rectangle) (bound image.Rectangle, outside float64) {
	for _, p := range ps {
		if p.square.Overlaps(fence) {
			bound = bound.Union(p.square)
		} else {
			outside += float64(p.weight)
		}
	}
	return bound, outside
}

// widestGap returns where the widest run of empty columns between the places starts and ends.
func (ps places) widestGap() (start, end int) {
	columns := ps.marginal(func(p image.Point) int { return p.X }).coordinates
	side := ps[0].square.Dx()
	for i := 1; i < len(columns); i++ {
		if columns[i]-columns[i-1]-side > end-start {
			start = columns[i-1] + side
			end = columns[i]
		}
	}
	return start, end
}

func (ps places) nearest(to image.Point) place {
	distance := func(p place) float64 {
		offset := p.square.Min.Sub(to)
		return math.Hypot(float64(offset.X), float64(offset.Y))
	}
	return slices.MinFunc(ps, func(a, b place) int { return cmp.Compare(distance(a), distance(b)) })
}

func (ps places) heaviest() place {
	return slices.MaxFunc(ps, func(a, b place) int { return cmp.Compare(a.weight, b.weight) })
}

// A marginal is the distribution of the weights of some places along one axis.
type marginal struct {
	coordinates []int          // the occupied ones, sorted
	sums        map[int]uint64 // by coordinate
	total       uint64
}

func (ps places) marginal(axis func(image.Point) int) marginal {
	m := marginal{sums: map[int]uint64{}}
	for _, p := range ps {
		m.sums[axis(p.square.Min)] += p.weight
		m.total += p.weight
	}
	m.coordinates = slices.Sorted(maps.Keys(m.sums))
	return m
}

// quantile returns the first coordinate by which a share of the total has been reached.
func (m marginal) quantile(share float64) int {
	var reached uint64
	for _, coordinate := range m.coordinates {
		reached += m.sums[coordinate]
		if float64(reached) >= share*float64(m.total) {
			return coordinate
		}
	}
	return m.coordinates[len(m.coordinates)-1]
}
