package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
)

// groups maps sets to the combinations of values that they are added up by.
type groups struct {
	by     []string
	values [][]string // of each group, sorted
	of     []int      // by set; -1 if it is filtered out
}

// groupsOfOne groups by one attribute, by default the first.
func groupsOfOne(meta *dtile.Meta, by string, filter Filter) (*groups, error) {
	switch {
	case by != "":
		return newGroups(meta, []string{by}, filter)
	case len(meta.Attributes) > 0:
		return newGroups(meta, []string{meta.Attributes[0].Name}, filter)
	}
	return newGroups(meta, nil, filter)
}

// name returns the value of a group of one attribute.
func (g *groups) name(group int) string {
	return cmp.Or(strings.Join(g.values[group], ""), dtile.Everything)
}

func newGroups(meta *dtile.Meta, by []string, filter Filter) (*groups, error) {
	keep, err := meta.Keep(filter)
	if err != nil {
		return nil, err
	}
	g := &groups{by: slices.Clone(by), of: make([]int, len(keep))}
	if len(by) == 0 {
		g.by = make([]string, len(meta.Attributes))
		for i, a := range meta.Attributes {
			g.by[i] = a.Name
		}
	}
	keys := make([][]int, len(meta.Sets))
	attributes := make([]int, len(g.by))
	for i, name := range g.by {
		if attributes[i], err = meta.AttributeIndex(name); err != nil {
			return nil, fmt.Errorf("by: %w", err)
		}
		if slices.Contains(g.by[:i], name) {
			return nil, fmt.Errorf("by: %s is given twice", name)
		}
		for set, values := range meta.Sets {
			keys[set] = append(keys[set], values[attributes[i]])
		}
	}
	distinct := slices.CompactFunc(slices.SortedFunc(slices.Values(keys), slices.Compare), slices.Equal)
	for set, key := range keys {
		g.of[set] = -1
		if keep[set] {
			g.of[set], _ = slices.BinarySearchFunc(distinct, key, slices.Compare)
		}
	}
	for _, key := range distinct {
		values := make([]string, len(key))
		for i, v := range key {
			values[i] = meta.Attributes[attributes[i]].Values[v]
		}
		g.values = append(g.values, values)
	}
	return g, nil
}
