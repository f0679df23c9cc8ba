package decorate

import (
	"cmp"
	"fmt"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/words"
)

// Times are the ranges that a layer was asked for. Each may be nil.
type Times struct {
	Axis              *period.Axis
	Time, Since, Hold *period.Range
	// Frame, in an animation over Time, is a typical one of its steps. Each step is compared with Since.
	Frame *period.Range
}

// addTimes says what ranges of time the layer shows.
func (l *Legend) addTimes(t Times) {
	if t.Time != nil {
		l.Time = t.Axis.Format(*t.Time)
		l.when = []string{t.Axis.Unit.Describe(*t.Time)}
	}
	if t.Since != nil && t.Time != nil {
		l.Since = t.Axis.Format(*t.Since)
		l.when = append(l.when, "against "+t.Axis.Unit.Describe(*t.Since))
		const leapShare = 0.005 // A leap day, among years, does not matter.
		now, before := t.minutes(*cmp.Or(t.Frame, t.Time)), t.minutes(*t.Since)
		if float64(max(now, before)) > (1+leapShare)*float64(min(now, before)) {
			note := fmt.Sprintf("the ranges differ in length: %s of data against %s", timeText(now), timeText(before))
			l.Notes = append(l.Notes, note)
		}
	}
	if t.Hold != nil {
		l.Hold = t.Axis.Format(*t.Hold)
		l.Notes = append(l.Notes, "scale held at "+t.Axis.Unit.Describe(*t.Hold))
	}
}

// minutes returns the length of the part of a range that the dataset spans.
func (t Times) minutes(r period.Range) int {
	first := t.Axis.Unit.FirstMinute(max(r.First, t.Axis.First))
	last := t.Axis.Unit.LastMinute(min(r.Last, t.Axis.Last))
	return max(period.Range{First: first, Last: last}.Len(), 0)
}

// timeText writes a count of minutes in the longest of days, hours and minutes that it is a whole number of.
func timeText(count int) string {
	const minutesPerHour, hoursPerDay = 60, 24
	unit := period.Minute
	if count%minutesPerHour == 0 {
		count /= minutesPerHour
		unit = period.Hour
	}
	if unit == period.Hour && count%hoursPerDay == 0 {
		count /= hoursPerDay
		unit = period.Day
	}
	if count == 1 {
		return "1 " + string(unit)
	}
	return fmt.Sprintf("%s %ss", words.Number(float64(count)), unit)
}

// addWhen writes the ranges of time, in lines that do not widen the sheet, so that all frames have one width.
func (s *sheet) addWhen() {
	const gapBelow = 3
	for _, text := range s.legend.when {
		for _, line := range wrap(labelFont, text, s.width) {
			s.addRow(labelFont, s.theme.text, line)
		}
	}
	if s.legend.when != nil {
		s.y += gapBelow
	}
}
