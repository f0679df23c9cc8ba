package buffer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// other names the grey class of all that are too small for a colour.
const other = "other"

// A grouping makes classes from the values of one attribute.
type grouping struct {
	meta      *dtile.Meta
	index     int // of the attribute; -1 if the dataset has none
	attribute dtile.Attribute

	// What the style says about classes. It is about the style's own attribute,
	// so it is dropped when that is overridden.
	overridden bool
	combine    grammar.Groups
	looks      grammar.Reencoding
	top        int
}

func newGrouping(meta *dtile.Meta, spec *grammar.Spec, by string) (g *grouping, err error) {
	g = &grouping{meta: meta, index: -1, attribute: dtile.Attribute{Values: []string{dtile.Everything}}, top: spec.Select.Top}
	own := spec.Select.By
	if own == "" && len(meta.Attributes) > 0 {
		own = meta.Attributes[0].Name
	}
	if by = cmp.Or(by, own); by != "" {
		if g.index, err = meta.AttributeIndex(by); err != nil {
			return nil, fmt.Errorf("by: %w", err)
		}
		g.attribute = meta.Attributes[g.index]
	}
	if g.overridden = by != own; !g.overridden {
		g.combine, g.looks = spec.Select.Combine, spec.Reencoding
	}
	return g, nil
}

func (g *grouping) valueOf(set int) int {
	if g.index < 0 {
		return 0
	}
	return g.meta.Sets[set][g.index]
}

// classes returns every class, in order and styled.
func (g *grouping) classes() ([]Class, error) {
	classes, err := g.combined()
	if err != nil {
		return nil, err
	}
	if !g.attribute.Ordered {
		slices.SortStableFunc(classes, bySize)
	}
	label, color := g.looks.Label.Scale, g.looks.Color.Scale
	listed := names(slices.Concat(label.Domain, color.Domain))
	rank := func(c Class) uint { return uint(slices.Index(listed, c.Name)) } // unlisted last
	slices.SortStableFunc(classes, func(a, b Class) int { return cmp.Compare(rank(a), rank(b)) })
	found := slices.IndexFunc(classes, func(c Class) bool { return !slices.Contains(listed, c.Name) })
	if found < 0 {
		found = len(classes)
	}
	if len(listed) > 0 && found == 0 {
		return nil, fmt.Errorf("reencoding: the dataset has none of the classes listed, such as %s; %s",
			words.Quote(listed[0]), words.Choices(listed[0], g.attribute.Values))
	}
	if classes = g.limit(classes, found); len(classes) > MaxClasses {
		return nil, fmt.Errorf("%d classes are over the limit of %d drawn at once; use select.top or select.combine", len(classes), MaxClasses)
	}
	g.style(classes)
	return classes, nil
}

func bySize(a, b Class) int { return cmp.Compare(b.size, a.size) }

// combined returns a class for each value, or for each group of values that the style adds up.
func (g *grouping) combined() (classes []Class, err error) {
	nameOf := slices.Clone(g.attribute.Values)
	for _, group := range g.combine {
		for _, value := range group.Values {
			v, err := g.attribute.ValueIndex(string(value))
			if err != nil {
				return nil, fmt.Errorf("select.combine: %w", err)
			}
			nameOf[v] = group.Name
		}
	}
	index := map[string]int{}
	for v, name := range nameOf {
		if _, ok := index[name]; !ok {
			index[name], classes = len(classes), append(classes, Class{Name: name})
		}
		classes[index[name]].values = append(classes[index[name]].values, v)
	}
	for set, total := range g.meta.Totals {
		classes[index[nameOf[g.valueOf(set)]]].size += total
	}
	return classes, nil
}

// limit adds up all but the largest classes as "other". The first listed
// classes are those that the style names.
func (g *grouping) limit(classes []Class, listed int) []Class {
	ranked, top := slices.SortedStableFunc(slices.Values(classes), bySize), g.top
	colors := len(g.looks.Color.Scale.Range)
	switch {
	case top > 0:
	case len(classes) <= MaxClasses && (listed > 0 || g.attribute.Ordered), len(classes) <= max(palette.Size, colors):
		return classes
	case listed > 0:
		ranked, top = classes, listed
	default:
		top = max(defaultTop, min(colors, MaxClasses-1))
	}
	if top >= len(classes) {
		return classes
	}
	kept := map[string]bool{}
	for _, c := range ranked[:top] {
		kept[c.Name] = c.Name != other // A value of that name joins the rest.
	}
	rest := Class{Name: other}
	for _, c := range ranked {
		if !kept[c.Name] {
			rest.values = append(rest.values, c.values...)
		}
	}
	return append(slices.DeleteFunc(classes, func(c Class) bool { return !kept[c.Name] }), rest)
}

func (g *grouping) style(classes []Class) {
	label, color, hatching := g.looks.Label.Scale, g.looks.Color.Scale, g.looks.Hatching.Scale
	if hatching.Domain == nil {
		hatching.Domain = label.Domain
	}
	if color.Domain == nil {
		color.Domain = label.Domain
	}
	for i := range classes {
		c := &classes[i]
		full := palette.Qualitative(i)
		if c.Name == other {
			full = palette.Other()
		} else if g.attribute.Ordered && len(classes) > 1 {
			full = palette.Sequential(i, len(classes))
		}
		c.Label, c.Color1, c.Angle = c.Name, paint.Of(grammar.Color(full)), defaultAngle(i, len(classes))
		c.Rank = float64(i) / float64(max(len(classes)-1, 1))
		if angle, ok := lookup(hatching.Domain, hatching.Range, c, i); ok {
			c.Angle = angle
		}
		if name, ok := lookup(label.Domain, label.Range, c, i); ok {
			c.Label = string(name)
		}
		if full, ok := lookup(color.Domain, color.Range, c, i); ok {
			c.Color1 = paint.Of(full)
		}
		if zero, ok := lookup(color.Domain, color.Range0, c, i); ok {
			c.Color0 = paint.Of(zero)
		}
	}
}

// defaultAngle spreads n classes evenly over half a turn, in an order that
// sets the largest far apart.
func defaultAngle(i, n int) float64 {
	step := i/2 + i%2*((n+1)/2)
	return math.Mod(45+180*float64(step)/float64(n), 180)
}

// lookup finds the entry of a scale for the class at index i.
func lookup[T any](domain []grammar.Name, entries []T, c *Class, i int) (entry T, ok bool) {
	if domain != nil {
		i = slices.Index(domain, grammar.Name(c.Name))
	}
	if i < 0 || i >= len(entries) {
		return entry, false
	}
	return entries[i], true
}
