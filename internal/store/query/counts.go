// Package query answers questions about the numbers in a dataset, with no style:
// its description, counts and statistics.
package query

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/textfile"
)

// A CountQuery says what to add up.
type CountQuery struct {
	// By lists the attributes to group by; if empty, all of them.
	By     []string
	Filter Filter
	// Box, if not nil, keeps the cells that it touches.
	Box *dtile.Box
	// Regions, if not empty, is a TopoJSON or GeoJSON file to group by too,
	// and Feature is the TopoJSON object in it.
	Regions, Feature string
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

// CountSets adds up a dataset. Whole nodes of the pyramid are added at once, so
// the cost follows the length of the borders, not the number of points.
func CountSets(ctx context.Context, data *dtile.File, q CountQuery) (*Counts, error) {
	meta := data.Meta()
	g, err := newGroups(meta, q.By, q.Filter)
	if err != nil {
		return nil, err
	}
	within, err := pixelsOf(meta.Grid, q.Box)
	if err != nil {
		return nil, err
	}
	t := tally{groups: g, sums: map[[2]int]uint64{}, running: make([]uint64, len(g.values))}
	var regions *boundary.Regions
	if q.Regions == "" {
		err = t.addBox(ctx, data, within)
	} else if regions, err = loadRegions(q.Regions, q.Feature, meta.Grid); err == nil {
		err = regions.Assign(ctx, data, q.Box == nil, func(region int, cells []dtile.Cell) {
			t.add(region, cells, within)
		})
	}
	if err != nil {
		return nil, err
	}
	return t.counts(meta, regions), nil
}

func loadRegions(path, feature string, grid dtile.Grid) (*boundary.Regions, error) {
	text, err := textfile.Read(path, textfile.MaxBoundaries)
	if err != nil {
		return nil, err
	}
	regions, err := boundary.New(text, feature, grid)
	if err == nil {
		err = regions.CheckArea()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return regions, nil
}

// A tally adds cells up by region and group.
type tally struct {
	*groups
	sums map[[2]int]uint64
	// The sums of the latest region are kept apart, since a map is slow.
	region  int
	running []uint64 // by group
	touched []int
}

func (t *tally) add(region int, cells []dtile.Cell, within area) {
	if region != t.region {
		t.settle()
		t.region = region
	}
	for _, c := range cells {
		if group := t.of[c.Set]; group >= 0 && within.holds(c.Pos) {
			if t.running[group] == 0 {
				t.touched = append(t.touched, group)
			}
			t.running[group] += c.Count
		}
	}
}

func (t *tally) settle() {
	for _, group := range t.touched {
		t.sums[[2]int{t.region, group}] += t.running[group]
		t.running[group] = 0
	}
	t.touched = t.touched[:0]
}

func (t *tally) addBox(ctx context.Context, data *dtile.File, within area) error {
	err := data.Walk(func(square image.Rectangle, totals []dtile.Cell) bool {
		if within == nil || slices.ContainsFunc(within, square.In) {
			t.add(boundary.None, totals, nil)
			return false
		}
		return ctx.Err() == nil && slices.ContainsFunc(within, square.Overlaps)
	}, func(cells []dtile.Cell) { t.add(boundary.None, cells, within) })
	return cmp.Or(err, ctx.Err())
}

func (t *tally) counts(meta *dtile.Meta, regions *boundary.Regions) *Counts {
	result := &Counts{By: t.by, Total: Amount{decimals: meta.Decimals}, Sets: []Count{}}
	t.settle()
	var region *boundary.Region
	for _, key := range slices.SortedFunc(maps.Keys(t.sums), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		if i := key[0]; i != boundary.None && (region == nil || region.Index != i) {
			region = regions.Region(i, "")
		}
		result.Sets = append(result.Sets, Count{region, t.values[key[1]], Amount{t.sums[key], meta.Decimals}})
		result.Total.count += t.sums[key]
	}
	return result
}
