package dtile

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
)

// The values that stand for no value of their own.
const (
	// Missing is the value of an attribute whose field is empty.
	Missing = "(missing)"
	// Other is the value that all but the commonest are given, by a cut or by a style.
	Other = "other"
)

var (
	decimalPattern = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	// isoDatePattern matches a month, a day, a time, a week or a quarter. Their bytes sort in order of time.
	isoDatePattern = regexp.MustCompile(`^\d{4}-([01]\d(-[0-3]\d([T ]\d\d:\d\d.*)?)?|W[0-5]\d|Q[1-4])$`)
	// absentPattern matches what R, pandas and databases write in a column of numbers where there is none.
	absentPattern = regexp.MustCompile(`^(?i:n/?a|nan|nat|null|none)$`)
)

// Sequence returns the indices of the values in their own order, or nil if they have none. The labels of an ordered
// cut have one, and so have numbers and ISO dates. Values that are placeholders come last.
func (a *Attribute) Sequence() []int {
	var proper, placeholders []int
	for i, value := range a.Values {
		if IsPlaceholder(value) {
			placeholders = append(placeholders, i)
		} else {
			proper = append(proper, i)
		}
	}
	allMatch := func(pattern *regexp.Regexp) bool {
		differs := func(i int) bool { return !pattern.MatchString(a.Values[i]) }
		return len(proper) > 0 && !slices.ContainsFunc(proper, differs)
	}
	switch {
	case a.Ordered, allMatch(isoDatePattern):
	case allMatch(decimalPattern):
		numbers := make([]float64, len(a.Values))
		for _, i := range proper {
			numbers[i], _ = strconv.ParseFloat(a.Values[i], 64) // One that is out of range is an infinity.
		}
		slices.SortStableFunc(proper, func(i, j int) int { return cmp.Compare(numbers[i], numbers[j]) })
	default:
		return nil
	}
	slices.Reverse(placeholders) // By its bytes, Missing was the first of them.
	return append(proper, placeholders...)
}

// IsPlaceholder reports whether a value stands, among numbers or dates, for one that is not known.
func IsPlaceholder(value string) bool {
	return value == Missing || value == Other || absentPattern.MatchString(value)
}

// colorOrderIsWhole reports whether a stored colour order has each value once.
func (a *Attribute) colorOrderIsWhole() bool {
	sorted := func(values []string) []string { return slices.Sorted(slices.Values(values)) }
	return a.ColorOrder == nil || slices.Equal(sorted(a.ColorOrder), sorted(a.Values))
}

// ValueTotals returns the sum of the counts of each value of an attribute.
func (m *Meta) ValueTotals(attribute int) []uint64 {
	totals := make([]uint64, len(m.Attributes[attribute].Values))
	for set, total := range m.Totals {
		totals[m.Sets[set][attribute]] += total
	}
	return totals
}

// ColorOrder returns the values of an attribute in the order in which they take colours: the one that is stored, or
// else by falling total.
func (m *Meta) ColorOrder(attribute int) []string {
	a := &m.Attributes[attribute]
	if a.ColorOrder != nil {
		return a.ColorOrder
	}
	totalOf := map[string]uint64{}
	for value, total := range m.ValueTotals(attribute) {
		totalOf[a.Values[value]] = total
	}
	largestFirst := func(a, b string) int { return cmp.Compare(totalOf[b], totalOf[a]) }
	return slices.SortedStableFunc(slices.Values(a.Values), largestFirst)
}
