package input

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/numfmt"
)

const (
	// mostNumbers is how many distinct numbers a survey keeps before it rounds them.
	mostNumbers = 1 << 16
	mostLabels  = 1 << 21
)

// A survey is what one goroutine learns of a column for its cut. What it comes
// to does not depend on the order of the rows.
type survey struct {
	numbers map[float64]int64
	dropped uint // low bits of each number
	lo, hi  float64

	labels map[string]float64
	orders [3]bool // by the parse.DateOrder that some date implies
}

var needsSurvey = regexp.MustCompile(`:(quantiles|equal|top)=|:(month|weekday)$`)

// surveyCuts reads the inputs once if a cut depends on all the data.
func (r *Reader) surveyCuts(ctx context.Context) error {
	if !slices.ContainsFunc(r.spec.Classes, needsSurvey.MatchString) {
		return nil
	}
	if err := r.Keep(); err != nil {
		return err
	}
	if needed, err := r.surveyIsNeeded(); !needed || err != nil {
		return err
	}
	s := &scan{Reader: r, stage: "surveying", sets: newDictionary()}
	for range r.workers {
		c := newCollector(s, nil)
		for range r.spec.Classes {
			c.surveys = append(c.surveys, survey{numbers: map[float64]int64{}, labels: map[string]float64{}, lo: math.Inf(1), hi: math.Inf(-1)})
		}
		s.collectors = append(s.collectors, c)
	}
	if _, err := s.run(ctx); err != nil {
		return err
	}
	for i, cut := range r.cuts {
		all := &s.collectors[0].surveys[i]
		for _, c := range s.collectors[1:] {
			all.merge(&c.surveys[i])
		}
		if err := cut.settle(all); err != nil {
			return fmt.Errorf("%s: %w", r.inputs[0].name, err)
		}
	}
	return nil
}

// surveyIsNeeded spares the pass if only dates call for it, and the first ones have one reading.
func (r *Reader) surveyIsNeeded() (bool, error) {
	t, err := r.openTable(r.inputs[0], func(int64) {})
	if err != nil {
		return true, nil // The survey reports it, or passes over an empty file.
	}
	defer t.Close()
	l, err := r.resolve(t.head())
	if err != nil {
		return true, nil // The same.
	}
	for i, c := range l.cuts {
		unsettled := func(value string) bool {
			d, verdict := parse.Time([]byte(value), parse.AnyOrder)
			return c.order == parse.AnyOrder && (verdict == parse.Ambiguous || d.Implies != parse.AnyOrder || d.Day == d.Month)
		}
		if c.n > 0 || c.isDate() && slices.ContainsFunc(l.values(l.classes[i]), unsettled) {
			return true, nil
		}
	}
	return false, nil
}

// observe takes a usable row into the surveys.
func (c *collector) observe(fields [][]byte) error {
	if slices.Max(c.weights) == 0 {
		return nil
	}
	for i, cut := range c.cuts {
		field, s := trim(fields[c.classes[i]]), &c.surveys[i]
		switch {
		case cut.isDate():
			d, _ := parse.Time(field, parse.AnyOrder)
			s.orders[d.Implies] = true
		case cut.kind == "top":
			label, _, _ := parse.Label(field)
			for _, weight := range c.weights {
				s.labels[label] += math.Round(weight*1e3) * float64(max(len(c.shape.Points), 1)) // Whole numbers add up in any order.
			}
			if len(s.labels) > mostLabels {
				return fmt.Errorf("%s has over 2 million distinct values, too many to rank; is it an identifier?", cut.column)
			}
		case cut.n > 0:
			if v, verdict := parse.Number(field, c.marks[c.classes[i]]); verdict == parse.Valid {
				s.lo, s.hi = min(s.lo, v), max(s.hi, v)
				s.count(v, 1)
			}
		}
	}
	return nil
}

func (s *survey) count(v float64, n int64) {
	s.numbers[math.Float64frombits(math.Float64bits(v)>>s.dropped<<s.dropped)] += n
	if len(s.numbers) > mostNumbers {
		s.coarsen(s.dropped + 1)
	}
}

func (s *survey) coarsen(dropped uint) {
	numbers := s.numbers
	s.numbers, s.dropped = make(map[float64]int64, len(numbers)), dropped
	for v, n := range numbers {
		s.count(v, n)
	}
}

func (s *survey) merge(other *survey) {
	s.coarsen(max(s.dropped, other.dropped))
	for v, n := range other.numbers {
		s.count(v, n)
	}
	for label, weight := range other.labels {
		s.labels[label] += weight
	}
	s.lo, s.hi = min(s.lo, other.lo), max(s.hi, other.hi)
	for i, seen := range other.orders {
		s.orders[i] = s.orders[i] || seen
	}
}

func (c *cut) settle(s *survey) error {
	var breaks []float64
	switch dayFirst, monthFirst := s.orders[parse.DayFirst], s.orders[parse.MonthFirst]; {
	case c.isDate() && c.order == parse.AnyOrder && dayFirst && monthFirst:
		return fmt.Errorf("%s has dates with the day first and dates with the month first; give --date-order dmy or mdy", c.column)
	case c.isDate() && dayFirst:
		c.order = cmp.Or(c.order, parse.DayFirst)
	case c.isDate() && monthFirst:
		c.order = cmp.Or(c.order, parse.MonthFirst)
	case c.kind == "top":
		delete(s.labels, "")
		ranked := slices.SortedFunc(maps.Keys(s.labels), func(a, b string) int { return cmp.Or(cmp.Compare(s.labels[b], s.labels[a]), cmp.Compare(a, b)) })
		c.top = map[string]bool{}
		for _, label := range ranked[:min(len(ranked), c.n)] {
			c.top[label] = true
		}
	case c.kind == "equal":
		for i := 1; i < c.n && s.lo < s.hi; i++ {
			step := s.hi/float64(c.n) - s.lo/float64(c.n)
			breaks = append(breaks, numfmt.Shortest(s.lo+step*float64(i), step/1e4))
		}
		c.setBreaks(slices.Compact(breaks))
	case c.kind == "quantiles":
		c.setBreaks(s.quantiles(c.n))
	}
	return nil
}

// quantiles returns the numbers at which each of n equal shares of the rows starts.
func (s *survey) quantiles(n int) (breaks []float64) {
	var total, below int64
	for _, count := range s.numbers {
		total += count
	}
	next := int64(1)
	for _, v := range slices.Sorted(maps.Keys(s.numbers)) {
		if below*int64(n) >= next*total {
			breaks, next = append(breaks, numfmt.Shortest(v, math.Ldexp(math.Abs(v), int(s.dropped)-54))), below*int64(n)/total+1
		}
		below += s.numbers[v]
	}
	return slices.Compact(breaks)
}
