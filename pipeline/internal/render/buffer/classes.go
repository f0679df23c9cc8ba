// Package buffer is the second and third stages of the model: it groups a
// dataset's sets into styled classes, and lays their counts out in pixels,
// spread and smoothed.
package buffer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// MaxClasses is the most classes that are drawn at once.
const MaxClasses = 64

// With more classes than the palette has colours, only the largest are kept.
const defaultTop = palette.Size - 1

// A Class is what a style draws in one colour.
type Class struct {
	Name, Label string
	Values      []string // of the attribute, that it adds up
	Total       float64  // after filtering
	// Color0 and Color1 are its colours at t = 0 and t = 1.
	Color0, Color1 paint.Color
	Rank           float64 // its place among the classes before filtering, from 0 to 1
	Angle          float64 // of its hatching, in degrees clockwise from vertical

	values []int
	size   uint64 // before filtering
}

// At returns the colour of the class at an intensity.
func (c *Class) At(t float64) paint.Color { return c.Color0.Towards(c.Color1, t) }

// A Selection is the classes that a layer draws, and how sets map to them.
type Selection struct {
	Attribute string
	Ordered   bool
	Classes   []Class
	// Counts reports whether values are whole numbers of points or of weight.
	Counts bool
	// Small is the value of a small cell: 1 for plain points.
	Small float64

	sets   []setUse
	drops  bool // whether any set is not drawn
	merges bool // whether any class has several sets
}

// A setUse is what a selection makes of one set.
type setUse struct {
	class  int32   // -1 if it is not drawn
	factor float64 // from a stored count to a value
}

// Select applies a style to a dataset. by, if not empty, overrides the style's
// attribute, and filter narrows the style's own.
func Select(meta *dtile.Meta, spec *grammar.Spec, by string, filter map[string][]string) (*Selection, error) {
	own := map[string][]string{}
	for _, group := range spec.Select.Filter {
		own[group.Name] = names(group.Values)
	}
	keep, err := meta.Keep(own, filter)
	if err != nil {
		return nil, err
	}
	g, err := newGrouping(meta, spec, by)
	if err != nil {
		return nil, err
	}
	// Classes are ordered and coloured before filtering, so that hiding one changes no other.
	classes, err := g.classes()
	if err != nil {
		return nil, err
	}
	if order := spec.Compose.Order; len(order) > 0 && !g.overridden {
		if classes, err = reorder(classes, order); err != nil {
			return nil, err
		}
	}
	s := &Selection{Attribute: g.attribute.Name, Ordered: g.attribute.Ordered, Counts: meta.Decimals == 0 && !spec.Select.Normalize}
	s.assign(meta, g, classes, keep)
	s.weigh(meta, spec.Select.Normalize)
	drawn := len(slices.DeleteFunc(slices.Clone(s.sets), func(u setUse) bool { return u.class < 0 }))
	s.drops, s.merges = drawn < len(s.sets), drawn > len(s.Classes)
	if spec.Compose.Mix == "total" {
		return s.Summed(), nil
	}
	return s, nil
}

func reorder(classes []Class, order []int) (drawn []Class, err error) {
	for _, i := range order {
		if i >= len(classes) {
			return nil, fmt.Errorf("compose.order: there is no class %d; the indices are 0 to %d", i, len(classes)-1)
		}
		drawn = append(drawn, classes[i])
	}
	return drawn, nil
}

// assign keeps the classes that have a set left after filtering.
func (s *Selection) assign(meta *dtile.Meta, g *grouping, classes []Class, keep []bool) {
	kept := make([]uint64, len(g.attribute.Values))
	for set, total := range meta.Totals {
		if keep[set] {
			kept[g.valueOf(set)] += total
		}
	}
	classOfValue := slices.Repeat([]int32{-1}, len(kept))
	for _, class := range classes {
		var total uint64
		for _, v := range class.values {
			if kept[v] > 0 {
				classOfValue[v], total = int32(len(s.Classes)), total+kept[v]
				class.Values = append(class.Values, g.attribute.Values[v])
			}
		}
		if class.Total = meta.Amount(total); total > 0 {
			s.Classes = append(s.Classes, class)
		}
	}
	s.sets = slices.Repeat([]setUse{{class: -1}}, len(keep))
	for set := range keep {
		if keep[set] {
			s.sets[set].class = classOfValue[g.valueOf(set)]
		}
	}
}

func (s *Selection) weigh(meta *dtile.Meta, normalize bool) {
	s.Small = meta.Amount(meta.Small)
	for set, use := range s.sets {
		if s.sets[set].factor = meta.Amount(1); normalize && use.class >= 0 {
			s.sets[set].factor /= s.Classes[use.class].Total
		}
	}
	if normalize && len(s.Classes) > 0 {
		s.Small /= slices.MaxFunc(s.Classes, func(a, b Class) int { return cmp.Compare(a.Total, b.Total) }).Total
	}
}

// Summed returns the selection with all its classes added into one.
func (s Selection) Summed() *Selection {
	if len(s.Classes) == 0 {
		return &s
	}
	all := Class{Name: dtile.Everything, Label: dtile.Everything, Color1: paint.Of(grammar.Color(palette.Qualitative(0)))}
	for _, class := range s.Classes {
		all.Values, all.Total = append(all.Values, class.Values...), all.Total+class.Total
	}
	s.Classes, s.sets, s.merges = []Class{all}, slices.Clone(s.sets), true
	for set, use := range s.sets {
		s.sets[set].class = min(use.class, 0)
	}
	return &s
}

// Value returns the class of a cell and its value, or false if it is not drawn.
func (s *Selection) Value(c dtile.Cell) (class int, value float64, ok bool) {
	use := s.sets[c.Set]
	return int(use.class), float64(int64(c.Count)) * use.factor, use.class >= 0
}

// NameOf returns the name of the class of a set that is drawn, or its own value if that class is "other".
func (s *Selection) NameOf(meta *dtile.Meta, set uint16) string {
	name := s.Classes[s.sets[set].class].Name
	if a, err := meta.AttributeIndex(s.Attribute); name == other && err == nil {
		return meta.Attributes[a].Values[meta.Sets[set][a]]
	}
	return name
}

func names(values []grammar.Name) []string {
	out := make([]string, len(values))
	for i, v := range values {
		out[i] = string(v)
	}
	return out
}
