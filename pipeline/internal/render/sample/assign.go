package sample

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// An assigner is Algorithm 2, of section 4.2: it gives the leaves of a kd-tree
// their classes, and then picks a dot from each. It is not safe for concurrent use.
type assigner struct {
	classes int
	depth   int // the search depth: how many ancestors backtracking tries

	random      rand.PCG
	weights     []float64            // one for each class; the memory for a turn of the roulette wheel
	allocations map[*node]allocation // of the ancestors that have been tried
}

// An allocation shares out a node's leaves among the classes.
type allocation struct {
	// leaves is the paper's class allocation array P: the number of leaves for each
	// class. It is nil if the node has fewer leaves than classes.
	leaves      []int
	consistency float64
}

// run calls pick with the dot of each leaf. The random numbers are seeded by the
// root's position, so a tree always gives the same dots.
func (a *assigner) run(root *node, pick func(buffer.Spot)) {
	a.random.Seed(noise.At(root.rect.Min.X, root.rect.Min.Y), 0)
	a.weights = make([]float64, a.classes)
	a.allocations = map[*node]allocation{}

	root.eachLeaf(func(leaf *node) {
		if leaf.class != noClass || !leaf.hasSeveralClasses() {
			return
		}
		ancestor := a.backtrack(leaf)
		if ancestor != nil {
			a.assignClasses(ancestor, slices.Clone(a.allocations[ancestor].leaves))
		}
	})
	root.eachLeaf(func(leaf *node) { pick(a.pickDot(leaf)) })
}

func (n *node) hasSeveralClasses() bool {
	first := n.cells[0].spots[0].Class
	for _, c := range n.cells {
		for _, spot := range c.spots {
			if spot.Class != first {
				return true
			}
		}
	}
	return false
}

// counts returns the count of each class in a node. The node keeps the slice, which must not be changed.
func (a *assigner) counts(n *node) []float64 {
	if n.classCounts != nil {
		return n.classCounts
	}
	n.classCounts = make([]float64, a.classes)

	// A small subtree adds up its children's counts, which are likely to be needed
	// too. A large one adds up its spots, and spares its many nodes a slice each.
	const smallSubtree = 64 // leaves
	if !n.isLeaf() && n.leaves <= smallSubtree {
		left := a.counts(n.left)
		right := a.counts(n.right)
		for class := range n.classCounts {
			n.classCounts[class] = left[class] + right[class]
		}
		return n.classCounts
	}
	for _, c := range n.cells {
		for _, spot := range c.spots {
			n.classCounts[spot.Class] += spot.Value
		}
	}
	return n.classCounts
}

// countPresent returns the number of classes whose counts are not zero.
func countPresent(counts []float64) int {
	present := 0
	for _, count := range counts {
		if count > 0 {
			present++
		}
	}
	return present
}

// backtrack is the backtracking search. It returns the ancestor whose allocation
// best keeps the relative class densities, or nil if none has a leaf for each of
// its classes. Of equals it takes the highest, which exaggerates rare classes least.
func (a *assigner) backtrack(leaf *node) *node {
	var best *node
	var bestConsistency float64
	ancestor := leaf.parent
	for range a.depth {
		if ancestor == nil {
			break
		}
		candidate, tried := a.allocations[ancestor]
		if !tried {
			candidate = a.allocate(ancestor)
			a.allocations[ancestor] = candidate
		}
		if candidate.leaves != nil && (best == nil || candidate.consistency >= bestConsistency) {
			best = ancestor
			bestConsistency = candidate.consistency
		}
		ancestor = ancestor.parent
	}
	return best
}

// allocate gives one of a node's leaves to each of its classes, and the rest by roulette wheel selection.
func (a *assigner) allocate(n *node) allocation {
	counts := a.counts(n)
	spare := n.leaves - countPresent(counts)
	if spare < 0 {
		return allocation{}
	}
	leaves := make([]int, a.classes)
	for class, count := range counts {
		if count > 0 {
			leaves[class] = 1
		}
	}
	for range spare {
		leaves[a.roulette(counts)]++
	}
	return allocation{leaves: leaves, consistency: consistency(counts, leaves)}
}

