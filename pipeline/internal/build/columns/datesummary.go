package columns

import (
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
)

// A dateSummary is what the values of a column show of their style.
type dateSummary struct {
	// implied says, by parse.DateOrder, whether some date can only be in that order.
	implied    [3]bool
	hasInstant bool
	numbers    parse.NumberTally
}

func (s *dateSummary) add(field []byte) {
	date, _ := parse.Time(field, parse.AnyOrder)
	s.implied[date.Implies] = true
	s.hasInstant = s.hasInstant || date.IsInstant()
	s.numbers.Add(field)
}

func (s *dateSummary) merge(other *dateSummary) {
	for order, implied := range other.implied {
		s.implied[order] = s.implied[order] || implied
	}
	s.hasInstant = s.hasInstant || other.hasInstant
	s.numbers.Merge(&other.numbers)
}

// start readies the cut of a column that has the given first values.
func (c *dateCut) start(flags *Flags, preview []string) {
	c.style.Order = dateOrders[flags.DateOrder]
	c.style.Home, _ = parse.LoadZone(flags.TimeZone) // It is nil without the flag.

	var numbers parse.NumberTally
	for _, value := range preview {
		numbers.Add([]byte(value))
	}
	form, sure := c.numberForm(&numbers)
	c.numbersOpen = form != parse.BySize || !sure || numbers == parse.NumberTally{}
}

func (c *dateCut) numberForm(numbers *parse.NumberTally) (form parse.NumberForm, sure bool) {
	if c.part.precision == parse.ToHour {
		return numbers.ClockForm()
	}
	return numbers.DateForm()
}

// needsSummary reports whether the first values leave open something that the rest may show.
func (c *dateCut) needsSummary(preview []string) bool {
	return c.numbersOpen || c.style.Order == parse.AnyOrder && slices.ContainsFunc(preview, c.mayHaveEitherOrder)
}

// mayHaveEitherOrder reports whether a date is written as 01/02/2024 is, with
// the day and the month in an order that matters and that other dates may have to show.
func (c *dateCut) mayHaveEitherOrder(value string) bool {
	date, status := parse.Time([]byte(value), parse.AnyOrder)
	hasOrder := status == parse.Ambiguous || date.Implies != parse.AnyOrder || date.Day == date.Month
	return hasOrder && c.needsOrder(date.IsInstant())
}

func (c *dateCut) finishNumbers(s *dateSummary) {
	form, sure := c.numberForm(&s.numbers)
	c.style.Numbers = form
	c.numbersOpen = false
	if !sure {
		c.doubts.noteNumberForm(form)
	}
}

// finishNumbersFrom settles what numbers are from the first values alone.
func (c *dateCut) finishNumbersFrom(preview []string) {
	var s dateSummary
	for _, value := range preview {
		s.add([]byte(value))
	}
	c.finishNumbers(&s)
}

// finish settles the style from all the values of a column.
func (c *dateCut) finish(column string, s *dateSummary) error {
	if c.numbersOpen {
		c.finishNumbers(s)
	}
	if c.style.Order != parse.AnyOrder || !c.needsOrder(s.hasInstant) {
		return nil
	}
	switch {
	case s.implied[parse.DayFirst] && s.implied[parse.MonthFirst]:
		return fmt.Errorf(
			"%s has dates with the day first and dates with the month first; give --date-order dmy or mdy", column)
	case s.implied[parse.DayFirst]:
		c.style.Order = parse.DayFirst
	case s.implied[parse.MonthFirst]:
		c.style.Order = parse.MonthFirst
	}
	return nil
}
