package query

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// A total is a stored count, and the sum of a measure if the cells had one.
type total struct {
	count uint64
	cell.Sum
}

// measured returns the part of the count that has the measure.
func (t total) measured() uint64 { return t.count - t.Missing }

type tallyKey struct {
	region, group int
}

// totals are by region and group.
type totals map[tallyKey]total

func (t totals) add(key tallyKey, more total) {
	sum := t[key]
	sum.count += more.count
	sum.Add(more.Sum)
	t[key] = sum
}

func (t totals) count(key tallyKey) *big.Int { return new(big.Int).SetUint64(t[key].count) }

// regroup adds the totals up into other groups, given the new group of each old one, which may be filteredOut.
func (t totals) regroup(newGroups []int) totals {
	regrouped := totals{}
	for key, sum := range t {
		if key.group = newGroups[key.group]; key.group != filteredOut {
			regrouped.add(key, sum)
		}
	}
	return regrouped
}

func (t totals) sortedKeys() []tallyKey {
	return slices.SortedFunc(maps.Keys(t), func(a, b tallyKey) int {
		return cmp.Or(cmp.Compare(a.region, b.region), cmp.Compare(a.group, b.group))
	})
}

// A tally adds cells up by region and group.
type tally struct {
	groups *groups
	totals totals

	// Cells come in long runs of one region, and a map is slow, so the current run is summed in a slice.
	runRegion int
	runTotals []total // by group
	runGroups []int   // the groups that have a count in runTotals
}

func newTally(groups *groups) *tally {
	return &tally{groups: groups, totals: totals{}, runTotals: make([]total, len(groups.values))}
}

// add adds to a region those of the cells that pass the filter and are within an area. They have one measure or none.
func (t *tally) add(region int, cells cell.Batch, within area) {
	if region != t.runRegion {
		t.endRun()
		t.runRegion = region
	}
	for i, c := range cells.Cells {
		group := t.groups.ofSet[c.Set]
		if group == filteredOut || !within.holds(c.Pos) {
			continue
		}
		sum := &t.runTotals[group]
		if sum.count == 0 {
			t.runGroups = append(t.runGroups, group)
		}
		sum.count += c.Count
		if cells.Measures > 0 {
			sum.Add(cells.Sums[i])
		}
	}
}

// endRun moves the totals of the current run into the map.
func (t *tally) endRun() {
	for _, group := range t.runGroups {
		t.totals.add(tallyKey{region: t.runRegion, group: group}, t.runTotals[group])
		t.runTotals[group] = total{}
	}
	t.runGroups = t.runGroups[:0]
}
