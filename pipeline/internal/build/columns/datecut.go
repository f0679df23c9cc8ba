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
	// count is how many labels there are, and label gives each.
	count int
	label func(i int) string
	// index returns the number of a date's label, or a negative one if the date lacks the part.
	index func(parse.Date) int
	// needsOrder is true if it matters whether the day or the month is written first.
	needsOrder bool
}

var dateParts = map[cutKind]datePart{
	byYear: {
		count: 10_000,
		label: strconv.Itoa,
		index: func(d parse.Date) int { return d.Year },
	},
	byMonth: {
		count:      12,
		label:      func(i int) string { return time.Month(i + 1).String() },
		index:      func(d parse.Date) int { return d.Month - 1 },
		needsOrder: true,
	},
	byWeekday: {
		count:      7,
		label:      func(i int) string { return time.Weekday((i + 1) % 7).String() },
		index:      daysFromMonday,
		needsOrder: true,
	},
	byHour: {
		count: 24,
		label: func(i int) string { return fmt.Sprintf("%02d", i) },
		index: func(d parse.Date) int { return d.Hour },
	},
}

func daysFromMonday(d parse.Date) int {
	if d.Day <= 0 {
		return -1
	}
	return (int(d.Weekday()) + 6) % 7
}

func (p datePart) labels() [][]byte {
	labels := make([][]byte, p.count)
	for i := range labels {
		labels[i] = []byte(p.label(i))
	}
	return labels
}

func (c *Cut) applyDate(field []byte) ([]byte, parse.Status) {
	part := dateParts[c.kind]
	date, status := parse.Time(field, c.dateOrder)
	if status == parse.Invalid {
		return nil, parse.Invalid
	}
	i := part.index(date)
	if i < 0 || i >= part.count {
		return nil, parse.Invalid
	}
	if !part.needsOrder {
		return c.labels[i], parse.Valid
	}
	return c.labels[i], status
}

// mayHaveEitherOrder reports whether a date is written as 01/02/2024 is, with
// the day and the month in an order that other dates may have to show.
func mayHaveEitherOrder(value string) bool {
	date, status := parse.Time([]byte(value), parse.AnyOrder)
	return status == parse.Ambiguous || date.Implies != parse.AnyOrder || date.Day == date.Month
}

// checkDates refuses flags about dates that have no meaning.
func (f *Flags) checkDates() error {
	orders := slices.Sorted(maps.Keys(dateOrders))
	if f.DateOrder != "" && !slices.Contains(orders, f.DateOrder) {
		return fmt.Errorf("--date-order %s is unknown; %s", f.DateOrder, words.Choices(f.DateOrder, orders))
	}
	return nil
}
