package query

import (
	"context"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
)

// CountAgainByRanges returns the bars as they are counted in a dataset that is too large for a test.
func (t *Timeline) CountAgainByRanges(ctx context.Context, data *dtile.File, filter Filter) ([]Bar, error) {
	keep, err := data.Meta().Keep(filter)
	if err != nil {
		return nil, err
	}
	again := Timeline{Bars: slices.Clone(t.Bars)}
	for i := range again.Bars {
		again.Bars[i].Count.count = 0
	}
	return again.Bars, again.addRanges(ctx, data, keep)
}
