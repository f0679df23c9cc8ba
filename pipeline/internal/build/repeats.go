package build

import (
	"cmp"
	"fmt"
	"slices"
)

// builds returns the ids of the builds that a dataset is the sum of.
func (p *part) builds() []string {
	if meta := p.Meta(); meta.Parts == nil {
		return []string{meta.ID}
	}
	return p.Meta().Parts
}

// uniteBuilds returns the ids of the builds in any of some parts, sorted, and each once.
func uniteBuilds(parts []*part) []string {
	var ids []string
	for _, p := range parts {
		ids = append(ids, p.builds()...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// checkRepeats warns of each part that is already in another. Under options.Once it leaves those out.
func checkRepeats(parts []*part, options MergeOptions) ([]*part, error) {
	// The sums come first, so that it is the day that repeats the month in either order of inputs.
	largestFirst := slices.Clone(parts)
	slices.SortStableFunc(largestFirst, func(a, b *part) int { return cmp.Compare(len(b.builds()), len(a.builds())) })

	holderOf := map[string]*part{} // by id
	kept := slices.Clone(parts)
	for _, p := range largestFirst {
		holder, wholly := findRepeat(p, holderOf)
		switch {
		case holder == nil:
		case wholly && options.Once:
			options.Notify(fmt.Sprintf("Left out %s, which is already in %s", p.path, holder.path))
			kept = slices.DeleteFunc(kept, func(other *part) bool { return other == p })
			_ = p.Close() // It was only read, and on some systems an open file cannot be replaced.
			continue
		case wholly:
			options.Notify(fmt.Sprintf("Warning: %s is already in %s, and is counted twice; --once leaves it out",
				p.path, holder.path))
		case options.Once:
			return nil, fmt.Errorf("some of %s is already in %s, and cannot be left out alone; "+
				"merge the parts that it was made from", p.path, holder.path)
		default:
			options.Notify(fmt.Sprintf("Warning: some of %s is already in %s, and is counted twice", p.path, holder.path))
		}
		holderOf[p.Meta().ID] = p
		for _, id := range p.builds() {
			holderOf[id] = p
		}
	}
	return kept, nil
}

// findRepeat returns a part that holds some of p, or nil, and whether all of p is held.
func findRepeat(p *part, holderOf map[string]*part) (holder *part, wholly bool) {
	if same := holderOf[p.Meta().ID]; same != nil {
		return same, true
	}
	wholly = true
	for _, id := range p.builds() {
		holder = cmp.Or(holder, holderOf[id])
		wholly = wholly && holderOf[id] != nil
	}
	return holder, wholly
}
