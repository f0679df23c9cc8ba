// Package query answers questions about the numbers in a dataset, with no style: its description, counts and
// statistics.
package query

import (
	"context"
	"fmt"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
)

// A CountQuery says what to add up.
type CountQuery struct {
	// By lists the attributes to group by; if it is empty, all of them.
	By     []string
	Filter Filter
	// Box, if not nil, keeps the cells that it touches.
	Box *dtile.Box
	// Regions, if not empty, is the path of a boundary file to group by too.
	Regions string
	// Feature is the TopoJSON object or the layer in that file. It may be empty if there is only one.
	Feature string
}

// Counts are exact sums over the finest cells.
type Counts struct {
	By    []string `json:"by"`
	Total Amount   `json:"total"`
	// Sets are ordered by region and then by value. Those with nothing are left out.
	Sets []Count `json:"sets"`
}

// A Count is the sum for one combination of values.
type Count struct {
	// Region is nil for the cells in no region.
	Region *boundary.Region `json:"region,omitempty"`
	Values []string         `json:"values"`
	Count  Amount           `json:"count"`
}

// CountSets adds up a dataset. Whole nodes of the pyramid are added at once, so the cost follows the length of the
// borders, not the number of points. Only a query with both a box and regions reads every cell.
func CountSets(ctx context.Context, data *dtile.File, q CountQuery) (*Counts, error) {
	meta := data.Meta()
	groups, err := groupBy(meta, q.By, q.Filter)
	if err != nil {
		return nil, err
	}
	within, err := areaOf(meta.Grid, q.Box)
	if err != nil {
		return nil, err
	}
	t := newTally(groups)

	if q.Regions == "" {
		if err := t.addArea(ctx, data, within); err != nil {
			return nil, err
		}
		return t.counts(meta.Decimals, nil), nil
	}

	regions, err := loadRegions(q.Regions, q.Feature, meta.Grid)
	if err != nil {
		return nil, err
	}
	if err := t.addRegions(ctx, data, regions, within); err != nil {
		return nil, err
	}
	return t.counts(meta.Decimals, regions), nil
}

// SetTotals returns the stored count of each set in the finest cells that a box touches.
func SetTotals(ctx context.Context, data *dtile.File, box dtile.Box) ([]uint64, error) {
	within, err := areaOf(data.Meta().Grid, &box)
	if err != nil {
		return nil, err
	}
	totals := make([]uint64, len(data.Meta().Sets))
	err = within.walk(ctx, data, func(cells []dtile.Cell, within area) {
		for _, c := range cells {
			if within.holds(c.Pos) {
				totals[c.Set] += c.Count
			}
		}
	})
	return totals, err
}

func loadRegions(path, layer string, grid dtile.Grid) (*boundary.Regions, error) {
	regions, err := boundary.Load(path, layer, grid)
	if err != nil {
		return nil, err
	}
	if err := regions.CheckArea(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return regions, nil
}
