package input

import (
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// other is the value that a top cut gives to all but the commonest.
const other = "other"

var cutKinds = []string{"quantiles", "equal", "breaks", "top", "year", "month", "weekday", "hour"}

// A cut turns the values of a column into a few labels. With no kind it leaves them as they are.
type cut struct {
	column, kind string
	n            int

	// What a survey of the data may have to find:
	breaks []float64
	top    map[string]bool
	order  parse.DateOrder

	// labels are those that an ordered cut can give, in order.
	labels [][]byte
}

// newCut reads COLUMN or COLUMN:CUT. A column's own name may hold a colon.
func (r *Reader) newCut(flag string, h *header) (*cut, error) {
	if !strings.Contains(flag, ":") || len(h.matching(flag, strings.ToLower)) > 0 {
		return &cut{column: flag}, nil
	}
	c, err := parseCut(flag)
	if err == nil {
		c.order = map[string]parse.DateOrder{"dmy": parse.DayFirst, "mdy": parse.MonthFirst}[r.spec.DateOrder]
	}
	return c, err
}

// parseCut reads COLUMN:CUT.
func parseCut(flag string) (*cut, error) {
	at := strings.LastIndexByte(flag, ':')
	c := &cut{column: flag[:at]}
	var argument string
	c.kind, argument, _ = strings.Cut(flag[at+1:], "=")
	switch c.kind {
	case "quantiles", "equal", "top":
		if c.n, _ = strconv.Atoi(argument); c.n < 1 || c.n > 1000 {
			return nil, fmt.Errorf("--class %s: give a number from 1 to 1000, as in %s:%s=5", flag, c.column, c.kind)
		}
	case "breaks":
		var breaks []float64
		for text := range strings.SplitSeq(argument, "/") {
			v, ok := parse.Plain([]byte(text))
			if !ok || len(breaks) > 0 && v <= breaks[len(breaks)-1] {
				return nil, fmt.Errorf("--class %s: give rising numbers, as in %s:breaks=0/10/100", flag, c.column)
			}
			breaks = append(breaks, v)
		}
		c.setBreaks(breaks)
	case "year", "month", "weekday", "hour":
		c.labels = dateLabels(c.kind)
	default:
		return nil, fmt.Errorf("--class %s: there is no such column, and no cut %q; %s", flag, c.kind, words.Choices(c.kind, cutKinds))
	}
	return c, nil
}

func (c *cut) isDate() bool {
	return c.kind == "year" || c.kind == "month" || c.kind == "weekday" || c.kind == "hour"
}

func dateLabels(kind string) (labels [][]byte) {
	for i := range map[string]int{"year": 10000, "month": 12, "weekday": 7, "hour": 24}[kind] {
		switch kind {
		case "year":
			labels = append(labels, strconv.AppendInt(nil, int64(i), 10))
		case "month":
			labels = append(labels, []byte(time.Month(i+1).String()))
		case "weekday":
			labels = append(labels, []byte(time.Weekday((i+1)%7).String()))
		default:
			labels = append(labels, fmt.Appendf(nil, "%02d", i))
		}
	}
	return labels
}

// setBreaks makes ranges that hold their lower ends.
func (c *cut) setBreaks(breaks []float64) {
	c.breaks, c.labels = breaks, [][]byte{[]byte("all")}
	for i, b := range breaks {
		if i == 0 {
			c.labels[0] = []byte("under " + words.Number(b))
		} else {
			c.labels[i] = []byte(words.Number(breaks[i-1]) + " to " + words.Number(b))
		}
		c.labels = append(c.labels, []byte(words.Number(b)+" and over"))
	}
}

// apply returns the label of a trimmed field, which is empty if the value is missing.
func (c *cut) apply(field []byte, mark parse.Mark) ([]byte, parse.Verdict) {
	switch {
	case c.kind == "top":
		if value, _, _ := parse.Label(field); c.top[value] || value == "" {
			return field, parse.Valid
		}
		return []byte(other), parse.Valid
	case parse.IsMissing(field):
		return nil, parse.Valid
	case c.isDate():
		return c.applyDate(field)
	}
	v, verdict := parse.Number(field, mark)
	if verdict != parse.Valid || c.labels == nil {
		return nil, verdict
	}
	return c.labels[sort.Search(len(c.breaks), func(i int) bool { return c.breaks[i] > v })], verdict
}

func (c *cut) applyDate(field []byte) ([]byte, parse.Verdict) {
	d, verdict := parse.Time(field, c.order)
	i := -1
	switch {
	case verdict == parse.Invalid:
	case c.kind == "year":
		i, verdict = d.Year, parse.Valid
	case c.kind == "hour":
		i, verdict = d.Hour, parse.Valid
	case c.kind == "month":
		i = d.Month - 1
	case d.Day > 0:
		i = (int(d.Weekday()) + 6) % 7
	}
	if i < 0 || i >= len(c.labels) {
		return nil, parse.Invalid
	}
	return c.labels[i], verdict
}

// String returns the cut that would give the same labels to other data.
func (c *cut) String() string {
	switch {
	case c.kind == "top":
		return fmt.Sprint("top=", c.n)
	case c.isDate() || len(c.breaks) == 0:
		return c.kind
	}
	texts := make([]string, len(c.breaks))
	for i, b := range c.breaks {
		texts[i] = words.Number(b)
	}
	return "breaks=" + strings.Join(texts, "/")
}

// Ordered returns the distinct values of an attribute: as its cut gives them, or by their bytes.
func Ordered(a dtile.Attribute) []string {
	values := slices.Compact(slices.Sorted(slices.Values(a.Values)))
	if !a.Ordered {
		return values
	}
	rank := map[string]int{missing: 1 << 30}
	if c, err := parseCut(":" + a.Cut); err == nil { // It fails for a cut that found no breaks, and so has one label.
		for i, label := range c.labels {
			rank[string(label)] = i
		}
	}
	slices.SortStableFunc(values, func(a, b string) int { return rank[a] - rank[b] })
	return values
}

// manyValues is how many an attribute may have before a cut is suggested.
const manyValues = 1000

// suggestCut returns the --class flag that would tame an attribute with many values.
func suggestCut(a dtile.Attribute) string {
	value := a.Values[len(a.Values)/2]
	if parse.IsNumber(value) {
		return a.Name + ":quantiles=5"
	}
	if _, verdict := parse.Time([]byte(value), parse.AnyOrder); verdict != parse.Invalid {
		return a.Name + ":month"
	}
	return a.Name + ":top=20"
}
