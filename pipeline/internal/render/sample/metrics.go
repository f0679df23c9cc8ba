package sample

import (
	"cmp"
	"image"
	"maps"
	"slices"
	"sort"
)

// regionWidth is that of the squares that the metrics compare, in pixels.
const regionWidth = 40

// Metrics are Equations 10 to 13 of the paper.
type Metrics struct {
	Size int `json:"size"`
	// PDDr is the weighted share of pairs of regions whose order of density is kept.
	PDDr float64 `json:"PDDr"`
	// PCDr is the weighted mean of each region's rank correlation of classes.
	PCDr float64 `json:"PCDr"`
	// ESRr is the share of occupied regions that are left empty.
	ESRr float64 `json:"ESRr"`
	// ECSr is the weighted mean number of classes that a region loses.
	ECSr float64 `json:"ECSr"`
}

// A Comparison holds the points and the dots of each class in each occupied region.
type Comparison struct {
	classes int
	regions map[image.Point]*region
}

type region struct {
	points, dots   []float64
	total, visible float64
}

// NewComparison returns an empty one.
func NewComparison(classes int) *Comparison { return &Comparison{classes, map[image.Point]*region{}} }

func (c *Comparison) at(pixel image.Point) *region {
	key := pixel.Div(regionWidth)
	if c.regions[key] == nil {
		c.regions[key] = &region{points: make([]float64, c.classes), dots: make([]float64, c.classes)}
	}
	return c.regions[key]
}

// AddPoints counts some of the data.
func (c *Comparison) AddPoints(pixel image.Point, class int, count float64) {
	r := c.at(pixel)
	r.points[class], r.total = r.points[class]+count, r.total+count
}

// AddDot counts one of the sample.
func (c *Comparison) AddDot(pixel image.Point, class int) {
	r := c.at(pixel)
	r.dots[class], r.visible = r.dots[class]+1, r.visible+1
}

// Metrics compares the sample with the data, over the occupied regions.
func (c *Comparison) Metrics() (m Metrics) {
	keys := slices.SortedFunc(maps.Keys(c.regions), func(a, b image.Point) int {
		return cmp.Or(cmp.Compare(c.regions[a].total, c.regions[b].total), a.Y-b.Y, a.X-b.X)
	})
	var total float64
	regions := make([]*region, len(keys))
	for i, key := range keys {
		r := c.regions[key]
		regions[i], total, m.Size = r, total+r.total, m.Size+int(r.visible)
		m.PCDr += r.total * spearman(r.points, r.dots)
		m.ECSr += r.total * float64(present(r.points)-present(r.dots))
		if r.visible == 0 {
			m.ESRr++
		}
	}
	m.PCDr, m.ECSr, m.ESRr, m.PDDr = m.PCDr/total, m.ECSr/total, m.ESRr/float64(len(regions)), 1
	if len(regions) > 1 {
		m.PDDr = orderKept(regions) / (total * float64(len(regions)-1))
	}
	return m
}

// orderKept adds up the counts of the pairs of regions whose order their dots
// keep. The regions are sorted by count. Those seen so far are tallied by their
// number of dots, which takes few values, so pairs need not be tried one by one.
func orderKept(regions []*region) (kept float64) {
	type tally struct{ regions, total float64 }
	var sizes []float64
	for _, r := range regions {
		sizes = append(sizes, r.visible)
	}
	slices.Sort(sizes)
	sizes = slices.Compact(sizes)
	lower := make([]tally, len(sizes))
	slot := func(r *region) int { return sort.SearchFloat64s(sizes, r.visible) }
	for len(regions) > 0 {
		n := 1
		for n < len(regions) && regions[n].total == regions[0].total {
			n++
		}
		ties := map[int]float64{}
		for _, r := range regions[:n] {
			for _, t := range lower[:slot(r)] {
				kept += t.total + t.regions*r.total
			}
			kept += ties[slot(r)] * 2 * r.total
			ties[slot(r)]++
		}
		for _, r := range regions[:n] {
			lower[slot(r)].regions++
			lower[slot(r)].total += r.total
		}
		regions = regions[n:]
	}
	return kept
}

// spearman gives tied values their mean rank.
func spearman(a, b []float64) float64 {
	rank := func(values []float64, v float64) (r float64) {
		for _, other := range values {
			r += float64(cmp.Compare(v, other)+1) / 2
		}
		return r
	}
	m, sum := float64(len(a)), 0.0
	for i := range a {
		d := rank(a, a[i]) - rank(b, b[i])
		sum += d * d
	}
	return 1 - 6*sum/max(m*(m*m-1), 1)
}
