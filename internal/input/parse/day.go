package parse

import (
	"slices"
	"strings"
	"time"
	"unicode"
)

// cutToken returns the first run of digits or of letters in text, or "". What lies between runs is a separator.
func cutToken(text string) (token, rest string) {
	for start, c := range text {
		end := start
		for end < len(text) && isDigit(text[end]) {
			end++
		}
		if end == start && unicode.IsLetter(c) {
			end = len(text) - len(strings.TrimLeftFunc(text[start:], unicode.IsLetter))
		}
		if end > start {
			return text[start:end], text[end:]
		}
	}
	return "", ""
}

// readDay sets the year, month and day from text that has no time of day, such as
// "31/01/24" or "Wed, January 31st 2024". It leaves checking the calendar to the caller.
func (d *Date) readDay(text string, order DateOrder) Status {
	numbers, yearIndex, ok := d.readTokens(text, make([]int, 0, 3))
	if !ok {
		return Invalid
	}
	hasMonthName := d.Month != absent
	hasThreeParts := hasMonthName && len(numbers) == 2 || !hasMonthName && len(numbers) == 3
	switch {
	case yearIndex != absent:
		d.Year = numbers[yearIndex]
	case hasThreeParts: // A short year comes last.
		yearIndex = len(numbers) - 1
		d.Year = fullYear(numbers[yearIndex])
		d.ShortYear = true
	default:
		return Invalid
	}
	numbers = slices.Delete(numbers, yearIndex, yearIndex+1)

	switch {
	case len(numbers) == 0: // Jan 2024
		return Valid
	case len(numbers) == 1 && hasMonthName: // 31 Jan 2024
		d.Day = numbers[0]
		return Valid
	case len(numbers) == 1: // 2024-01
		d.Month = numbers[0]
		return Valid
	case len(numbers) > 2 || hasMonthName:
		return Invalid
	case yearIndex == 0: // 2024/1/31
		d.Month = numbers[0]
		d.Day = numbers[1]
		return Valid
	default: // 31/01/2024 or 01/31/2024
		return d.setDayAndMonth(numbers[0], numbers[1], order, strings.Contains(text, "."))
	}
}

// readTokens sets the month if text names one. It appends the numbers in text to an empty slice, and
// returns the index of the last that has four digits, or absent. It refuses any unknown word.
func (d *Date) readTokens(text string, numbers []int) (_ []int, yearIndex int, ok bool) {
	const yearDigits = 4
	yearIndex = absent
	for token, rest := cutToken(text); token != ""; token, rest = cutToken(rest) {
		if isDigit(token[0]) && len(token) <= yearDigits {
			if len(token) == yearDigits {
				yearIndex = len(numbers)
			}
			numbers = append(numbers, wholeNumber([]byte(token)))
			continue
		}
		word := strings.ToLower(token)
		month, isMonth := monthNamed(word)
		if isMonth && d.Month == absent {
			d.Month = month
			continue
		}
		if !isFiller(word) {
			return nil, absent, false
		}
	}
	return numbers, yearIndex, true
}

// A year of two digits is placed between these. They are fixed, so that a file is
// read the same on any day, and mostly past, as the dates of records are.
const (
	FirstShortYear = 1940
	LastShortYear  = FirstShortYear + 99
)

func fullYear(short int) int {
	year := 1900 + short%100
	if year < FirstShortYear {
		year += 100
	}
	return year
}

// setDayAndMonth decides which of two numbers is the day. A stated order wins. Without
// one, a number over 12 is the day, and in a date with dots the day is first.
func (d *Date) setDayAndMonth(first, second int, order DateOrder, hasDots bool) Status {
	switch {
	case first > 12:
		d.Implies = DayFirst
	case second > 12:
		d.Implies = MonthFirst
	}
	if order == AnyOrder {
		order = d.Implies
	}

	d.Day = first
	d.Month = second
	if order == MonthFirst {
		d.Day, d.Month = d.Month, d.Day
	}
	if order == AnyOrder && !hasDots && first != second {
		return Ambiguous
	}
	return Valid
}

// monthNamed returns the month, from 1, that a word names in English.
func monthNamed(word string) (month int, ok bool) {
	for m := time.January; m <= time.December; m++ {
		if abbreviates(word, m.String()) {
			return int(m), true
		}
	}
	return 0, false
}

var fillerWords = []string{"st", "nd", "rd", "th", "of", "at"}

// isFiller reports whether a word adds nothing to a date, as the name of a weekday does not.
func isFiller(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return slices.Contains(fillerWords, word)
}

// abbreviates reports whether a word in lower case is the first three or more letters of a name.
func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(name[:len(word)], word)
}
