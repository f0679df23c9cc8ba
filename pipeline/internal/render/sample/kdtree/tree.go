// Package kdtree is section 4 of "A Recursive Subdivision Technique for Sampling Multi-class
// Scatterplots" (Chen et al., 2020), in any number of dimensions. It divides some points until
// there is a leaf for each dot of the sample, and then gives each leaf a class.
//
// It knows no geometry: a Region says how it is cut.
package kdtree

import (
	"cmp"
	"context"
	"slices"

	"github.com/densitile/densitile/internal/gate"
)

// A Region is a part of a grid that has at least one occupied cell.
type Region interface {
	// Total returns the sum of its points' weights: the paper's Dsum.
	Total() float64
	// AddCounts adds the weight of each point to the count of the point's class.
	AddCounts(counts []float64)
	// IsMixed reports whether it has points of several classes.
	IsMixed() bool
	// CanSplit reports whether it has several occupied cells.
	CanSplit() bool
	// Split is SplitNode of Algorithm 1. It is called at most once, and only if CanSplit.
	Split() (left, right Region)
}

// A Node is the root of a kd-tree, or of a part of one. Each leaf gives one dot.
type Node struct {
	region Region
	total  float64

	parent      *Node
	left, right *Node // nil for a leaf
	leaves      int   // in the subtree: the paper's Nleaf
	// final is true if no leaf of the subtree can split, so that a pass can skip it.
	final bool

	classCounts []float64 // nil until assigner.counts needs it
	class       int       // the class of a leaf's dot, or AnyClass
}

// New returns a tree of one leaf.
func New(region Region) *Node { return new(leafOf(region, nil)) }

func leafOf(region Region, parent *Node) Node {
	return Node{
		region: region,
		total:  region.Total(),
		parent: parent,
		leaves: 1,
		final:  !region.CanSplit(),
		class:  AnyClass,
	}
}

// Leaves returns the number of leaves, which is the size of the sample.
func (n *Node) Leaves() int { return n.leaves }

// Criteria say which leaves are due to split.
type Criteria struct {
	// Lambda is λ of Equation 7: how far a node's sampling ratio may get ahead of its sibling's.
	Lambda float64
	// IsSparse is Equation 8. A sparse leaf may hold outliers, and splits whatever its sampling ratio.
	IsSparse func(Region) bool
}

// Grow is Algorithm 1. It splits all the leaves that are due, again and again, until none is.
func (n *Node) Grow(ctx context.Context, criteria Criteria) error {
	return n.grow(ctx, criteria, func(due []*Node) []*Node { return due })
}

// GrowTo is Algorithm 1 cut short at a number of leaves. So that the leaves are well spent
// wherever it stops, each pass splits only the most urgent of those that are due.
func (n *Node) GrowTo(ctx context.Context, criteria Criteria, leaves int, urgency func(Region) float64) error {
	const dueForEachSplit = 8
	return n.grow(ctx, criteria, func(due []*Node) []*Node {
		slices.SortStableFunc(due, func(a, b *Node) int { return cmp.Compare(urgency(b.region), urgency(a.region)) })
		room := max(leaves-n.leaves, 0)
		return due[:min(len(due), 1+len(due)/dueForEachSplit, room)]
	})
}

// grow makes passes over the tree. In each, choose picks those of the due leaves that split.
func (n *Node) grow(ctx context.Context, criteria Criteria, choose func(due []*Node) []*Node) error {
	var due []*Node
	for {
		due = choose(n.appendDue(due[:0], true, criteria))
		if len(due) == 0 {
			return nil
		}
		for _, leaf := range due {
			leaf.split()
			for above := leaf; above != nil; above = above.parent {
				above.updateFromChildren()
			}
		}
		if err := gate.Pause(ctx); err != nil {
			return err
		}
	}
}

// appendDue is DivideTree of Algorithm 1. A leaf is due to split if it is sparse, or if every ancestor suggests it.
func (n *Node) appendDue(due []*Node, suggested bool, criteria Criteria) []*Node {
	if n.final {
		return due
	}
	if n.isLeaf() {
		if suggested || criteria.IsSparse(n.region) {
			due = append(due, n)
		}
		return due
	}
	// Equation 7: a child whose sampling ratio is lambda ahead of its sibling's must wait.
	leftLead := n.left.samplingRatio() - n.right.samplingRatio()
	due = n.left.appendDue(due, suggested && leftLead < criteria.Lambda, criteria)
	return n.right.appendDue(due, suggested && -leftLead < criteria.Lambda, criteria)
}

// GrowWhile takes the place of Algorithm 1 where each region can tell alone whether it is to split.
// The tree must be one leaf.
func (n *Node) GrowWhile(isDue func(Region) bool) {
	if n.final || !isDue(n.region) {
		return
	}
	n.split()
	n.left.GrowWhile(isDue)
	n.right.GrowWhile(isDue)
	n.updateFromChildren()
}

// samplingRatio is α of Equation 5: the node's dots for each of its points.
func (n *Node) samplingRatio() float64 { return float64(n.leaves) / n.total }

func (n *Node) split() {
	left, right := n.region.Split()
	children := &[2]Node{leafOf(left, n), leafOf(right, n)}
	n.left = &children[0]
	n.right = &children[1]
}

func (n *Node) updateFromChildren() {
	n.leaves = n.left.leaves + n.right.leaves
	n.final = n.left.final && n.right.final
}

func (n *Node) isLeaf() bool { return n.left == nil }

// eachLeaf visits the leaves of a subtree, from left to right.
func (n *Node) eachLeaf(visit func(*Node)) {
	if n.isLeaf() {
		visit(n)
		return
	}
	n.left.eachLeaf(visit)
	n.right.eachLeaf(visit)
}
