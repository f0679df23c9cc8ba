package sample

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// An assigner is Algorithm 2: it gives each leaf of a tree a class, and then a spot.
type assigner struct {
	classes, depth int
	random         rand.PCG
	weights        []float64
	// allocations holds the leaves that each ancestor would give to each class.
	allocations map[*node]allocation
}

type allocation struct {
	leaves      []int
	consistency float64
}

func (a *assigner) run(root *node, pick func(buffer.Spot)) {
	a.random.Seed(noise.At(root.rect.Min.X, root.rect.Min.Y), 0)
	a.allocations, a.weights = map[*node]allocation{}, make([]float64, a.classes)
	root.eachLeaf(func(leaf *node) {
		if leaf.class >= 0 || !leaf.mixed() {
			return
		}
		if best := a.backtrack(leaf); best != nil {
			a.handDown(best, slices.Clone(a.allocations[best].leaves))
		}
	})
	root.eachLeaf(func(leaf *node) { pick(a.draw(leaf)) })
}

func (n *node) mixed() bool {
	first := n.cells[0].spots[0].Class
	return slices.ContainsFunc(n.cells, func(c gridCell) bool {
		return slices.ContainsFunc(c.spots, func(s buffer.Spot) bool { return s.Class != first })
	})
}

func (a *assigner) counts(n *node) []float64 {
	if n.counts != nil {
		return n.counts
	}
	n.counts = make([]float64, a.classes)
	if n.left != nil && n.leaves <= 64 {
		for c, count := range a.counts(n.left) {
			n.counts[c] = count + a.counts(n.right)[c]
		}
		return n.counts
	}
	for _, cell := range n.cells {
		for _, s := range cell.spots {
			n.counts[s.Class] += s.Value
		}
	}
	return n.counts
}

// backtrack returns the ancestor whose allocation best keeps the order of class
// densities, or nil if none has a leaf for each of its classes. Of equals it
// takes the highest, which exaggerates rare classes least.
func (a *assigner) backtrack(leaf *node) (best *node) {
	for up, n := 0, leaf.parent; up < a.depth && n != nil; up, n = up+1, n.parent {
		found, ok := a.allocations[n]
		if !ok {
			found = a.allocate(n)
			a.allocations[n] = found
		}
		if found.leaves != nil && (best == nil || found.consistency >= a.allocations[best].consistency) {
			best = n
		}
	}
	return best
}

// allocate gives each class of a node one leaf, and the rest by roulette.
func (a *assigner) allocate(n *node) allocation {
	counts, leaves, left := a.counts(n), make([]int, a.classes), n.leaves
	for c, count := range counts {
		if count > 0 {
			leaves[c], left = 1, left-1
		}
	}
	if left < 0 {
		return allocation{}
	}
	for range left {
		leaves[a.roulette(counts)]++
	}
	return allocation{leaves, consistency(counts, leaves)}
}

// consistency is Equation 9: the share of pairs of classes whose order is kept,
// each weighted by the ratio of their counts.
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

// handDown shares out a node's allocation. The child with more classes chooses
// first: what its sibling lacks, and then by roulette.
func (a *assigner) handDown(n *node, leaves []int) {
	if n.left == nil {
		clear(a.weights)
		for c, count := range a.counts(n) {
			if count > 0 {
				a.weights[c] = float64(leaves[c])
			}
		}
		n.class = a.roulette(a.weights) // With none to be had it stays without, and draws freely.
		return
	}
	first, second := n.left, n.right
	if present(a.counts(second)) > present(a.counts(first)) {
		first, second = second, first
	}
	own, other, taken, room := a.counts(first), a.counts(second), make([]int, a.classes), first.leaves
	take := func(c int) { taken[c], leaves[c], room = taken[c]+1, leaves[c]-1, room-1 }
	for _, all := range [...]bool{false, true} {
		for c := range leaves {
			for room > 0 && leaves[c] > 0 && own[c] > 0 && other[c] == 0 && (all || taken[c] == 0) {
				take(c)
			}
		}
	}
	for room > 0 {
		clear(a.weights)
		for c := range a.weights {
			if own[c] > 0 {
				a.weights[c] = float64(leaves[c]) * own[c] / (own[c] + other[c])
			}
		}
		c := a.roulette(a.weights)
		if c < 0 {
			break
		}
		take(c)
	}
	a.handDown(first, taken)
	a.handDown(second, leaves)
}

func present(counts []float64) (n int) {
	for _, count := range counts {
		if count > 0 {
			n++
		}
	}
	return n
}

// roulette draws an index by weight, or returns -1 if all are zero.
func (a *assigner) roulette(weights []float64) int {
	var total float64
	for _, w := range weights {
		total += w
	}
	chosen, at := -1, total*noise.Unit(a.random.Uint64())
	for i, w := range weights {
		if w > 0 && at >= 0 {
			chosen, at = i, at-w
		}
	}
	return chosen
}

// draw picks a spot of the leaf's class, or of any if it has none, by weight.
func (a *assigner) draw(leaf *node) (chosen buffer.Spot) {
	at := leaf.total
	if leaf.class >= 0 {
		at = a.counts(leaf)[leaf.class]
	}
	at *= noise.Unit(a.random.Uint64())
	for _, cell := range leaf.cells {
		for _, s := range cell.spots {
			if leaf.class >= 0 && int(s.Class) != leaf.class {
				continue
			}
			chosen, at = s, at-s.Value
			if at < 0 {
				return chosen
			}
		}
	}
	return chosen
}
