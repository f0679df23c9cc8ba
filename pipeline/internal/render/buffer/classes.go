package buffer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// MaxClasses is the most classes that are drawn at once.
const MaxClasses = 64

// A Class is what a style draws in one colour.
type Class struct {
	// Name is what filters and styles call the class, and Label is what legends do.
	Name, Label string
	// Values are the attribute's values that the class adds up.
	Values []string
	// Total is the sum of the class over the dataset, after filtering. It may be 0 in a range of time.
	Total float64
	// Color0 and Color1 are its colours at t = 0 and t = 1.
	Color0, Color1 paint.Color
	// Rank is its place among the classes before filtering, from 0 to 1.
	Rank float64
	// Angle is the angle of its hatching, in degrees clockwise from vertical.
	Angle float64

	values []int  // the indices of the attribute's values, before filtering
	size   uint64 // the stored count, before filtering
	// seniority is its place in the dataset's stored colour order, or 0 if there is none.
	seniority int
	slot      int     // the index of its colour in the scheme
	parts     []Class // what it adds up, if it is "other"
}

// countIn returns the class's part of some counts, which are by value.
func (c *Class) countIn(counts []uint64) uint64 {
	var count uint64
	for _, value := range c.values {
		count += counts[value]
	}
	return count
}

// At returns the colour of the class at an intensity.
func (c *Class) At(t float64) paint.Color { return c.Color0.Towards(c.Color1, t) }

// A Selection is the classes that a layer draws, and how sets map to them. It
// does not change once it is made, and is safe for concurrent use.
type Selection struct {
	// Attribute is the one whose values make the classes.
	Attribute string
	// Ordered is true if those values have an order of their own, as ranges of numbers do.
	Ordered bool
	Classes []Class
	// Counts is true if values are whole numbers of points or of weight.
	Counts bool
	// Normalized is true if values are shares of their class's total.
	Normalized bool
	// Small is the value of a small cell: 1 for plain points.
	Small float64
	// Narrowed says in words what the filters leave out, an attribute to each phrase.
	Narrowed []string

	scheme palette.Scheme
	sets   []setUse // for each set of the dataset
	drops  bool     // whether any set is not drawn
	inRuns bool     // whether the classes are runs of numbers or dates
	merges bool     // whether any class has several sets
}

// notDrawn is the class of a set that is filtered out.
const notDrawn = -1

// A setUse is what a selection makes of one set.
type setUse struct {
	class  int32   // an index of Selection.Classes, or notDrawn
	factor float64 // from a stored count to a value
}

// Select applies a style to a dataset. by, if not empty, overrides the style's
// attribute, and the filters narrow the style's own. It reads no cells.
func Select(meta *dtile.Meta, spec *grammar.Spec, by string, filters ...map[string][]string) (*Selection, error) {
	notExcluded, err := meta.Except(filterOf(spec.Select.Exclude))
	if err != nil {
		return nil, err
	}
	filters = append([]map[string][]string{filterOf(spec.Select.Filter), notExcluded}, filters...)
	keepSet, err := meta.Keep(filters...)
	if err != nil {
		return nil, err
	}
	g, err := newGrouping(meta.AllTime(), spec, by)
	if err != nil {
		return nil, err
	}
	countOfValue := g.countValues(keepSet)
	inRuns := g.combineRuns(countOfValue)
	// Classes are ordered and coloured before filtering and over all time, so that hiding one changes no other.
	classes, err := g.classes()
	if err != nil {
		return nil, err
	}
	if len(spec.Compose.Order) > 0 && !g.overridden {
		classes, err = reorder(classes, spec.Compose.Order)
		if err != nil {
			return nil, err
		}
	} else if g.natural {
		// The filters on other attributes go first, so that hiding a rare class recolours no other.
		keepByOthers, err := meta.Keep(without(filters, g.attribute.Name)...)
		if err != nil {
			return nil, err
		}
		classes = g.nameRare(classes, g.countValues(keepByOthers), countOfValue)
	}

	s := &Selection{
		Attribute: g.attribute.Name,
		Ordered:   g.sequence != nil,
		Counts:    meta.Decimals == 0,
		Small:     meta.Amount(meta.Small),
		Narrowed:  meta.DescribeFilters(filters...),
		scheme:    g.scheme,
		inRuns:    inRuns,
	}
	classOfValue := s.keepClasses(g, classes, countOfValue)
	s.assignSets(meta, g, classOfValue, keepSet)
	for class, count := range s.CountByClass(meta.Totals) {
		s.Classes[class].Total = meta.Amount(count)
	}
	if spec.Select.Normalize {
		s.normalize()
	}
	return s, nil
}

func filterOf(groups grammar.Groups) map[string][]string {
	filter := map[string][]string{}
	for _, group := range groups {
		filter[group.Name] = names(group.Values)
	}
	return filter
}

// without returns filters that let every value of one attribute pass.
func without(filters []map[string][]string, attribute string) []map[string][]string {
	others := make([]map[string][]string, len(filters))
	for i, filter := range filters {
		others[i] = maps.Clone(filter)
		delete(others[i], attribute)
	}
	return others
}

