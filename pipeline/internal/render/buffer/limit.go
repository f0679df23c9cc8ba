package buffer

import (
	"cmp"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/palette"
)

// With more classes than the palette has colours, only the largest are kept.
const defaultTop = palette.Size - 1

// limit returns the classes, with the least important added up as "other" if
// there are too many. classes[:listed] are the ones that the style lists.
func (g *grouping) limit(classes []Class, listed int) []Class {
	// The natural order has put its grey classes last. They take no colour, so they compete for none.
	end := len(classes)
	for end > listed && g.isTrailing(classes[end-1]) {
		end--
	}
	contenders := classes[:end]
	winners := g.winners(contenders, listed, len(classes) <= MaxClasses)
	if len(winners) == len(contenders) {
		return classes
	}

	named := map[string]bool{}
	for _, c := range winners {
		named[c.Name] = true
	}
	delete(named, dtile.Other) // A value that happens to have that name joins the rest.

	var kept, missing []Class
	rest := Class{Name: dtile.Other}
	for _, c := range classes {
		switch {
		case named[c.Name]:
			kept = append(kept, c)
		case g.natural && c.Name == dtile.Missing && len(named)+1 < MaxClasses:
			missing = append(missing, c)
		default:
			rest.parts = append(rest.parts, c)
		}
	}
	rest.values = valuesOf(slices.SortedStableFunc(slices.Values(rest.parts), largestFirst))
	return slices.Concat(kept, []Class{rest}, missing)
}

// winners returns those of the classes that are drawn under their own names.
// drawable says whether there is room to draw them all.
func (g *grouping) winners(classes []Class, listed int, drawable bool) []Class {
	bySize := slices.SortedStableFunc(slices.Values(classes), largestFirst)
	if g.top > 0 {
		return bySize[:min(g.top, len(bySize))]
	}
	styleColors := len(g.reencoding.Color.Scale.Range)
	enoughColors := len(classes) <= max(palette.Size, styleColors)
	orderMatters := listed > 0 || g.sequence != nil
	switch {
	case enoughColors, orderMatters && drawable:
		return classes
	case listed > 0:
		return classes[:listed]
	}

	largest := bySize[:max(defaultTop, min(styleColors, MaxClasses-1))]
	if g.attribute.ColorOrder == nil {
		return largest
	}
	// A merge hides neither a class that had a colour before it, nor one that has since grown large.
	winners := slices.Clone(classes[:max(palette.Size, len(largest))])
	for _, c := range largest {
		if !slices.ContainsFunc(winners, hasName(c.Name)) && len(winners) < MaxClasses-1 {
			winners = append(winners, c)
		}
	}
	return winners
}

// nameRare takes classes out of "other" where a filter has left room for them: if all
// that pass it can have colours, or if it has freed most of the colours. They take the
// free colours, so no class that had one changes. counts is by value, after filtering.
func (g *grouping) nameRare(classes []Class, counts []uint64) []Class {
	restAt := slices.IndexFunc(classes, func(c Class) bool { return c.parts != nil })
	if restAt < 0 {
		return classes
	}
	taken := map[int]bool{} // by slot
	for _, c := range classes[:restAt] {
		if c.countIn(counts) > 0 {
			taken[c.slot] = true
		}
	}
	rest := classes[restAt]
	rare := slices.DeleteFunc(slices.Clone(rest.parts), func(c Class) bool {
		return c.countIn(counts) == 0 || g.isGrey(c)
	})
	slices.SortStableFunc(rare, func(a, b Class) int { return cmp.Compare(b.countIn(counts), a.countIn(counts)) })

	room := restAt
	if g.top == 0 {
		room = max(room, palette.Size)
	}
	if len(taken)+len(rare) > room {
		if 2*len(taken) >= restAt {
			return classes
		}
		rare = rare[:restAt-len(taken)]
	}

	slot := 0
	for i := range rare {
		for taken[slot] {
			slot++
		}
		taken[slot] = true
		rare[i].slot = slot
		g.styleClass(&rare[i], slot, len(classes), g.scheme.Color(slot))
	}
	nowNamed := valuesOf(rare)
	rest.values = slices.DeleteFunc(slices.Clone(rest.values), func(v int) bool { return slices.Contains(nowNamed, v) })
	named := slices.Concat(classes[:restAt], rare)
	g.arrange(named)
	return slices.Concat(named, []Class{rest}, classes[restAt+1:])
}

func hasName(name string) func(Class) bool {
	return func(c Class) bool { return c.Name == name }
}

// valuesOf returns the values that some classes add up.
func valuesOf(classes []Class) []int {
	var values []int
	for _, c := range classes {
		values = append(values, c.values...)
	}
	return values
}
