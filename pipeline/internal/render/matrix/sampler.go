// Package matrix samples rows of several coordinates with one kd-tree, and draws them as a scatterplot
// matrix. It is section 5.3 of "A Recursive Subdivision Technique for Sampling Multi-class
// Scatterplots" (Chen et al., 2020). Unlike the rest of the wing, it is given rows and not a dataset.
package matrix

import (
	"context"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/sample/kdtree"
)

const (
	// MaxDimensions is the most columns of a matrix. They make 66 panels.
	MaxDimensions = 12
	// BytesPerRow is what a Sampler holds of each row.
	BytesPerRow = 24
)

// A Dimension is a column of coordinates, and the least and the greatest of them.
type Dimension struct {
	Name      string
	Axis      dtile.Axis
	Low, High float64
}

// A Sampler picks some of the rows that it is given. Their order makes no difference.
type Sampler struct {
	rulers  []ruler // one for each dimension
	classes *Classes
	rows    []row
}

// NewSampler reads the rows of some classes, twice.
func NewSampler(dimensions []Dimension, classes *Classes, rows Rows) *Sampler {
	s := &Sampler{rulers: newRulers(dimensions, rows, classes.rows), classes: classes, rows: make([]row, 0, classes.rows)}
	rows(s.add)
	return s
}

func (s *Sampler) add(id uint64, coordinates []float64, value int) {
	r := row{id: id, class: s.classes.ofValue[value]}
	for i, coordinate := range coordinates {
		r.cell[i] = s.rulers[i].cell(coordinate)
	}
	s.rows = append(s.rows, r)
}

// Pick returns the ids of size rows, or of fewer if the tree ends before that. It ends the use of s.
func (s *Sampler) Pick(ctx context.Context, size int) (map[uint64]bool, error) {
	ids := map[uint64]bool{}
	if len(s.rows) <= size {
		for _, r := range s.rows {
			ids[r.id] = true
		}
		return ids, nil
	}

	tree, err := s.grow(ctx, size)
	if err != nil {
		return nil, err
	}
	var leaves []leaf
	tree.Sample(len(s.classes.list), s.search(size), 1, func(dot kdtree.Dot) {
		b := dot.Region.(*box)
		leaves = append(leaves, leaf{box: b, dot: b.pick(dot.Class)})
	})
	restoreLostClasses(leaves, len(s.classes.list))
	for _, l := range leaves {
		ids[l.dot.id] = true
	}
	return ids, nil
}

// A leaf is a box of the finished tree, and the row that stands for it.
type leaf struct {
	box *box
	dot *row
}

// restoreLostClasses gives each class that has no dot the first leaf that holds it and whose own class has another.
func restoreLostClasses(leaves []leaf, classes int) {
	dots := make([]int, classes)
	for _, l := range leaves {
		dots[l.dot.class]++
	}
	for class := range dots {
		for i := 0; i < len(leaves) && dots[class] == 0; i++ {
			l := &leaves[i]
			if dot := l.box.pick(class); dot != nil && dots[l.dot.class] > 1 {
				dots[l.dot.class]--
				dots[class]++
				l.dot = dot
			}
		}
	}
}

// grow returns a tree of at most size leaves.
//
// The paper's tree ends when its densest leaves are single cells. In many dimensions
// most rows have a cell each, so here it is cut short, and the widest leaves split first.
func (s *Sampler) grow(ctx context.Context, size int) (*kdtree.Node, error) {
	const (
		// leadInMeanRatios is λ, as a share of the sampling ratio of the whole.
		leadInMeanRatios = 0.5
		// outlierShare of the leaves go to the widest boxes, whatever their sampling ratios.
		// It stands in for τ, since in many dimensions every box is mostly empty.
		outlierShare = 0.2
	)
	tree := kdtree.New(new(newBox(s.rows, len(s.rulers))))
	width := func(r kdtree.Region) float64 { return float64(r.(*box).width) }
	criteria := kdtree.Criteria{
		Lambda:   leadInMeanRatios * float64(size) / float64(len(s.rows)),
		IsSparse: func(kdtree.Region) bool { return false },
	}
	if err := tree.GrowTo(ctx, criteria, size-int(outlierShare*float64(size)), width); err != nil {
		return nil, err
	}
	criteria.Lambda = math.Inf(1)
	withOutliers := int(math.Ceil(float64(tree.Leaves()) / (1 - outlierShare)))
	return tree, tree.GrowTo(ctx, criteria, min(withOutliers, size), width)
}

// search is that of the built-in style, but it owes a class a dot only for as many rows as one dot would
// stand for if the class had the whole sample to itself. A cut through the tail of a large class would
// otherwise give it a dot in every box along the cut, and in a panel those add up to a false stripe.
func (s *Sampler) search(size int) kdtree.Search {
	search := kdtree.Search{Depth: 4, Gain: 0.2}
	for _, class := range s.classes.list {
		search.Least = append(search.Least, float64(class.Rows)/float64(size))
	}
	return search
}
