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

// A grouping makes classes from the values of one attribute.
type grouping struct {
	meta      *dtile.Meta
	attribute dtile.Attribute
	index     int // the attribute's index in the dataset, or -1 if the dataset has no attributes
	top       int // how many classes the style keeps, or 0 if it does not say
	scheme    palette.Scheme
	natural   bool // whether select.order is "natural"
	// sequence has each value's place in the attribute's own order. It is nil if the classes go by size.
	sequence []int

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

	g := &grouping{
		meta:       meta,
		top:        spec.Select.Top,
		scheme:     palette.Scheme(spec.Reencoding.Color.Scheme),
		natural:    spec.Select.Order == "natural",
		overridden: by != styleBy,
	}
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
	if g.natural || g.attribute.Ordered {
		g.sequence = invert(g.attribute.Sequence())
	}
	return g, nil
}

// invert returns the place of each number in a permutation, or nil if that is nil.
func invert(permutation []int) []int {
	places := slices.Clone(permutation)
	for place, number := range permutation {
		places[number] = place
	}
	return places
}

// valueOf returns the index of a set's value of the attribute.
func (g *grouping) valueOf(set int) int {
	if g.index < 0 {
		return 0
	}
	return g.meta.Sets[set][g.index]
}

// countValues returns the stored count of each value, in the sets that are kept.
func (g *grouping) countValues(keepSet []bool) []uint64 {
	counts := make([]uint64, len(g.attribute.Values))
	for set, count := range g.meta.Totals {
		if keepSet[set] {
			counts[g.valueOf(set)] += count
		}
	}
	return counts
}

// classes returns every class, styled. The classes that the style lists come
// first. The rest follow in the attribute's order if it has one, and else in the
// order in which they take colours: by size, unless a merge has stored another.
func (g *grouping) classes() ([]Class, error) {
	classes, err := g.combined()
	if err != nil {
		return nil, err
	}
	if !g.attribute.Ordered {
		slices.SortStableFunc(classes, seniorFirst)
	}
	slices.SortStableFunc(classes, g.trailingLast)

	listedNames := g.listedNames()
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
	for i := range classes {
		classes[i].slot = i
	}
	g.arrange(classes)
	g.style(classes)
	return classes, nil
}

// listedNames returns the names of the classes that the style lists.
func (g *grouping) listedNames() []string {
	return names(slices.Concat(g.reencoding.Label.Scale.Domain, g.reencoding.Color.Scale.Domain))
}

// arrange puts numbers and dates in their own order, after any that the style lists.
func (g *grouping) arrange(classes []Class) {
	if !g.natural || g.sequence == nil {
		return
	}
	slices.SortStableFunc(classes, func(a, b Class) int {
		return cmp.Or(g.trailingLast(a, b), g.sequence[a.values[0]]-g.sequence[b.values[0]])
	})
	moveToFront(classes, g.listedNames())
}

// isGrey reports whether a class stands for no value of its own, and so has no colour.
func (g *grouping) isGrey(c Class) bool { return c.Name == dtile.Other || g.isTrailing(c) }

// isTrailing reports whether a class is one of the grey ones that the natural order puts last.
func (g *grouping) isTrailing(c Class) bool {
	if g.sequence == nil { // Among words, "NA" may be Namibia.
		return g.natural && (c.Name == dtile.Other || c.Name == dtile.Missing)
	}
	return g.natural && dtile.IsPlaceholder(c.Name)
}

// trailingLast orders the trailing classes after all others, with "(missing)" at the very end.
func (g *grouping) trailingLast(a, b Class) int {
	lateness := func(c Class) int {
		switch {
		case !g.isTrailing(c):
			return 0
		case c.Name != dtile.Missing:
			return 1
		default:
			return 2
		}
	}
	return lateness(a) - lateness(b)
}

func seniorFirst(a, b Class) int { return cmp.Or(a.seniority-b.seniority, largestFirst(a, b)) }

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
	classOf := map[string]int{}
	for value, name := range classNames {
		classOf[g.attribute.Values[value]] = indexOf[name]
	}
	// Going backwards leaves a class of several values with the place of its earliest.
	for place, value := range slices.Backward(g.attribute.ColorOrder) {
		classes[classOf[value]].seniority = place
	}
	return classes, nil
}
