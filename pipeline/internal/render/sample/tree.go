// Package sample draws a few real points in place of all, chosen so that
// relative density, relative class density and outliers are kept. It is the
// method of "A Recursive Subdivision Technique for Sampling Multi-class
// Scatterplots" (Chen et al., 2020), run on the pyramid.
package sample

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A gridCell is an occupied square of the grid that the tree is built on.
type gridCell struct {
	at    image.Point
	total float64
	spots []buffer.Spot
}

// A node is a rectangle of the grid. A leaf gives one dot.
type node struct {
	rect  image.Rectangle
	box   image.Rectangle // round the occupied cells
	cells []gridCell
	total float64

	parent, left, right *node
	leaves              int
	// final is true if nothing below can ever split.
	final bool

	counts []float64 // by class, once needed
	class  int       // of a leaf's dot; -1 until it has one
}

func newNode(parent *node, rect image.Rectangle, cells []gridCell) *node {
	n := &node{rect: rect, cells: cells, parent: parent, leaves: 1, final: len(cells) == 1, class: -1}
	lo, hi := cells[0].at, cells[0].at
	for i := range cells {
		at := cells[i].at
		lo, hi = image.Pt(min(lo.X, at.X), min(lo.Y, at.Y)), image.Pt(max(hi.X, at.X), max(hi.Y, at.Y))
		n.total += cells[i].total
	}
	n.box = image.Rectangle{lo, hi.Add(image.Pt(1, 1))}
	return n
}

// ratio is the sampling ratio: dots to points (Equation 5).
func (n *node) ratio() float64 { return float64(n.leaves) / n.total }

// sparse reports whether the share of occupied cells (Equation 6) is below tau.
// Only the ground near them counts. A map has oceans where the paper's plots
// have margins, and every coast would pass for a line of outliers.
func (n *node) sparse(tau float64) bool {
	const near = 8 // cells
	ground := n.box.Inset(-near).Intersect(n.rect)
	return float64(len(n.cells)) < tau*float64(ground.Dx())*float64(ground.Dy())
}

// divide is one pass of Algorithm 1, and reports whether anything split.
func (n *node) divide(suggested bool, lambda, tau float64) (split bool) {
	switch {
	case n.final:
		return false
	case n.left != nil:
		gap := n.left.ratio() - n.right.ratio()
		left := n.left.divide(suggested && gap < lambda, lambda, tau)
		split = n.right.divide(suggested && -gap < lambda, lambda, tau) || left
	case suggested || n.sparse(tau):
		split = true
		n.split()
	default:
		return false
	}
	n.leaves, n.final = n.left.leaves+n.right.leaves, n.left.final && n.right.final
	return split
}

// divideTo builds the tree of one block among many. A block has no sibling to
// keep pace with, so each node keeps to the ratio of the whole zoom instead.
// Between one and two dots' worth it splits by lot, or the number of dots would
// go in powers of two from block to block.
func (n *node) divideTo(ratio, tau float64) {
	lot := noise.Unit(noise.At(n.rect.Min.X+n.rect.Max.X, n.rect.Min.Y+n.rect.Max.Y))
	if len(n.cells) > 1 && (n.total*ratio > 1+lot || n.sparse(tau)) {
		n.split()
		n.left.divideTo(ratio, tau)
		n.right.divideTo(ratio, tau)
		n.leaves = n.left.leaves + n.right.leaves
	}
}

// split cuts a leaf at its centre of mass, along the axis that balances the two counts best.
func (n *node) split() {
	var moment [2]float64
	for i := range n.cells {
		c := &n.cells[i]
		moment[0], moment[1] = moment[0]+c.total*float64(c.at.X-n.rect.Min.X), moment[1]+c.total*float64(c.at.Y-n.rect.Min.Y)
	}
	// The first column and row of the second half, such that neither half is empty.
	cut := n.rect.Min.Add(image.Pt(int(moment[0]/n.total)+1, int(moment[1]/n.total)+1))
	cut = image.Pt(max(n.box.Min.X+1, min(cut.X, n.box.Max.X-1)), max(n.box.Min.Y+1, min(cut.Y, n.box.Max.Y-1)))
	var west, north float64
	for i := range n.cells {
		if n.cells[i].at.X < cut.X {
			west += n.cells[i].total
		}
		if n.cells[i].at.Y < cut.Y {
			north += n.cells[i].total
		}
	}
	first, second := n.rect, n.rect
	across, down := math.Abs(2*west-n.total), math.Abs(2*north-n.total)
	if size := n.box.Size(); size.Y == 1 || size.X > 1 && (across < down || across == down && size.X >= size.Y) {
		first.Max.X, second.Min.X = cut.X, cut.X
	} else {
		first.Max.Y, second.Min.Y = cut.Y, cut.Y
	}
	middle := 0
	for i := range n.cells {
		if n.cells[i].at.In(first) {
			n.cells[i], n.cells[middle] = n.cells[middle], n.cells[i]
			middle++
		}
	}
	n.left, n.right = newNode(n, first, n.cells[:middle]), newNode(n, second, n.cells[middle:])
}

func (n *node) eachLeaf(visit func(*node)) {
	if n.left == nil {
		visit(n)
		return
	}
	n.left.eachLeaf(visit)
	n.right.eachLeaf(visit)
}