// consistency is Equation 9: the share of the pairs of classes whose numbers of
// leaves are in the same order as their counts. A pair weighs the ratio of its
// greater count to its lesser.
func consistency(counts []float64, leaves []int) float64 {
	var kept, all float64
	for i, a := range counts {
		for j, b := range counts[:i] {
			if a == 0 || b == 0 {
				continue
			}
			weight := max(a/b, b/a)
			all += weight
			if cmp.Compare(a, b) == cmp.Compare(leaves[i], leaves[j]) {
				kept += weight
			}
		}
	}
	return kept / all
}

// assignClasses is the class label assignment. It hands an allocation of leaves
// down a subtree until each leaf has a class. It uses up the slice.
func (a *assigner) assignClasses(n *node, leaves []int) {
	if n.isLeaf() {
		clear(a.weights)
		for class, count := range a.counts(n) {
			if count > 0 {
				a.weights[class] = float64(leaves[class])
			}
		}
		// A leaf that has none of the allocated classes gets noClass, and may show any of its own.
		n.class = a.roulette(a.weights)
		return
	}

	// The child with more classes chooses first, so that rare classes are kept.
	first, second := n.left, n.right
	if countPresent(a.counts(second)) > countPresent(a.counts(first)) {
		first, second = second, first
	}
	taken := a.takeShare(first, second, leaves)
	a.assignClasses(first, taken)
	a.assignClasses(second, leaves)
}

// takeShare returns a child's share of its parent's allocation, and subtracts
// that from leaves. What remains there is the sibling's share.
func (a *assigner) takeShare(child, sibling *node, leaves []int) []int {
	childCounts := a.counts(child)
	siblingCounts := a.counts(sibling)
	taken := make([]int, a.classes)
	room := child.leaves
	take := func(class, n int) {
		taken[class] += n
		leaves[class] -= n
		room -= n
	}

	// Take the classes that the sibling lacks: first one leaf of each, and then all that fit.
	for _, limit := range [...]int{1, child.leaves} {
		for class := range leaves {
			if childCounts[class] > 0 && siblingCounts[class] == 0 {
				take(class, min(limit, leaves[class], room))
			}
		}
	}

	// Fill the rest at random. A class weighs its remaining leaves, times the child's share of its count.
	for room > 0 {
		clear(a.weights)
		for class, count := range childCounts {
			if count > 0 {
				a.weights[class] = float64(leaves[class]) * count / (count + siblingCounts[class])
			}
		}
		class := a.roulette(a.weights)
		if class == noClass {
			break
		}
		take(class, 1)
	}
	return taken
}

// roulette is roulette wheel selection: it picks a class with a chance in
// proportion to its weight. It returns noClass if all the weights are zero.
func (a *assigner) roulette(weights []float64) int {
	var total float64
	for _, weight := range weights {
		total += weight
	}
	remaining := total * noise.Unit(a.random.Uint64())
	chosen := noClass
	for class, weight := range weights {
		if weight > 0 && remaining >= 0 {
			chosen = class
			remaining -= weight
		}
	}
	return chosen
}

// pickDot is the random sampling. It picks one of a leaf's spots, with a chance in
// proportion to its value. The spot is of the leaf's class, if the leaf has one.
func (a *assigner) pickDot(leaf *node) buffer.Spot {
	total := leaf.total
	if leaf.class != noClass {
		total = a.counts(leaf)[leaf.class]
	}
	remaining := total * noise.Unit(a.random.Uint64())
	var last buffer.Spot
	for _, c := range leaf.cells {
		for _, spot := range c.spots {
			if leaf.class != noClass && int(spot.Class) != leaf.class {
				continue
			}
			remaining -= spot.Value
			if remaining < 0 {
				return spot
			}
			last = spot
		}
	}
	return last // Rounding left a little over.
}
