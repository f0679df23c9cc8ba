package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
)

// filteredOut is the group of a set that the filter leaves out.
const filteredOut = -1

// groups says how a dataset's sets are added up. A group is one combination of values of the attributes that are
// grouped by. Groups are in the order of those values, and one may have no set that passes the filter.
type groups struct {
	by     []string   // the names of the attributes
	values [][]string // for each group, its value of each attribute
	ofSet  []int      // for each set, its group or filteredOut
}

// groupBy groups by the named attributes, or by all of them if none is named.
func groupBy(meta *dtile.Meta, by []string, filter Filter) (*groups, error) {
	if len(by) == 0 {
		by = meta.AttributeNames()
	}
	return groupByJust(meta, by, filter)
}

// groupByJust groups by the named attributes. With none, there is one group.
func groupByJust(meta *dtile.Meta, by []string, filter Filter) (*groups, error) {
	keep, err := meta.Keep(filter)
	if err != nil {
		return nil, err
	}
	attributes, err := attributeIndexes(meta, by)
	if err != nil {
		return nil, err
	}

	// A key is the indexes of a set's values in those attributes. Each distinct key is a group.
	setKeys := make([][]int, len(meta.Sets))
	for set, values := range meta.Sets {
		for _, attribute := range attributes {
			setKeys[set] = append(setKeys[set], values[attribute])
		}
	}
	groupKeys := slices.SortedFunc(slices.Values(setKeys), slices.Compare)
	groupKeys = slices.CompactFunc(groupKeys, slices.Equal)

	g := &groups{by: append([]string{}, by...), ofSet: make([]int, len(meta.Sets))}
	for set, key := range setKeys {
		g.ofSet[set] = filteredOut
		if keep[set] {
			g.ofSet[set], _ = slices.BinarySearchFunc(groupKeys, key, slices.Compare)
		}
	}
	for _, key := range groupKeys {
		values := make([]string, len(key))
		for i, attribute := range attributes {
			values[i] = meta.Attributes[attribute].Values[key[i]]
		}
		g.values = append(g.values, values)
	}
	return g, nil
}

// groupBySet makes a nameless group of each set that some groups keep, which has the number of the set.
func groupBySet(kept *groups) *groups {
	g := &groups{values: make([][]string, len(kept.ofSet)), ofSet: slices.Clone(kept.ofSet)}
	for set, group := range g.ofSet {
		if group != filteredOut {
			g.ofSet[set] = set
		}
	}
	return g
}

func attributeIndexes(meta *dtile.Meta, names []string) ([]int, error) {
	indexes := make([]int, len(names))
	for i, name := range names {
		index, err := meta.AttributeIndex(name)
		if err != nil {
			return nil, fmt.Errorf("by: %w", err)
		}
		if slices.Contains(names[:i], name) {
			return nil, fmt.Errorf("by: %s is given twice", name)
		}
		indexes[i] = index
	}
	return indexes, nil
}

// groupByOne groups by the named attribute, or by default the first. A dataset with no attributes has one group.
func groupByOne(meta *dtile.Meta, name string, filter Filter) (*groups, error) {
	by := []string{name}
	if name == "" {
		by = meta.AttributeNames()[:min(len(meta.Attributes), 1)]
	}
	return groupByJust(meta, by, filter)
}

// name returns the value of one of groupByOne's groups, or dtile.Everything if it has none.
func (g *groups) name(group int) string {
	return cmp.Or(strings.Join(g.values[group], ""), dtile.Everything)
}
