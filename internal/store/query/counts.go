// Package query answers questions about the numbers in a dataset, with no style: its description, counts and
// statistics.
package query

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
)

// A CountQuery says what to add up.
type CountQuery struct {
	// By lists the attributes to group by; if it is empty, all of them, or none if there are Values.
	By     []string
	Filter Filter
	// Box, if not nil, keeps the cells that it touches.
	Box *dtile.Box
	// Regions, if not empty, is the path of a boundary file to group by too.
	Regions string
	// Feature is the TopoJSON object or the layer in that file. It may be empty if there is only one.
	Feature string
	// Source, if not nil, takes the place of Regions and Feature.
	Source *boundary.Source
	// Values are worked out for each row, as well as its count. See package value.
	Values []string
	// Since is the range that the value change compares the dataset's own with.
	Since string
}

// Counts are exact sums over the finest cells.
type Counts struct {
	By    []string `json:"by"`
	Total Amount   `json:"total"`
	// Unit is as in Info.
	Unit string `json:"unit,omitempty"`
	// Sets are ordered by region and then by value. Those with nothing are left out, unless they have changed,
	// or there are Values and no attributes to group by.
	Sets []Count `json:"sets"`
}

// A Count is the sum for one combination of values.
type Count struct {
	// Region is nil for the cells in no region.
	Region *boundary.Region `json:"region,omitempty"`
	Values []string         `json:"values"`
	Count  Amount           `json:"count"`
	// Value has each of the query's Values but count, under its text.
	Value map[string]Number `json:"value,omitempty"`
}

// CountSets adds up a dataset. Whole nodes of the pyramid are added at once, so the cost follows the length of the
// borders, not the number of points. Only a query with both a box and regions reads every cell.
func CountSets(ctx context.Context, data *dtile.File, q CountQuery) (*Counts, error) {
	groups, err := groupBy(data.Meta(), q.By, q.Filter)
	if err != nil {
		return nil, err
	}
	c, err := newCounter(data, q)
	if err != nil {
		return nil, err
	}
	if len(q.Values) > 0 {
		return c.countValues(ctx, q)
	}
	sums, err := c.tally(ctx, data, groups)
	if err != nil {
		return nil, err
	}
	return c.describe(groups, sums), nil
}

// A counter adds up one part of a dataset.
type counter struct {
	data    *dtile.File
	within  area
	regions *boundary.Regions // or nil, and then every cell is in no region
}

// newCounter returns the counter of a query's box and regions.
func newCounter(data *dtile.File, q CountQuery) (*counter, error) {
	if q.Since != "" && !slices.Contains(q.Values, string(value.Change)) {
		return nil, errors.New("since: it is the range that the value change compares with, and that is not asked for")
	}
	grid := data.Meta().Grid
	within, err := areaOf(grid, q.Box)
	if err != nil {
		return nil, err
	}
	regions, err := q.loadRegions(grid)
	if err != nil {
		return nil, err
	}
	return &counter{data: data, within: within, regions: regions}, nil
}

// tally adds up the counter's part of its dataset, as some range or measure of that has it.
func (c *counter) tally(ctx context.Context, data *dtile.File, groups *groups) (totals, error) {
	t := newTally(groups)
	var err error
	if c.regions == nil {
		err = c.within.walk(ctx, data, func(cells cell.Batch, within area) { t.add(boundary.None, cells, within) })
	} else {
		totalsSuffice := c.within == nil // A node's totals have no position to test.
		err = c.regions.Assign(ctx, data, totalsSuffice, func(region int, cells cell.Batch) {
			t.add(region, cells, c.within)
		})
	}
	t.endRun()
	return t.totals, err
}

// describe lists some totals, in the order of their keys.
func (c *counter) describe(groups *groups, sums totals) *Counts {
	decimals := c.data.Meta().Decimals
	result := &Counts{By: groups.by, Total: Amount{decimals: decimals}, Unit: c.data.Meta().Unit, Sets: []Count{}}
	var region *boundary.Region // nil for None, which sorts first
	for _, key := range sums.sortedKeys() {
		if key.region != boundary.None && (region == nil || region.Index != key.region) {
			region = c.regions.Region(key.region, "")
		}
		count := sums[key].count
		result.Sets = append(result.Sets, Count{
			Region: region,
			Values: groups.values[key.group],
			Count:  Amount{count: count, decimals: decimals},
		})
		result.Total.count += count
	}
	return result
}

// SetTotals returns the stored count of each set in the finest cells that a box touches.
func SetTotals(ctx context.Context, data *dtile.File, box dtile.Box) ([]uint64, error) {
	within, err := areaOf(data.Meta().Grid, &box)
	if err != nil {
		return nil, err
	}
	totals := make([]uint64, len(data.Meta().Sets))
	err = within.walk(ctx, data, func(cells cell.Batch, within area) {
		for _, c := range cells.Cells {
			if within.holds(c.Pos) {
				totals[c.Set] += c.Count
			}
		}
	})
	return totals, err
}

// loadRegions returns the regions to group by, or nil.
func (q CountQuery) loadRegions(grid dtile.Grid) (regions *boundary.Regions, err error) {
	name := q.Regions
	switch {
	case q.Source != nil:
		name = q.Source.Name()
		regions, err = q.Source.On(grid)
	case q.Regions != "":
		regions, err = boundary.Load(q.Regions, q.Feature, grid)
	default:
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if err := regions.CheckArea(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return regions, nil
}