// reorder returns the classes with some indices, in the order of those.
func reorder(classes []Class, order []int) ([]Class, error) {
	var drawn []Class
	for _, i := range order {
		if i >= len(classes) {
			return nil, fmt.Errorf("compose.order: there is no class %d; the indices are 0 to %d", i, len(classes)-1)
		}
		drawn = append(drawn, classes[i])
	}
	return drawn, nil
}

// keepClasses gives the selection the classes that have a set left after
// filtering. It returns the class, or notDrawn, of each of the attribute's values.
func (s *Selection) keepClasses(g *grouping, classes []Class, countOfValue []uint64) []int32 {
	classOfValue := slices.Repeat([]int32{notDrawn}, len(countOfValue))
	for _, class := range classes {
		for _, value := range class.values {
			if countOfValue[value] == 0 {
				continue
			}
			classOfValue[value] = int32(len(s.Classes))
			class.Values = append(class.Values, g.attribute.Values[value])
		}
		if class.Values != nil {
			s.Classes = append(s.Classes, class)
		}
	}
	return classOfValue
}

// assignSets gives each set that is kept the class of its value.
func (s *Selection) assignSets(meta *dtile.Meta, g *grouping, classOfValue []int32, keepSet []bool) {
	s.sets = make([]setUse, len(keepSet))
	drawn := 0
	for set, kept := range keepSet {
		use := setUse{class: notDrawn, factor: meta.Amount(1)}
		if kept {
			use.class = classOfValue[g.valueOf(set)]
		}
		if use.class != notDrawn {
			drawn++
		}
		s.sets[set] = use
	}
	s.drops = drawn < len(s.sets)
	s.merges = drawn > len(s.Classes)
}

// normalize makes each value a share of its class's total.
func (s *Selection) normalize() {
	s.Counts = false
	s.Normalized = true
	for set, use := range s.sets {
		if use.class != notDrawn && s.Classes[use.class].Total > 0 {
			s.sets[set].factor /= s.Classes[use.class].Total
		}
	}
	if s.Total() > 0 {
		largest := slices.MaxFunc(s.Classes, func(a, b Class) int { return cmp.Compare(a.Total, b.Total) })
		s.Small /= largest.Total
	}
}

// Summed returns a selection with all of s's classes added into one.
func (s *Selection) Summed() *Selection {
	if len(s.Classes) == 0 {
		return s
	}
	all := Class{
		Name:   dtile.Everything,
		Label:  dtile.Everything,
		Color1: paint.Of(grammar.Color(s.scheme.Color(0))),
	}
	for _, class := range s.Classes {
		all.Values = append(all.Values, class.Values...)
		all.Total += class.Total
	}
	summed := *s
	summed.Classes = []Class{all}
	summed.merges = true
	summed.sets = slices.Clone(s.sets)
	for set, use := range summed.sets {
		if use.class != notDrawn {
			summed.sets[set].class = 0
		}
	}
	return &summed
}

// Only returns a selection with just one of the classes.
func (s *Selection) Only(class int) *Selection {
	only := *s
	only.Classes = s.Classes[class : class+1]
	only.drops = true
	only.sets = slices.Clone(s.sets)
	for set, use := range only.sets {
		only.sets[set].class = notDrawn
		if int(use.class) == class {
			only.sets[set].class = 0
		}
	}
	return &only
}

// Sum returns the sum of all the values, or a little more.
func (s *Selection) Sum() float64 {
	if s.Normalized {
		return MaxClasses // Each class adds up to 1, and a summed one to as many as there were.
	}
	return s.Total()
}

// Total returns the sum of the totals of the classes.
func (s *Selection) Total() float64 {
	var total float64
	for _, class := range s.Classes {
		total += class.Total
	}
	return total
}

// Kept reports, for each set, whether it is drawn.
func (s *Selection) Kept() []bool {
	kept := make([]bool, len(s.sets))
	for set, use := range s.sets {
		kept[set] = use.class != notDrawn
	}
	return kept
}

// CountByClass adds up a stored count for each set into one for each class.
func (s *Selection) CountByClass(ofSet []uint64) []uint64 {
	counts := make([]uint64, len(s.Classes))
	for set, use := range s.sets {
		if use.class != notDrawn {
			counts[use.class] += ofSet[set]
		}
	}
	return counts
}

// Value returns the class of a cell and its value, and whether the cell is drawn at all.
func (s *Selection) Value(c dtile.Cell) (class int, value float64, drawn bool) {
	use := s.sets[c.Set]
	// A count fits in an int64, from which a float is made in one instruction.
	value = float64(int64(c.Count)) * use.factor
	return int(use.class), value, use.class != notDrawn
}

// NameOf returns the name of the class of a set that is drawn, or the set's own value if that class is "other" or a run.
func (s *Selection) NameOf(meta *dtile.Meta, set uint16) string {
	name := s.Classes[s.sets[set].class].Name
	if name != dtile.Other && !s.inRuns {
		return name
	}
	attribute, err := meta.AttributeIndex(s.Attribute)
	if err != nil { // The dataset has no attributes.
		return name
	}
	value := meta.Sets[set][attribute]
	return meta.Attributes[attribute].Values[value]
}

func names(values []grammar.Name) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}
