package columns

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

// dateOrders has the values of --date-order.
var dateOrders = map[string]parse.DateOrder{"dmy": parse.DayFirst, "mdy": parse.MonthFirst}

// A datePart is what a cut takes of a date.
type datePart struct {
	// precision is how finely a date must be written to have the part.
	precision parse.Precision
	// count is how many labels there are, and label gives each.
	count int
	label func(i int) string
	// index returns the number of a date's label.
	index func(parse.Date) int
}

var dateParts = map[cutKind]*datePart{
	byYear: {
		precision: parse.ToYear,
		count:     10_000,
		label:     strconv.Itoa,
		index:     func(d parse.Date) int { return d.Year },
	},
	byMonth: {
		precision: parse.ToMonth,
		count:     12,
		label:     func(i int) string { return time.Month(i + 1).String() },
		index:     func(d parse.Date) int { return d.Month - 1 },
	},
	byWeekday: {
		precision: parse.ToDay,
		count:     7,
		label:     func(i int) string { return time.Weekday((i + 1) % 7).String() },
		index:     func(d parse.Date) int { return (int(d.Weekday()) + 6) % 7 }, // Monday is first.
	},
	byHour: {
		precision: parse.ToHour,
		count:     24,
		label:     func(i int) string { return fmt.Sprintf("%02d", i) },
		index:     func(d parse.Date) int { return d.Hour },
	},
}

func (p *datePart) labels() [][]byte {
	labels := make([][]byte, p.count)
	for i := range labels {
		labels[i] = []byte(p.label(i))
	}
	return labels
}

// A dateCut is what a Cut needs to take a part of a date.
type dateCut struct {
	part *datePart
	// style has the zone of --time-zone, if there is one, as its Home.
	style parse.DateStyle
	// numbersOpen is true until a Summary has settled style.Numbers, if the first rows have not.
	numbersOpen bool
	doubts      *dateDoubts
}

// applyDate is Apply for a date. A range with more than one label has none.
func (c *Cut) applyDate(field []byte) ([]byte, parse.Status) {
	dates := &c.dates
	if dates.awaitsNumberForm(field) {
		return nil, parse.Valid
	}
	date, status := dates.style.Read(field)
	if status == parse.Invalid {
		return c.applyRange(field)
	}
	if status == parse.Ambiguous && dates.needsOrder(date.IsInstant()) {
		return nil, parse.Ambiguous
	}
	if status == parse.Ambiguous && dates.style.Home == nil {
		date.ForgetDay() // It may be the wrong one, and would then put an offset in the wrong season.
	}
	if !dates.localise(&date) {
		return nil, parse.Invalid
	}
	return c.dateLabel(date)
}

func (c *Cut) applyRange(field []byte) ([]byte, parse.Status) {
	dates := &c.dates
	first, last, ok := dates.style.ReadRange(field)
	if !ok || !dates.localise(&first) || !dates.localise(&last) {
		return nil, parse.Invalid
	}
	if first.Compare(last, dates.part.precision) != 0 {
		dates.doubts.noteWideRange()
		return nil, parse.Valid
	}
	return c.dateLabel(first)
}

func (c *Cut) dateLabel(date parse.Date) ([]byte, parse.Status) {
	i := c.dates.part.index(date)
	if i < 0 || i >= len(c.labels) {
		return nil, parse.Invalid
	}
	return c.labels[i], parse.Valid
}

// awaitsNumberForm reports whether a field is a number, and cannot be read until a Summary has shown what numbers are.
func (c *dateCut) awaitsNumberForm(field []byte) bool {
	return c.numbersOpen && parse.IsNumber(string(field))
}

// needsOrder reports whether it matters that the day or the month is written
// first. For an hour it does only if an instant may have to be put in summer time.
func (c *dateCut) needsOrder(isInstant bool) bool {
	if c.part.precision == parse.ToHour {
		return isInstant && c.style.Home != nil
	}
	return c.part.precision != parse.ToYear
}

// localise puts a date in the zone of --time-zone. It reports whether it could, and the date has the part.
func (c *dateCut) localise(date *parse.Date) (ok bool) {
	return date.Has(c.part.precision) && c.convert(date)
}

// convert is localise for a date with any parts.
func (c *dateCut) convert(date *parse.Date) (ok bool) {
	c.doubts.note(date)
	if c.style.Home == nil {
		return true
	}
	if *date, ok = date.In(c.style.Home); !ok {
		c.doubts.noteUnconverted()
	}
	return ok
}

// checkDates refuses flags about dates that have no meaning.
func (f *Flags) checkDates() error {
	orders := slices.Sorted(maps.Keys(dateOrders))
	if f.DateOrder != "" && !slices.Contains(orders, f.DateOrder) {
		return fmt.Errorf("--date-order %s is unknown; %s", f.DateOrder, words.Choices(f.DateOrder, orders))
	}
	if _, ok := parse.LoadZone(f.TimeZone); f.TimeZone != "" && !ok {
		return fmt.Errorf("--time-zone %s is unknown; give an IANA name such as Europe/Paris or America/New_York, "+
			"with its capitals, or UTC, or an offset such as +05:30", f.TimeZone)
	}
	return nil
}
