package buffer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/internal/text/words"
)

// other is the name of the grey class that adds up all the classes too small for a colour of their own.
const other = "other"

// A grouping makes classes from the values of one attribute.
type grouping struct {
	meta      *dtile.Meta
	attribute dtile.Attribute
	index     int // the attribute's index in the dataset, or -1 if the dataset has no attributes
	top       int // how many classes the style keeps, or 0 if it does not say

	// overridden is true if the attribute is not the style's own. What the style
	// says about particular classes does not apply then, and the fields below are empty.
	overridden bool
	combine    grammar.Groups
	reencoding grammar.Reencoding
}

// newGrouping groups by the attribute named by. If by is empty, it takes the
// style's attribute, or else the dataset's first.
func newGrouping(meta *dtile.Meta, spec *grammar.Spec, by string) (*grouping, error) {
	styleBy := spec.Select.By
	if styleBy == "" && len(meta.Attributes) > 0 {
		styleBy = meta.Attributes[0].Name
	}
	if by == "" {
		by = styleBy
	}

	g := &grouping{meta: meta, top: spec.Select.Top, overridden: by != styleBy}
	if !g.overridden {
		g.combine = spec.Select.Combine
		g.reencoding = spec.Reencoding
	}
	if by == "" {
		g.index = -1
		g.attribute = dtile.Attribute{Values: []string{dtile.Everything}}
		return g, nil
	}
	index, err := meta.AttributeIndex(by)
	if err != nil {
		return nil, fmt.Errorf("by: %w", err)
	}
	g.index = index
	g.attribute = meta.Attributes[index]
	return g, nil
}

// valueOf returns the index of a set's value of the attribute.
func (g *grouping) valueOf(set int) int {
	if g.index < 0 {
		return 0
	}
	return g.meta.Sets[set][g.index]
}

// classes returns every class, styled. The classes that the style lists come
// first. The rest follow in the attribute's order if it has one, and else by size.
func (g *grouping) classes() ([]Class, error) {
	classes, err := g.combined()
	if err != nil {
		return nil, err
	}
	if !g.attribute.Ordered {
		slices.SortStableFunc(classes, largestFirst)
	}

	listedNames := names(slices.Concat(g.reencoding.Label.Scale.Domain, g.reencoding.Color.Scale.Domain))
	listed := moveToFront(classes, listedNames)
	if len(listedNames) > 0 && listed == 0 {
		example := listedNames[0]
		return nil, fmt.Errorf("reencoding: the dataset has none of the classes listed, such as %s; %s",
			words.Quote(example), words.Choices(example, g.attribute.Values))
	}

	classes = g.limit(classes, listed)
	if len(classes) > MaxClasses {
		return nil, fmt.Errorf("%d classes are over the limit of %d drawn at once; use select.top or select.combine",
			len(classes), MaxClasses)
	}
	g.style(classes)
	return classes, nil
}

func largestFirst(a, b Class) int { return cmp.Compare(b.size, a.size) }

// moveToFront puts first the classes whose names are in a list, in the list's
// order, and returns how many they are. The other classes keep their order.
func moveToFront(classes []Class, list []string) (moved int) {
	place := func(c Class) int {
		if i := slices.Index(list, c.Name); i >= 0 {
			return i
		}
		return len(list)
	}
	slices.SortStableFunc(classes, func(a, b Class) int { return cmp.Compare(place(a), place(b)) })
	for moved < len(classes) && place(classes[moved]) < len(list) {
		moved++
	}
	return moved
}

// combined returns a class for each group of values that the style combines, and
// one for each other value, in the attribute's order.
func (g *grouping) combined() ([]Class, error) {
	classNames := slices.Clone(g.attribute.Values) // by value
	for _, group := range g.combine {
		for _, name := range group.Values {
			value, err := g.attribute.ValueIndex(string(name))
			if err != nil {
				return nil, fmt.Errorf("select.combine: %w", err)
			}
			classNames[value] = group.Name
		}
	}

	var classes []Class
	indexOf := map[string]int{}
	for value, name := range classNames {
		i, found := indexOf[name]
		if !found {
			i = len(classes)
			indexOf[name] = i
			classes = append(classes, Class{Name: name})
		}
		classes[i].values = append(classes[i].values, value)
	}
	for set, total := range g.meta.Totals {
		name := classNames[g.valueOf(set)]
		classes[indexOf[name]].size += total
	}
	return classes, nil
}

// limit returns the classes, with the least important added up as "other" if
// there are too many. classes[:listed] are the ones that the style lists.
func (g *grouping) limit(classes []Class, listed int) []Class {
	bySize := slices.SortedStableFunc(slices.Values(classes), largestFirst)
	if g.top > 0 {
		return keepTop(classes, bySize, g.top)
	}

	styleColors := len(g.reencoding.Color.Scale.Range)
	enoughColors := len(classes) <= max(palette.Size, styleColors)
	orderMatters := listed > 0 || g.attribute.Ordered
	switch {
	case enoughColors, orderMatters && len(classes) <= MaxClasses:
		return classes
	case listed > 0:
		return keepTop(classes, classes, listed)
	default:
		return keepTop(classes, bySize, max(defaultTop, min(styleColors, MaxClasses-1)))
	}
}

// keepTop keeps the classes that are among the first top of ranked, and replaces
// the rest with a last class named "other". It reuses the memory of classes.
func keepTop(classes, ranked []Class, top int) []Class {
	if top >= len(classes) {
		return classes
	}
	kept := map[string]bool{}
	for _, c := range ranked[:top] {
		kept[c.Name] = true
	}
	delete(kept, other) // A value that happens to have that name joins the rest.

	rest := Class{Name: other}
	for _, c := range ranked {
		if !kept[c.Name] {
			rest.values = append(rest.values, c.values...)
		}
	}
	classes = slices.DeleteFunc(classes, func(c Class) bool { return !kept[c.Name] })
	return append(classes, rest)
}
