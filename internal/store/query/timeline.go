package query

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
)

// A TimelineQuery says what to count over time.
type TimelineQuery struct {
	// Terms choose the rows. Their range is the span of the timeline; by default, that of the dataset.
	Terms
	// Kept, if not nil, says which sets may count, as a style's own filters do.
	Kept []bool
	// Box, if not nil, keeps the cells that it touches.
	Box *dtile.Box
	// Every, if not empty, is the length of a bar, such as "week". By default it is the shortest round one that fits.
	Every string
	// MostBars is at least 1.
	MostBars int
}

// A Timeline is counts over time. Rows with no time are in none of its bars.
type Timeline struct {
	period.Step
	// Bars follow one another with no gap. Only a range that was asked for cuts the first and the last short.
	Bars []Bar `json:"bars"`
}

// A Bar is the count in one range of time.
type Bar struct {
	Range period.Range `json:"-"`
	From  string       `json:"from"`
	To    string       `json:"to"`
	Count Amount       `json:"count"`
}

// CountOverTime returns the timeline of a whole dataset, whatever range it has been cut to.
func CountOverTime(ctx context.Context, data *dtile.File, q TimelineQuery) (*Timeline, error) {
	meta := data.Meta().AllTime()
	timeline, err := q.emptyTimeline(meta)
	if err != nil {
		return nil, err
	}
	filter, err := q.kept(meta)
	if err != nil {
		return nil, err
	}
	keep, err := meta.Keep(filter)
	if err != nil {
		return nil, err
	}
	for set := range keep {
		keep[set] = keep[set] && (q.Kept == nil || q.Kept[set])
	}
	within, err := areaOf(meta.Grid, q.Box)
	if err != nil {
		return nil, err
	}
	// A range's totals cost about as much as reading so many rows does, however large the dataset is.
	const rowsPerRange = 1 << 18
	if within.covers(meta.Bounds) && meta.Rows > rowsPerRange*int64(len(timeline.Bars)) {
		return timeline, timeline.addRanges(ctx, data, keep)
	}
	return timeline, timeline.addRows(ctx, data, keep, within)
}

// addRanges fills each bar from the totals of its range. keep says which sets count.
func (t *Timeline) addRanges(ctx context.Context, data *dtile.File, keep []bool) error {
	for i := range t.Bars {
		bar := &t.Bars[i]
		if err := gate.Pause(ctx); err != nil {
			return err
		}
		cut, err := data.During(&bar.Range)
		if err != nil {
			return err
		}
		for set, count := range cut.Meta().Totals {
			if keep[set] {
				bar.Count.count += count
			}
		}
	}
	return nil
}

// addRows fills the bars by reading the rows in an area.
func (t *Timeline) addRows(ctx context.Context, data *dtile.File, keep []bool, within area) error {
	meta := data.Meta()
	if within.covers(meta.Bounds) {
		within = area{meta.Bounds}
	}
	for _, pixels := range within {
		err := data.ScanTimes(pixels, t.span(), func(rows cell.Batch) bool {
			for i, c := range rows.Cells {
				if keep[c.Set] {
					t.barAt(rows.Times[i]).Count.count += c.Count
				}
			}
			return gate.Pause(ctx) == nil
		})
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// span returns the range of all the bars.
func (t *Timeline) span() period.Range {
	return period.Range{First: t.Bars[0].Range.First, Last: t.Bars[len(t.Bars)-1].Range.Last}
}

// barAt returns the bar that holds a slot, as one must. Bars are of nearly one length, so the first guess is close.
func (t *Timeline) barAt(slot period.Slot) *Bar {
	span := t.span()
	i := int(uint64(slot-span.First) * uint64(len(t.Bars)) / uint64(span.Len()))
	for slot < t.Bars[i].Range.First {
		i--
	}
	for slot > t.Bars[i].Range.Last {
		i++
	}
	return &t.Bars[i]
}

// emptyTimeline returns the bars with nothing in them.
func (q TimelineQuery) emptyTimeline(meta *dtile.Meta) (*Timeline, error) {
	if err := meta.CheckTime(); err != nil {
		return nil, err
	}
	axis := meta.Time
	if axis.First == period.Undated {
		return nil, errors.New("no row of the dataset has a time")
	}
	asked, err := meta.ParseTime(q.Time)
	if err != nil {
		return nil, fmt.Errorf("time: %w", err)
	}
	span := axis.Range
	if asked != nil {
		span = *asked
	}
	step, err := q.step(axis, span)
	if err != nil {
		return nil, err
	}

	timeline := &Timeline{Step: step}
	for _, part := range axis.Cut(span, step) {
		if asked != nil {
			part = period.Range{First: max(part.First, span.First), Last: min(part.Last, span.Last)}
		}
		from, to := axis.Unit.Ends(part)
		timeline.Bars = append(timeline.Bars, Bar{Range: part, From: from, To: to, Count: Amount{decimals: meta.Decimals}})
	}
	return timeline, nil
}

func (q TimelineQuery) step(axis *period.Axis, span period.Range) (period.Step, error) {
	fitting := axis.RoundStep(span, q.MostBars)
	if q.Every == "" {
		return fitting, nil
	}
	step, err := axis.ParseStep(q.Every)
	if err != nil {
		return period.Step{}, fmt.Errorf("every: %w", err)
	}
	if parts := axis.Parts(span, step); parts > q.MostBars {
		return period.Step{}, fmt.Errorf("every: %s cuts %s into %d parts, over the limit of %d; "+
			"write %s or longer, or give a shorter time", step, axis.Format(span), parts, q.MostBars, fitting)
	}
	return step, nil
}
