package period

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// A Step is a length of time that a span is cut into, such as three months.
type Step struct {
	Unit  Unit `json:"unit"`
	Count int  `json:"step"`
}

// roundCounts has, for each unit, the multiples that people count in.
var roundCounts = map[Unit][]int{
	Minute: {1, 2, 5, 10, 15, 30},
	Hour:   {1, 2, 3, 6, 12},
	Day:    {1, 2, 7, 14},
	Week:   {1, 2, 4, 13, 26, 52, 104, 260, 520, 1040, 2600, 5200, 26_000, 520_000},
	Month:  {1, 3, 6},
	Year:   {1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000},
}

var stepPattern = regexp.MustCompile(`^([1-9]\d{0,3})? ?([a-z]+)$`)

// ParseStep reads a unit or a multiple of one, such as week or 3months. It must be made of whole slots of the axis.
func (a *Axis) ParseStep(text string) (Step, error) {
	match := stepPattern.FindStringSubmatch(text)
	if match == nil {
		return Step{}, fmt.Errorf("%s is not a length of time such as day, week or 3months", words.Quote(text))
	}
	unit, err := ParseUnit(strings.TrimSuffix(match[2], "s"))
	if err != nil {
		return Step{}, err
	}
	if !a.Unit.Divides(unit) {
		example := Range{First: unit.FirstMinute(2), Last: unit.LastMinute(2)} // Slot 1 starts every unit.
		return Step{}, fmt.Errorf("%ss are not made of the %ss that the dataset keeps; write %[2]s%s",
			unit, a.Unit, a.finerAdvice(example))
	}
	count, _ := strconv.Atoi(match[1]) // It is 0 if there is no number.
	return Step{Unit: unit, Count: max(count, 1)}, nil
}

// String writes the step as ParseStep reads it.
func (s Step) String() string {
	if s.Count == 1 {
		return string(s.Unit)
	}
	return fmt.Sprintf("%d%ss", s.Count, s.Unit)
}

// RoundStep returns the shortest round step that cuts a span of the axis into at most so many parts, from 1.
func (a *Axis) RoundStep(span Range, most int) (step Step) {
	for _, unit := range Units {
		if !a.Unit.Divides(unit) || unit == Week && a.Unit != Week { // Seven days are a week.
			continue
		}
		for _, count := range roundCounts[unit] {
			step = Step{Unit: unit, Count: count}
			if a.Parts(span, step) <= most {
				return step
			}
		}
	}
	return step
}

// Parts returns the number of steps that a span of the axis touches.
func (a *Axis) Parts(span Range, step Step) int {
	return step.index(a.Unit.FirstMinute(span.Last)) - step.index(a.Unit.FirstMinute(span.First)) + 1
}

// Cut returns the steps that a span of the axis touches, each whole, as slots of the axis.
func (a *Axis) Cut(span Range, step Step) []Range {
	parts := make([]Range, a.Parts(span, step))
	first := step.index(a.Unit.FirstMinute(span.First))
	for i := range parts {
		minutes := step.minutes(first + i)
		parts[i] = Range{First: a.Unit.Of(minutes.First), Last: a.Unit.Of(minutes.Last)}
	}
	return parts
}

// origin returns the slot from which steps are counted. There is no year 0, but decades start as if there were.
func (s Step) origin() int {
	if s.Unit == Year {
		return 0
	}
	return 1
}

// index returns the number of the step that holds a minute.
func (s Step) index(minute Slot) int { return (int(s.Unit.Of(minute)) - s.origin()) / s.Count }

// minutes returns those of the step with an index, as far as the calendar goes.
func (s Step) minutes(index int) Range {
	first := index*s.Count + s.origin()
	last := min(first+s.Count-1, int(s.Unit.Of(lastMinute)))
	return Range{
		First: s.Unit.FirstMinute(Slot(max(first, 1))),
		Last:  min(s.Unit.LastMinute(Slot(last)), lastMinute),
	}
}
