package columns

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/numfmt"
)

const (
	// mostNumbers is how many distinct numbers a summary keeps before it rounds them.
	mostNumbers = 1 << 16
	// mostRanked is how many distinct labels it keeps before it gives up.
	mostRanked = 1 << 21
)

// MayNeedSummary reports, from the flags alone, whether some cut may depend on all the data.
func (f *Flags) MayNeedSummary() bool {
	return f.Time != "" || slices.ContainsFunc(f.Classes, func(flag string) bool {
		if !strings.Contains(flag, ":") {
			return false
		}
		cut, err := parseCut(flag)
		return err == nil && (cut.needsAllValues() || cut.IsDate())
	})
}

// NeedsSummary reports whether some cut depends on all the data. Dates do not
// if the first ones have a single reading.
func (plan *Plan) NeedsSummary() bool {
	for _, class := range plan.Classes {
		cut := &class.Cut
		if cut.needsAllValues() {
			return true
		}
		if cut.IsDate() && cut.dates.needsSummary(plan.Header.Values(class.Column)) {
			return true
		}
	}
	return plan.Time != nil && plan.Answer == nil && plan.Time.needsSummary(plan.Header)
}

// A Summary is what one goroutine learns of the class columns, for their cuts.
// What it comes to does not depend on the order of the rows.
type Summary struct {
	columns []columnSummary // one for each class
	time    timeSummary
}

type columnSummary struct {
	// numbers counts the rows with each number, less its droppedBits lowest bits.
	numbers     map[float64]int64
	droppedBits uint
	lo, hi      float64

	// weights has that of each label, in thousandths, since whole numbers add up the same in any order.
	weights map[string]float64

	dates dateSummary
}

// NewSummary returns an empty summary. It follows the first Plan, which may have guessed the classes.
func (p *Planner) NewSummary() *Summary {
	s := &Summary{columns: make([]columnSummary, len(p.cuts))}
	for i := range s.columns {
		s.columns[i] = columnSummary{
			numbers: map[float64]int64{},
			weights: map[string]float64{},
			lo:      math.Inf(1),
			hi:      math.Inf(-1),
		}
	}
	return s
}

// Add takes a usable row, whose weights each count so many times.
func (s *Summary) Add(plan *Plan, fields [][]byte, weights []float64, times int) error {
	if plan.Time != nil {
		s.time.add(plan.Time, fields)
	}
	for i := range plan.Classes {
		class := &plan.Classes[i]
		column := &s.columns[i]
		field := parse.Trim(fields[class.Column])
		switch {
		case class.Cut.IsDate():
			column.dates.add(field)
		case class.Cut.kind == byTop:
			label := parse.Label(field)
			for _, weight := range weights {
				column.weights[label] += math.Round(weight*1000) * float64(times)
			}
			if len(column.weights) > mostRanked {
				return fmt.Errorf("%s has over 2 million distinct values, too many to rank; is it an identifier?",
					class.Cut.column)
			}
		case class.Cut.needsAllValues():
			if v, status := parse.Number(field, plan.Marks[class.Column]); status == parse.Valid {
				column.lo = min(column.lo, v)
				column.hi = max(column.hi, v)
				column.count(v, 1)
			}
		}
	}
	return nil
}

func (s *columnSummary) count(v float64, rows int64) {
	rounded := math.Float64frombits(math.Float64bits(v) >> s.droppedBits << s.droppedBits)
	s.numbers[rounded] += rows
	if len(s.numbers) > mostNumbers {
		s.dropBits(s.droppedBits + 1)
	}
}

// dropBits rounds the numbers more coarsely, so that fewer are distinct.
func (s *columnSummary) dropBits(bits uint) {
	finer := s.numbers
	s.numbers = make(map[float64]int64, len(finer))
	s.droppedBits = bits
	for v, rows := range finer {
		s.count(v, rows)
	}
}

func (s *columnSummary) merge(other *columnSummary) {
	s.dropBits(max(s.droppedBits, other.droppedBits))
	for v, rows := range other.numbers {
		s.count(v, rows)
	}
	s.lo = min(s.lo, other.lo)
	s.hi = max(s.hi, other.hi)
	for label, weight := range other.weights {
		s.weights[label] += weight
	}
	s.dates.merge(&other.dates)
}

// FinishCuts completes the cuts from the summaries of all the rows. Plans that are
// made afterwards have the finished cuts.
func (p *Planner) FinishCuts(summaries []*Summary) error {
	for i := range p.cuts {
		all := &summaries[0].columns[i]
		for _, other := range summaries[1:] {
			all.merge(&other.columns[i])
		}
		if err := p.cuts[i].finish(all); err != nil {
			return err
		}
	}
	if p.time == nil {
		return nil
	}
	return p.time.finish(summaries)
}

func (c *Cut) finish(s *columnSummary) error {
	switch {
	case c.IsDate():
		return c.dates.finish(c.column, &s.dates)
	case c.kind == byTop:
		c.top = s.commonest(c.n)
	case c.kind == byEqual:
		c.setBreaks(s.equalBreaks(c.n))
	case c.kind == byQuantiles:
		c.setBreaks(s.quantileBreaks(c.n))
	}
	return nil
}

// commonest returns the n labels that weigh most.
func (s *columnSummary) commonest(n int) map[string]bool {
	delete(s.weights, "")
	ranked := slices.SortedFunc(maps.Keys(s.weights), func(a, b string) int {
		return cmp.Or(cmp.Compare(s.weights[b], s.weights[a]), cmp.Compare(a, b))
	})
	top := map[string]bool{}
	for _, label := range ranked[:min(len(ranked), n)] {
		top[label] = true
	}
	return top
}

// equalBreaks returns the numbers that part the span into n equal ranges.
func (s *columnSummary) equalBreaks(n int) []float64 {
	if s.lo >= s.hi {
		return nil
	}
	step := s.hi/float64(n) - s.lo/float64(n) // hi - lo could overflow.
	var breaks []float64
	for i := 1; i < n; i++ {
		breaks = append(breaks, numfmt.Shortest(s.lo+step*float64(i), step/1e4))
	}
	return slices.Compact(breaks)
}

// quantileBreaks returns the numbers at which each of n equal shares of the rows starts.
func (s *columnSummary) quantileBreaks(n int) []float64 {
	var total int64
	for _, rows := range s.numbers {
		total += rows
	}
	var breaks []float64
	var below int64 // rows with a lesser number
	nextShare := int64(1)
	for _, v := range slices.Sorted(maps.Keys(s.numbers)) {
		if below*int64(n) >= nextShare*total {
			// A break is written no more finely than the dropped bits have left it.
			tolerance := math.Ldexp(math.Abs(v), int(s.droppedBits)-54)
			breaks = append(breaks, numfmt.Shortest(v, tolerance))
			nextShare = below*int64(n)/total + 1
		}
		below += s.numbers[v]
	}
	return slices.Compact(breaks)
}
