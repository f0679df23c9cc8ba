package columns

import (
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	// Missing is the value of an attribute whose field is empty.
	Missing = dtile.Missing
	// other is the value that a top cut gives to all but the commonest.
	other = dtile.Other
	// mostLabels bounds the N of a cut such as quantiles=N.
	mostLabels = 1000
)

// A cutKind is the word after the colon in --class COLUMN:CUT.
type cutKind string

const (
	uncut       cutKind = ""
	byQuantiles cutKind = "quantiles"
	byEqual     cutKind = "equal"
	byBreaks    cutKind = "breaks"
	byTop       cutKind = "top"
	byYear      cutKind = "year"
	byMonth     cutKind = "month"
	byWeekday   cutKind = "weekday"
	byHour      cutKind = "hour"
)

var cutKinds = []string{"quantiles", "equal", "breaks", "top", "year", "month", "weekday", "hour"}

// A Cut turns the values of a column into a few labels. The zero Cut leaves them as they are.
type Cut struct {
	column string // as the flag gives it
	kind   cutKind
	n      int // of quantiles, equal and top

	// A Summary of the data may be needed to find these.
	breaks []float64
	top    map[string]bool
	dates  dateCut

	// labels are those that an ordered cut can give, in order.
	labels [][]byte
}

// parseCut reads COLUMN:CUT.
func parseCut(flag string) (Cut, error) {
	colon := strings.LastIndexByte(flag, ':')
	kind, argument, _ := strings.Cut(flag[colon+1:], "=")
	c := Cut{column: flag[:colon], kind: cutKind(kind)}
	switch {
	case c.needsAllValues():
		c.n, _ = strconv.Atoi(argument)
		if c.n < 1 || c.n > mostLabels {
			return c, fmt.Errorf("--class %s: give a number from 1 to %d, as in %s:%s=5",
				flag, mostLabels, c.column, kind)
		}
	case c.kind == byBreaks:
		breaks, ok := parseBreaks(argument)
		if !ok {
			return c, fmt.Errorf("--class %s: give rising numbers, as in %s:breaks=0/10/100", flag, c.column)
		}
		c.setBreaks(breaks)
	case c.IsDate():
		c.dates.part = dateParts[c.kind]
		c.labels = c.dates.part.labels()
	default:
		return c, fmt.Errorf("--class %s: there is no such column, and no cut %q; %s",
			flag, kind, words.Choices(kind, cutKinds))
	}
	return c, nil
}

func parseBreaks(text string) (breaks []float64, ok bool) {
	for field := range strings.SplitSeq(text, "/") {
		v, ok := parse.Float([]byte(field))
		if !ok || len(breaks) > 0 && v <= breaks[len(breaks)-1] {
			return nil, false
		}
		breaks = append(breaks, v)
	}
	return breaks, true
}

// IsZero reports whether the cut leaves values as they are.
func (c *Cut) IsZero() bool { return c.kind == uncut }

// IsDate reports whether the cut takes a part of a date.
func (c *Cut) IsDate() bool {
	return c.kind == byYear || c.kind == byMonth || c.kind == byWeekday || c.kind == byHour
}

// needsAllValues reports whether the labels depend on the whole column.
func (c *Cut) needsAllValues() bool {
	return c.kind == byQuantiles || c.kind == byEqual || c.kind == byTop
}

// setBreaks makes ranges that hold their lower ends.
func (c *Cut) setBreaks(breaks []float64) {
	c.breaks = breaks
	if len(breaks) == 0 {
		c.labels = [][]byte{[]byte("all")}
		return
	}
	c.labels = [][]byte{[]byte("under " + words.Number(breaks[0]))}
	for i := 1; i < len(breaks); i++ {
		c.labels = append(c.labels, []byte(words.Number(breaks[i-1])+" to "+words.Number(breaks[i])))
	}
	c.labels = append(c.labels, []byte(words.Number(breaks[len(breaks)-1])+" and over"))
}

// Apply returns the label of a trimmed field, which is empty if the value is missing.
// The label may be the field itself.
func (c *Cut) Apply(field []byte, mark parse.Mark) ([]byte, parse.Status) {
	if c.kind == byTop {
		if value := parse.Label(field); c.top[value] || value == "" {
			return field, parse.Valid
		}
		return []byte(other), parse.Valid
	}
	if parse.IsMissing(field) {
		return nil, parse.Valid
	}
	if c.IsDate() {
		return c.applyDate(field)
	}
	v, status := parse.Number(field, mark)
	if status != parse.Valid || c.labels == nil { // There are no labels until the data is summarised.
		return nil, status
	}
	return c.labels[sort.Search(len(c.breaks), func(i int) bool { return c.breaks[i] > v })], status
}

// String returns the cut that would give the same labels to other data.
func (c *Cut) String() string {
	if c.kind == byTop {
		return fmt.Sprint("top=", c.n)
	}
	if len(c.breaks) == 0 {
		return string(c.kind)
	}
	texts := make([]string, len(c.breaks))
	for i, b := range c.breaks {
		texts[i] = words.Number(b)
	}
	return "breaks=" + strings.Join(texts, "/")
}

// OrderedValues returns the distinct values of an attribute: as its cut gives them, or by their bytes.
func OrderedValues(a dtile.Attribute) []string {
	values := slices.Compact(slices.Sorted(slices.Values(a.Values)))
	if !a.Ordered {
		return values
	}
	const last = 1 << 30
	rank := map[string]int{Missing: last}
	if cut, err := parseCut(":" + a.Cut); err == nil { // It fails for a cut that found no breaks, and so has one label.
		for i, label := range cut.labels {
			rank[string(label)] = i
		}
	}
	slices.SortStableFunc(values, func(a, b string) int { return rank[a] - rank[b] })
	return values
}

// SuggestCut returns the --class flag that would tame an attribute with many values.
func SuggestCut(a dtile.Attribute) string {
	value := a.Values[len(a.Values)/2]
	if parse.IsNumber(value) {
		return a.Name + ":quantiles=5"
	}
	if _, status := parse.Time([]byte(value), parse.AnyOrder); status != parse.Invalid {
		return a.Name + ":month"
	}
	return a.Name + ":top=20"
}
