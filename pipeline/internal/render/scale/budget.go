package scale

// A budget bounds the search for a scale. It is counted in work and not in time, so that every machine finds the
// same scale. A unit of work is about one pixel or one spot.
type budget struct {
	cells  int64 // A zoom with more cells than this is searched, and not read whole.
	work   int   // for the maximum, and as much again for the quantiles
	values int   // kept for the quantiles

	searchWidth int // how many squares a search keeps in each round
	searchStep  int // how many levels of the quadtree a round descends
	patchDepth  int // the base-2 logarithm of the least width of a patch
}

var (
	exactBudget = budget{cells: 1 << 20, work: 32 << 20, values: 3 << 20, searchWidth: 192, searchStep: 3, patchDepth: 6}
	// shapeBudget is for a Shape, which needs no exact quantile.
	shapeBudget = budget{cells: 1 << 20, work: 8 << 20, values: 3 << 18, searchWidth: 192, searchStep: 3, patchDepth: 6}
	// quickBudget is for a Shape that is wanted quickly. It searches sooner, and for fewer and smaller patches.
	quickBudget = budget{cells: 1 << 17, work: 8 << 20, values: 3 << 18, searchWidth: 96, searchStep: 4, patchDepth: 5}
)

func budgetFor(need Need, quick bool) budget {
	switch {
	case need != Shape:
		return exactBudget
	case quick:
		return quickBudget
	default:
		return shapeBudget
	}
}

// isSpent reports whether so much work, or so many values, are more than the budget allows.
func (b *budget) isSpent(work, values int) bool { return work > b.work || values > b.values }
