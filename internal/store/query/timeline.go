package query

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
)

// A TimelineQuery says what to count over time.
type TimelineQuery struct {
	// Terms choose the rows. Their range is the span of the timeline; by default, that of the dataset.
	Terms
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

// CountOverTime returns the timeline of a dataset.
func CountOverTime(ctx context.Context, data *dtile.File, q TimelineQuery) (*Timeline, error) {
	meta := data.Meta()
	timeline, err := q.emptyTimeline(meta)
	if err != nil {
		return nil, err
	}
	filter, err := q.kept(meta)
	if err != nil {
		return nil, err
	}
	for i := range timeline.Bars {
		bar := &timeline.Bars[i]
		view, err := during(data, "time", meta.Time.Format(bar.Range))
		if err != nil {
			return nil, err
		}
		counts, err := CountSets(ctx, view, CountQuery{Filter: filter, Box: q.Box})
		if err != nil {
			return nil, err
		}
		bar.Count = counts.Total
	}
	return timeline, nil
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
