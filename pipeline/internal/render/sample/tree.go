package sample

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/noise"
)

// noClass is the class of a leaf that has not been given one.
const noClass = -1

// A node is a rectangle of the grid, and a node of the kd-tree of section 4.1.
// Each leaf gives one dot.
type node struct {
	rect     image.Rectangle // in grid cells
	occupied image.Rectangle // the smallest rectangle around cells
	// cells are the node's occupied grid cells. There is at least one. The children
	// share the slice, so a split reorders it for every ancestor too.
	cells []gridCell
	total float64 // the sum of the cells' totals: the paper's Dsum

	parent      *node
	left, right *node // nil for a leaf
	leaves      int   // in the subtree: the paper's Nleaf
	// final is true if every leaf of the subtree has one occupied cell, so that divide can skip it.
	final bool

	classCounts []float64 // nil until assigner.counts needs it
	class       int       // the class of a leaf's dot, or noClass
}

// newNode returns a leaf.
func newNode(parent *node, rect image.Rectangle, cells []gridCell) *node {
	first, last := cells[0].at, cells[0].at
	var total float64
	for i := range cells {
		at := cells[i].at
		first = image.Pt(min(first.X, at.X), min(first.Y, at.Y))
		last = image.Pt(max(last.X, at.X), max(last.Y, at.Y))
		total += cells[i].total
	}
	return &node{
		rect:     rect,
		occupied: image.Rectangle{Min: first, Max: last.Add(image.Pt(1, 1))},
		cells:    cells,
		total:    total,
		parent:   parent,
		leaves:   1,
		final:    len(cells) == 1,
		class:    noClass,
	}
}

func (n *node) isLeaf() bool { return n.left == nil }

// eachLeaf visits the leaves of a subtree, from left to right.
func (n *node) eachLeaf(visit func(*node)) {
	if n.isLeaf() {
		visit(n)
		return
	}
	n.left.eachLeaf(visit)
	n.right.eachLeaf(visit)
}

// samplingRatio is α of Equation 5: the node's dots for each of its points.
func (n *node) samplingRatio() float64 { return float64(n.leaves) / n.total }

// isSparse is Equation 8: it reports whether the node's visual density β, the
// share of its grid cells that are occupied, is below tau. Its points may then be outliers.
//
// Unlike in the paper, only the grid cells near the occupied ones count. A map has
// oceans where the paper's plots have margins, and every coast would pass for a
// line of outliers.
func (n *node) isSparse(tau float64) bool {
	const margin = 8 // in grid cells
	near := n.occupied.Inset(-margin).Intersect(n.rect)
	return float64(len(n.cells)) < tau*float64(near.Dx())*float64(near.Dy())
}

// divide is DivideTree of Algorithm 1. It makes one pass over a subtree, and
// reports whether any leaf split. A leaf splits if it is sparse, or if every
// ancestor suggests it.
func (n *node) divide(suggested bool, lambda, tau float64) bool {
	if n.final {
		return false
	}
	if n.isLeaf() {
		if !suggested && !n.isSparse(tau) {
			return false
		}
		n.split()
		n.updateFromChildren()
		return true
	}

	// Equation 7: a child whose sampling ratio is lambda ahead of its sibling's must wait.
	leftLead := n.left.samplingRatio() - n.right.samplingRatio()
	leftSplit := n.left.divide(suggested && leftLead < lambda, lambda, tau)
	rightSplit := n.right.divide(suggested && -leftLead < lambda, lambda, tau)
	n.updateFromChildren()
	return leftSplit || rightSplit
}

// divideToRatio takes the place of Algorithm 1 for one block among many. A block
// has no sibling to keep pace with, so each node keeps to a sampling ratio that
// is set for the whole zoom.
func (n *node) divideToRatio(ratio, tau float64) {
	if len(n.cells) == 1 {
		return
	}
	// A node that is due between one and two dots splits at random. With a fixed
	// threshold, the number of dots would go in powers of two from block to block.
	middleTwice := n.rect.Min.Add(n.rect.Max)
	threshold := 1 + noise.Unit(noise.At(middleTwice.X, middleTwice.Y))
	dotsDue := n.total * ratio
	if dotsDue > threshold || n.isSparse(tau) {
		n.split()
		n.left.divideToRatio(ratio, tau)
		n.right.divideToRatio(ratio, tau)
		n.updateFromChildren()
	}
}

func (n *node) updateFromChildren() {
	n.leaves = n.left.leaves + n.right.leaves
	n.final = n.left.final && n.right.final
}

// split is SplitNode of Algorithm 1. It gives two children to a leaf that has
// several occupied cells, by a cut through its centre of mass.
func (n *node) split() {
	cut := n.cutPoint()
	leftRect, rightRect := n.rect, n.rect
	if n.prefersVerticalCut(cut) {
		leftRect.Max.X = cut.X
		rightRect.Min.X = cut.X
	} else {
		leftRect.Max.Y = cut.Y
		rightRect.Min.Y = cut.Y
	}

	// Move the left child's cells to the front.
	cells := n.cells
	onLeft := 0
	for i := range cells {
		if cells[i].at.In(leftRect) {
			cells[i], cells[onLeft] = cells[onLeft], cells[i]
			onLeft++
		}
	}
	n.left = newNode(n, leftRect, cells[:onLeft])
	n.right = newNode(n, rightRect, cells[onLeft:])
}

// cutPoint returns the first column and the first row after the centre of mass.
// Each is moved, if it must and can be, to leave an occupied cell on both sides.
func (n *node) cutPoint() image.Point {
	var momentX, momentY float64
	for i := range n.cells {
		c := &n.cells[i]
		momentX += c.total * float64(c.at.X-n.rect.Min.X)
		momentY += c.total * float64(c.at.Y-n.rect.Min.Y)
	}
	x := n.rect.Min.X + int(momentX/n.total) + 1
	y := n.rect.Min.Y + int(momentY/n.total) + 1
	x = max(n.occupied.Min.X+1, min(x, n.occupied.Max.X-1))
	y = max(n.occupied.Min.Y+1, min(y, n.occupied.Max.Y-1))
	return image.Pt(x, y)
}

// prefersVerticalCut reports whether a vertical cut through a point balances the
// two children's totals better than a horizontal one. A tie cuts the longer side.
func (n *node) prefersVerticalCut(cut image.Point) bool {
	size := n.occupied.Size()
	if size.X == 1 || size.Y == 1 { // A single row or column can be cut only one way.
		return size.Y == 1
	}
	var west, north float64
	for i := range n.cells {
		c := &n.cells[i]
		if c.at.X < cut.X {
			west += c.total
		}
		if c.at.Y < cut.Y {
			north += c.total
		}
	}
	verticalImbalance := math.Abs(2*west - n.total)
	horizontalImbalance := math.Abs(2*north - n.total)
	if verticalImbalance == horizontalImbalance {
		return size.X >= size.Y
	}
	return verticalImbalance < horizontalImbalance
}
