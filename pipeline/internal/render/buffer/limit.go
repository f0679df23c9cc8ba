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
	slices.SortStableFunc(rest.parts, largestFirst)
	rest.values = valuesOf(rest.parts)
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

// nameRare takes classes out of "other" where filters have left room for them. Each of counts
// is by value, after one more filter; what has been named by then keeps its colour.
func (g *grouping) nameRare(classes []Class, counts ...[]uint64) []Class {
	restAt := slices.IndexFunc(classes, isRest)
	if restAt < 0 {
		return classes
	}
	named := slices.Clone(classes[:restAt])
	rest := classes[restAt]
	for _, countOfValue := range counts {
		named = slices.DeleteFunc(named, func(c Class) bool { return c.countIn(countOfValue) == 0 })
		for _, c := range g.worthNaming(rest.parts, countOfValue, len(named), restAt) {
			c.slot = freeSlot(named)
			g.styleClass(&c, c.slot, len(classes), g.scheme.Color(c.slot))
			named = append(named, c)
			rest.parts = slices.DeleteFunc(slices.Clone(rest.parts), hasName(c.Name))
		}
	}
	rest.values = valuesOf(rest.parts)
	g.arrange(named)
	return slices.Concat(named, []Class{rest}, classes[restAt+1:])
}

// worthNaming returns the rare classes that get colours, largest first, when a filter has left
// so many classes of those that had one. Hiding a class or two does not bring in others.
func (g *grouping) worthNaming(rare []Class, countOfValue []uint64, left, had int) []Class {
	rare = slices.DeleteFunc(slices.Clone(rare), func(c Class) bool {
		return c.countIn(countOfValue) == 0 || g.isGrey(c)
	})
	slices.SortStableFunc(rare, func(a, b Class) int {
		return cmp.Compare(b.countIn(countOfValue), a.countIn(countOfValue))
	})
	room := cmp.Or(g.top, max(had, palette.Size))
	switch {
	case left+len(rare) <= room:
		return rare
	case 2*left < had:
		return rare[:had-left]
	default:
		return nil
	}
}

// freeSlot returns the first colour of the scheme that none of the classes has.
func freeSlot(classes []Class) int {
	slot := 0
	for slices.ContainsFunc(classes, func(c Class) bool { return c.slot == slot }) {
		slot++
	}
	return slot
}

// isRest reports whether a class is the "other" that limit has made.
func isRest(c Class) bool { return c.parts != nil }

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
