package scale

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/noise"
)

// A ranking says how much a patch is wanted. Any randomness in it is a hash of the seed and the patch's position.
type ranking func(at image.Point, mass, weight float64, seed int) float64

// byMass wants the heaviest patches, which are the likeliest to hold the maximum.
func byMass(_ image.Point, mass, _ float64, _ int) float64 { return mass }

// byPriority is the ranking of priority sampling: the mass that a patch stands
// for, over a random number between 0 and 1. The patches that rank first are a
// random choice that favours the heavy ones, and keepFirst weights them to undo that bias.
func byPriority(at image.Point, mass, weight float64, seed int) float64 {
	random := noise.Unit(noise.Mix(noise.At(at.X, at.Y) + uint64(seed)))
	return mass * weight / random
}

// sortPatches ranks patches, and puts the highest first.
func sortPatches(patches []patch, rank ranking) {
	seed := len(patches) // This gives each round of a search its own random numbers.
	for i, p := range patches {
		patches[i].rank = rank(p.at, p.mass, p.weight, seed)
	}
	sortRanked(patches)
}

// sortRanked puts the patches of the highest rank first. Ties go by position.
func sortRanked(patches []patch) {
	slices.SortFunc(patches, func(a, b patch) int {
		if a.rank != b.rank {
			return cmp.Compare(b.rank, a.rank)
		}
		return cmp.Or(a.at.Y-b.at.Y, a.at.X-b.at.X)
	})
}

// keepFirst cuts sorted patches down to n, which then stand for the rest too.
//
// A patch is kept if its priority beats that of the first patch left out. The
// chance of that is mass*weight/threshold, or 1 if that is more. Dividing the
// patch's weight by its chance keeps every weighted sum right on average.
func keepFirst(patches []patch, n int) []patch {
	if len(patches) <= n {
		return patches
	}
	threshold := patches[n].rank
	for i, p := range patches[:n] {
		patches[i].weight = max(p.weight, threshold/p.mass)
	}
	return patches[:n]
}
