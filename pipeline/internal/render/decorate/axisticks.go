package decorate

import (
	"math"
	"slices"
	"time"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
)

// A mark is a round value of an axis, and how it is written.
type mark struct {
	value float64
	label string
}

// minSteps gives even a small picture a tick.
const minSteps = 2.5

// planeMarks returns the marks from lo to hi on an axis of a plane, with at most about maxSteps steps between them.
func planeMarks(axis dtile.Axis, lo, hi, maxSteps float64) []mark {
	maxSteps = max(maxSteps, minSteps)
	if axis.IsTime() {
		return timeMarks(axis, lo, hi, (hi-lo)/maxSteps)
	}
	values := multiples(lo, hi, numfmt.Ceil((hi-lo)/maxSteps))
	if axis == dtile.Log {
		values = logValues(lo, hi, maxSteps)
	}
	marks := make([]mark, len(values))
	for i, value := range values {
		marks[i] = mark{value: value, label: planeLabel(value)}
	}
	return marks
}

// multiples returns those of a step from lo to hi.
func multiples(lo, hi, step float64) []float64 {
	const (
		maxTicks    = 1000 // This ends the loop if a step is too small to change a float64.
		tolerance   = 1e-9 // of a step, so that rounding does not lose a tick at either end
		exactDigits = 14   // Later digits are the error of multiplying, as in 3 * 0.1.
	)
	first := math.Ceil(lo/step - tolerance)
	var values []float64
	for i := range maxTicks {
		value := (first + float64(i)) * step
		if value <= hi+step*tolerance {
			values = append(values, numfmt.Round(value, exactDigits)+0) // Adding 0 turns -0 into 0.
		}
	}
	return values
}

// logValues returns powers of ten, with their doubles and halves where there is room. A short range has even steps.
func logValues(lo, hi, maxSteps float64) []float64 {
	first, last := math.Log10(lo), math.Log10(hi)
	leastGap := (last - first) / maxSteps // in powers of ten
	if last-first < 1 {
		return multiples(lo, hi, numfmt.Ceil(hi-hi/math.Pow(10, leastGap))) // Ticks are closest at the high end.
	}
	mantissas := []float64{1}
	switch {
	case leastGap <= math.Log10(2):
		mantissas = []float64{1, 2, 5}
	case leastGap <= math.Log10(3):
		mantissas = []float64{1, 3}
	}
	var values []float64
	for _, exponent := range multiples(math.Floor(first), last, math.Ceil(leastGap)) {
		for _, mantissa := range mantissas {
			if value := numfmt.Round(mantissa*math.Pow(10, exponent), 1); value >= lo && value <= hi {
				values = append(values, value)
			}
		}
	}
	return values
}

// Lengths of time, in seconds.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	month  = 365.25 * day / 12
)

// timeSteps are the steps between ticks that are shorter than a month.
var timeSteps = []float64{
	1, 2, 5, 15, 30,
	minute, 2 * minute, 5 * minute, 15 * minute, 30 * minute,
	hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour,
	day, 2 * day, 7 * day, 14 * day,
}

// timeMarks returns round moments that are at least leastStep seconds apart. Times of day have
// their date at the first tick and at midnight.
func timeMarks(axis dtile.Axis, lo, hi, leastStep float64) []mark {
	i, _ := slices.BinarySearch(timeSteps, leastStep)
	if i == len(timeSteps) {
		return monthMarks(lo, hi, leastStep/month)
	}
	step := timeSteps[i]
	layout := "15:04"
	switch {
	case leastStep <= 0.5:
		step = numfmt.Ceil(leastStep)
		layout = "15:04:05.999999"
	case step < minute:
		layout = time.TimeOnly
	}
	const firstMonday = 4 * day // Weeks start there.
	origin := firstMonday + math.Floor((lo-firstMonday)/(14*day))*14*day

	var marks []mark
	for i, offset := range multiples(lo-origin, hi-origin, step) {
		value := origin + offset
		moment := dtile.TimeOf(value)
		label := moment.Format(layout)
		switch {
		case axis == dtile.Clock:
		case math.Mod(value, day) == 0:
			label = moment.Format(time.DateOnly)
		case i == 0:
			label = moment.Format(time.DateOnly) + " " + label
		}
		marks = append(marks, mark{value: value, label: label})
	}
	return marks
}

// monthMarks returns the starts of months, or of years, that are at least so many months apart.
func monthMarks(lo, hi, leastMonths float64) []mark {
	step := 12 * max(numfmt.Ceil(leastMonths/12), 1)
	layout := "2006"
	for _, months := range []float64{6, 3, 2, 1} {
		if months >= leastMonths {
			step = months
			layout = "2006-01"
		}
	}
	monthsSinceYear0 := func(seconds float64) float64 {
		moment := dtile.TimeOf(seconds)
		return float64(12*moment.Year() + int(moment.Month()-time.January))
	}
	var marks []mark
	for _, months := range multiples(monthsSinceYear0(lo), monthsSinceYear0(hi), step) {
		start := time.Date(0, time.January+time.Month(months), 1, 0, 0, 0, 0, time.UTC)
		if value := float64(start.Unix()); value >= lo {
			marks = append(marks, mark{value: value, label: start.Format(layout)})
		}
	}
	return marks
}
