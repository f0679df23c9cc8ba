package kdtree

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/densitile/densitile/internal/noise"
)

// AnyClass is the class of a leaf that has not been given one.
const AnyClass = -1

// A Search says how backtracking looks for an ancestor that has room for a leaf's rare classes.
type Search struct {
	// Depth is how many ancestors it tries.
	Depth int
	// Gain is how much more consistent a higher ancestor must be than a lower one, to take its place.
	// The lower keeps rare classes in more places, and exaggerates them more. Ties are common, and
	// at 0 the higher wins them.
	Gain float64
	// Least, if it is not nil, has for each class the count below which an ancestor owes it no leaf.
	Least []float64
}

// A Dot says which point of a leaf is in the sample. If the weights of the region's
// points of the class are laid end to end, it is the point that lies at the offset.
type Dot struct {
	Region Region
	Class  int // or AnyClass
	Offset float64
}

// Sample is Algorithm 2, of section 4.2. It gives the leaves their classes, which are numbered
// from 0, and calls pick with the dot of each. The same seed gives the same dots. It ends the use of the tree.
func (n *Node) Sample(classes int, search Search, seed uint64, pick func(Dot)) {
	a := assigner{
		Search:      search,
		classes:     classes,
		weights:     make([]float64, classes),
		allocations: map[*Node]allocation{},
	}
	a.random.Seed(seed, 0)
	n.eachLeaf(func(leaf *Node) {
		if leaf.class != AnyClass || !leaf.region.IsMixed() {
			return
		}
		ancestor := a.backtrack(leaf)
		if ancestor != nil {
			a.assignClasses(ancestor, slices.Clone(a.allocations[ancestor].leaves))
		}
	})
	n.eachLeaf(func(leaf *Node) { pick(a.pickDot(leaf)) })
}

// An assigner is the state of one run of Algorithm 2.
type assigner struct {
	Search
	classes int

	random      rand.PCG
	weights     []float64            // one for each class; the memory for a turn of the roulette wheel
	allocations map[*Node]allocation // of the ancestors that have been tried
}

// An allocation shares out a node's leaves among the classes.
type allocation struct {
	// leaves is the paper's class allocation array P: the number of leaves for each
	// class. It is nil if the node has fewer leaves than classes.
	leaves      []int
	consistency float64
}

// counts returns the count of each class in a node. The node keeps the slice, which must not be changed.
func (a *assigner) counts(n *Node) []float64 {
	if n.classCounts != nil {
		return n.classCounts
	}
	n.classCounts = make([]float64, a.classes)

	// A small subtree adds up its children's counts, which are likely to be needed
	// too. A large one adds up its points, and spares its many nodes a slice each.
	const smallSubtree = 64 // leaves
	if !n.isLeaf() && n.leaves <= smallSubtree {
		left := a.counts(n.left)
		right := a.counts(n.right)
		for class := range n.classCounts {
			n.classCounts[class] = left[class] + right[class]
		}
		return n.classCounts
	}
	n.region.AddCounts(n.classCounts)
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
// its classes.
func (a *assigner) backtrack(leaf *Node) *Node {
	var best *Node
	var bestConsistency float64
	ancestor := leaf.parent
	for range a.Depth {
		if ancestor == nil {
			break
		}
		candidate, tried := a.allocations[ancestor]
		if !tried {
			candidate = a.allocate(ancestor)
			a.allocations[ancestor] = candidate
		}
		if candidate.leaves != nil && (best == nil || candidate.consistency >= bestConsistency+a.Gain) {
			best = ancestor
			bestConsistency = candidate.consistency
		}
		ancestor = ancestor.parent
	}
	return best
}

// allocate gives one of a node's leaves to each of its classes, and the rest by roulette wheel selection.
func (a *assigner) allocate(n *Node) allocation {
	counts := a.counts(n)
	leaves := make([]int, a.classes)
	spare := n.leaves
	for class, count := range counts {
		if count > 0 && (a.Least == nil || count >= a.Least[class]) {
			leaves[class] = 1
			spare--
		}
	}
	if spare < 0 {
		return allocation{}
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
func (a *assigner) assignClasses(n *Node, leaves []int) {
	if n.isLeaf() {
		clear(a.weights)
		for class, count := range a.counts(n) {
			if count > 0 {
				a.weights[class] = float64(leaves[class])
			}
		}
		// A leaf that has none of the allocated classes gets AnyClass, and may show any of its own.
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
func (a *assigner) takeShare(child, sibling *Node, leaves []int) []int {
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
		if class == AnyClass {
			break
		}
		take(class, 1)
	}
	return taken
}

// roulette is roulette wheel selection: it picks a class with a chance in
// proportion to its weight. It returns AnyClass if all the weights are zero.
func (a *assigner) roulette(weights []float64) int {
	var total float64
	for _, weight := range weights {
		total += weight
	}
	remaining := total * noise.Unit(a.random.Uint64())
	chosen := AnyClass
	for class, weight := range weights {
		if weight > 0 && remaining >= 0 {
			chosen = class
			remaining -= weight
		}
	}
	return chosen
}

// pickDot is the random sampling. Each of a leaf's points has a chance in
// proportion to its weight, if it is of the leaf's class or the leaf has none.
func (a *assigner) pickDot(leaf *Node) Dot {
	total := leaf.total
	if leaf.class != AnyClass {
		total = a.counts(leaf)[leaf.class]
	}
	return Dot{Region: leaf.region, Class: leaf.class, Offset: total * noise.Unit(a.random.Uint64())}
}
