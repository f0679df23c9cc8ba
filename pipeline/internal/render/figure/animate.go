package figure

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// The number of frames in an animation over time, unless their length is given, and even if it is.
const (
	usualFrames = 60
	mostFrames  = 400
)

// stepsThroughTime reports whether a figure has a frame for each step of time.
func (l *Layer) stepsThroughTime(o Options) bool {
	axis := l.Dataset().Meta().Time
	isDated := axis != nil && axis.First != period.Undated
	return o.Every != "" || o.Animate && isDated && l.Frames() == 1
}

// figureOverTime draws a page for each step of the layer's range. The pages have one layout, one legend and one set of
// names, which are those of the whole range under the scale of its busiest step.
func (l *Layer) figureOverTime(ctx context.Context, o Options) (*Figure, error) {
	steps, clock, err := l.timeSteps(ctx, o)
	if err != nil {
		return nil, err
	}
	format := l.Dataset().Meta().Time.Format
	q := l.Query()
	q.Time = format(period.Range{First: steps[0].First, Last: steps[len(steps)-1].Last})
	busiest := steps[slices.Index(clock.Counts, slices.Max(clock.Counts))]
	q.Hold = cmp.Or(q.Hold, format(busiest))
	whole, err := l.With(q)
	if err != nil {
		return nil, err
	}
	whole.typicalStep = &busiest
	o.Animate = false // If the style has frames, they lie side by side on each page.
	f, err := whole.layOut(ctx, o, clock)
	if err != nil {
		return nil, err
	}
	if err := f.checkSize(len(steps)); err != nil {
		return nil, err
	}
	overlays, err := f.overlays(ctx)
	if err != nil {
		return nil, err
	}

	figure := &Figure{Interval: intervalOf(len(steps))}
	for frame, step := range steps {
		q.Time = format(step)
		during, err := l.With(q)
		if err != nil {
			return nil, err
		}
		maps, err := f.drawMaps(ctx, during, overlays)
		if err != nil {
			return nil, err
		}
		clock.Frame = frame
		clock.Range = l.Dataset().Meta().Time.Unit.Describe(step)
		if err := f.addPage(ctx, figure, maps); err != nil {
			return nil, err
		}
	}
	return figure, nil
}

// timeSteps cuts the layer's range into the steps of an animation, and counts what the figure shows of each.
func (l *Layer) timeSteps(ctx context.Context, o Options) ([]period.Range, *decorate.Clock, error) {
	box, err := l.boxShown(ctx, o.Box)
	if err != nil {
		return nil, nil, err
	}
	_, classes := l.Selection(0)
	q := query.TimelineQuery{
		Terms:    query.Terms{Time: cmp.Or(l.Query().Time, "../..")}, // A range cuts the first and last step short.
		Kept:     classes.Kept(),
		Box:      &box,
		Every:    o.Every,
		MostBars: usualFrames,
	}
	if o.Every != "" {
		q.MostBars = mostFrames
	}
	timeline, err := query.CountOverTime(ctx, l.Dataset(), q)
	if err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(timeline.Bars, func(bar query.Bar) bool { return bar.Count.Float() > 0 }) {
		return nil, nil, errors.New("no row is in the range and the box, so there is nothing to animate")
	}
	var steps []period.Range
	clock := &decorate.Clock{From: timeline.Bars[0].From, To: timeline.Bars[len(timeline.Bars)-1].To}
	for _, bar := range timeline.Bars {
		steps = append(steps, bar.Range)
		clock.Counts = append(clock.Counts, bar.Count.Float())
	}
	return steps, clock, nil
}

// stillClock returns what states the range of a still figure, or nil if it has none.
func stillClock(t decorate.Times) *decorate.Clock {
	if t.Time == nil {
		return nil
	}
	clock := &decorate.Clock{Range: t.Axis.Unit.Describe(*t.Time)}
	if t.Since != nil {
		clock.Range += ", against " + t.Axis.Unit.Describe(*t.Since)
	}
	return clock
}

// intervalOf returns how long each of so many frames is shown for: long enough to be seen, and not so long as to bore.
func intervalOf(frames int) time.Duration {
	const whole, shortest, longest = 20 * time.Second, 100 * time.Millisecond, 700 * time.Millisecond
	return max(shortest, min(whole/time.Duration(frames), longest))
}
