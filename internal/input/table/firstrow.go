package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
)

// startsWithData reports whether the first of some rows is one of them, and not their header.
// It compares that row with the columns of numbers below it.
func startsWithData(rows [][]string) bool {
	first, later := rows[0], rows[1:]
	var numericColumns, wordsAbove, blanksAbove int
	for column, field := range first {
		if !isNumeric(later, column) {
			continue
		}
		numericColumns++
		if parse.IsMissing([]byte(field)) {
			blanksAbove++
		} else if !isCoordinate(field) && !parse.IsGeometry(field) {
			wordsAbove++
		}
	}

	switch {
	case wordsAbove >= 2:
		return false
	case !holdsPosition(first): // It may yet be a row whose numbers are all missing.
		return numericColumns >= 2 && blanksAbove == numericColumns
	case areLabels(first):
		return wordsAbove+blanksAbove == 0 && continuesBelow(first, later)
	}
	return true
}

// MayBeData reports whether a header is nothing but numbers, so that it could as well be a row.
func MayBeData(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !parse.IsNumber(name) })
}

// holdsPosition reports whether a row has two numbers or angles, or a geometry.
func holdsPosition(row []string) bool {
	coordinates := 0
	for _, field := range row {
		if isCoordinate(field) {
			coordinates++
		}
	}
	return coordinates >= 2 || slices.ContainsFunc(row, parse.IsGeometry)
}

// isCoordinate reports whether a field is a number, or plainly an angle. E1 and 10:30 could be angles, but are not.
func isCoordinate(field string) bool {
	if parse.IsNumber(field) {
		return true
	}
	if !strings.ContainsAny(field, "°º.") {
		return false
	}
	_, _, isAngle := parse.Degrees([]byte(field))
	return isAngle
}

// isPair reports whether a field has two coordinates, as "48.85, 2.35" has. "2,35" is one number.
func isPair(field string) bool {
	first, second, _ := parse.Pair([]byte(field))
	return !parse.IsNumber(field) && isCoordinate(string(first)) && isCoordinate(string(second))
}

// isNumeric reports whether a column has values, and all are coordinates or geometries.
func isNumeric(rows [][]string, column int) bool {
	hasValue := false
	for _, row := range rows {
		if column >= len(row) || parse.IsMissing([]byte(row[column])) {
			continue
		}
		if !isCoordinate(row[column]) && !parse.IsGeometry(row[column]) {
			return false
		}
		hasValue = true
	}
	return hasValue
}

// areLabels reports whether a row's numbers are such as head columns: 0, 1, 2 and so on, as
// pandas numbers them, or the years of a wide table, as in "country, 2019, 2020".
func areLabels(row []string) bool {
	count := 0
	areCounted := true
	areYears := !parse.IsNumber(row[0])
	for _, field := range row {
		if !isCoordinate(field) {
			continue
		}
		areCounted = areCounted && field == strconv.Itoa(count)
		areYears = areYears && isYear(field)
		count++
	}
	return count >= 2 && (areCounted || areYears)
}

func isYear(field string) bool {
	year, err := strconv.Atoi(field)
	return err == nil && year >= 1800 && year <= 2100
}

// continuesBelow reports whether the columns under a row of labels hold numbers of the same
// sort: years under years, and whole numbers under 0, 1, 2.
func continuesBelow(labels []string, rows [][]string) bool {
	for _, row := range rows {
		for column, field := range row[:min(len(row), len(labels))] {
			if !parse.IsNumber(labels[column]) || !parse.IsNumber(field) {
				continue
			}
			_, notWhole := strconv.Atoi(field)
			if notWhole != nil || isYear(labels[column]) && !isYear(field) {
				return false
			}
		}
	}
	return true
}
