package query

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// A tally adds cells up by region and group.
type tally struct {
	groups *groups
	sums   map[tallyKey]uint64

	// Cells come in long runs of one region, and a map is slow, so the current run is summed in a slice.
	runRegion int
	runSums   []uint64 // by group
	runGroups []int    // the groups that have a sum in runSums
}

type tallyKey struct {
	region, group int
}

func compareKeys(a, b tallyKey) int {
	return cmp.Or(cmp.Compare(a.region, b.region), cmp.Compare(a.group, b.group))
}

func newTally(groups *groups) *tally {
	return &tally{groups: groups, sums: map[tallyKey]uint64{}, runSums: make([]uint64, len(groups.values))}
}

// addArea adds the cells of a dataset that are within an area, as being in no region.
func (t *tally) addArea(ctx context.Context, data *dtile.File, within area) error {
	return within.walk(ctx, data, func(cells []dtile.Cell, within area) { t.add(boundary.None, cells, within) })
}

// addRegions adds the cells of a dataset that are within an area, each under its region.
func (t *tally) addRegions(ctx context.Context, data *dtile.File, regions *boundary.Regions, within area) error {
	totalsSuffice := within == nil // A node's totals have no position to test.
	return regions.Assign(ctx, data, totalsSuffice, func(region int, rows cell.Batch) {
		t.add(region, rows.Cells, within)
	})
}

// add adds to a region those of the cells that pass the filter and are within an area.
func (t *tally) add(region int, cells []dtile.Cell, within area) {
	if region != t.runRegion {
		t.endRun()
		t.runRegion = region
	}
	for _, c := range cells {
		group := t.groups.ofSet[c.Set]
		if group == filteredOut || !within.holds(c.Pos) {
			continue
		}
		if t.runSums[group] == 0 {
			t.runGroups = append(t.runGroups, group)
		}
		t.runSums[group] += c.Count
	}
}

// endRun moves the sums of the current run into the map.
func (t *tally) endRun() {
	for _, group := range t.runGroups {
		t.sums[tallyKey{region: t.runRegion, group: group}] += t.runSums[group]
		t.runSums[group] = 0
	}
	t.runGroups = t.runGroups[:0]
}

// counts returns all that has been added. regions may be nil if no cell was in one.
func (t *tally) counts(decimals int, regions *boundary.Regions) *Counts {
	t.endRun()
	result := &Counts{By: t.groups.by, Total: Amount{decimals: decimals}, Sets: []Count{}}
	var region *boundary.Region // nil for None, which sorts first
	for _, key := range slices.SortedFunc(maps.Keys(t.sums), compareKeys) {
		if key.region != boundary.None && (region == nil || region.Index != key.region) {
			region = regions.Region(key.region, "")
		}
		sum := t.sums[key]
		result.Sets = append(result.Sets, Count{
			Region: region,
			Values: t.groups.values[key.group],
			Count:  Amount{count: sum, decimals: decimals},
		})
		result.Total.count += sum
	}
	return result
}
