package decorate

import (
	"fmt"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/words"
)

// Times are the ranges that a layer was asked for. Each may be nil.
type Times struct {
	Axis              *period.Axis
	Time, Since, Hold *period.Range
}

// addTimes says when the layer is of.
func (l *Legend) addTimes(t Times) {
	if t.Time != nil {
		l.Time = t.Axis.Format(*t.Time)
		l.when = []string{t.Axis.Unit.Describe(*t.Time)}
	}
	if t.Since != nil && t.Time != nil {
		l.Since = t.Axis.Format(*t.Since)
		l.when = append(l.when, "against "+t.Axis.Unit.Describe(*t.Since))
		if now, before := t.length(*t.Time), t.length(*t.Since); now != before {
			l.Notes = append(l.Notes, fmt.Sprintf("the ranges differ in length: %s against %s", now, before))
		}
	}
	if t.Hold != nil {
		l.Hold = t.Axis.Format(*t.Hold)
		l.Notes = append(l.Notes, "scale held at "+t.Axis.Unit.Describe(*t.Hold))
	}
}

// length writes how long a range is, in the longest of days, hours and minutes that it is a whole number of.
func (t Times) length(r period.Range) string {
	const minutesPerHour, hoursPerDay = 60, 24
	count := int(t.Axis.Unit.LastMinute(r.Last)-t.Axis.Unit.FirstMinute(r.First)) + 1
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
