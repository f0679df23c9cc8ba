// Package sample draws a few real points in place of all, chosen so that
// relative density, relative class density and outliers are kept. It is the
// method of "A Recursive Subdivision Technique for Sampling Multi-class
// Scatterplots" (Chen et al., 2020), run on the pyramid.
package sample

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/buffer"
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
	for i := range cells {
		n.total += cells[i].total
	}
	return n
}

// ratio is the sampling ratio: dots to points (Equation 5).
func (n *node) ratio() float64 { return float64(n.leaves) / n.total }

// sparse reports whether the share of occupied cells (Equation 6) is below tau.
func (n *node) sparse(tau float64) bool {
	return float64(len(n.cells)) < tau*float64(n.rect.Dx())*float64(n.rect.Dy())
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
	box := image.Rectangle{n.cells[0].at, n.cells[0].at} // with its far edges inside
	for i := range n.cells {
		c := &n.cells[i]
		moment[0], moment[1] = moment[0]+c.total*float64(c.at.X-n.rect.Min.X), moment[1]+c.total*float64(c.at.Y-n.rect.Min.Y)
		box.Min.X, box.Max.X, box.Min.Y, box.Max.Y = min(box.Min.X, c.at.X), max(box.Max.X, c.at.X), min(box.Min.Y, c.at.Y), max(box.Max.Y, c.at.Y)
	}
	// The first column and row of the second half, such that neither half is empty.
	cut := n.rect.Min.Add(image.Pt(int(moment[0]/n.total)+1, int(moment[1]/n.total)+1))
	cut = image.Pt(max(box.Min.X+1, min(cut.X, box.Max.X)), max(box.Min.Y+1, min(cut.Y, box.Max.Y)))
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
	if box.Dy() == 0 || box.Dx() > 0 && (across < down || across == down && box.Dx() >= box.Dy()) {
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
