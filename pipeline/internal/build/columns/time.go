package columns

import (
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/sqlbin"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/store/period"
)

// A Time says where the time of a row is, and how it is written.
type Time struct {
	// Name is that of the column, or DATE+CLOCK.
	Name string
	// Unit is "" if the user gave none.
	Unit period.Unit
	// Date is the column of dates, which may have times of day too. Clock is a column of times of day, or None.
	Date, Clock int

	timeStyle
}

// A timeStyle is what the first table, and then a Summary, settle of the times of all the tables.
type timeStyle struct {
	dates, clocks dateCut
}

func (p *Planner) findTime(plan *Plan) (err error) {
	header := plan.Header
	t := &Time{Clock: None}
	switch answer := plan.Answer; {
	case answer != nil && answer.Time != "":
		t.Name = answer.Time
		t.Unit = answer.Unit
		t.Date, err = header.Find("the answer to the query", sqlbin.TimeColumn)
	case p.flags.Time != "" && plan.Order == None:
		err = t.findColumns(header, p.flags.Time)
	default:
		return nil
	}
	if err != nil {
		return err
	}

	if p.time == nil {
		first := *t
		first.start(p, header)
		if plan.Answer != nil { // It may be a long stream, so it is read only once.
			first.dates.finishNumbersFrom(header.Values(t.Date))
		}
		p.time = &first
	}
	t.timeStyle = p.time.timeStyle
	t.dates.style.InUTC = header.InUTC[plan.Name(t.Date)]
	if t.Clock == None {
		p.hintAtZone(t.Name, &t.dates, header.Zones[t.Name])
	}
	plan.Time = t
	return nil
}

// findTrack follows findWeights, and comes before findTime.
func (p *Planner) findTrack(plan *Plan) (err error) {
	if p.flags.Track == "" {
		return nil
	}
	header := plan.Header
	if plan.Track, err = header.Find("--track", p.flags.Track); err != nil || p.flags.Time == "" || p.time != nil {
		return err
	}
	column, err := header.Find("--time", p.flags.Time)
	if p.hasOrder || err == nil && holdsSmallNumbers(header.Values(column)) {
		p.hasOrder = true
		plan.Order = column
		return err
	}
	return nil // findTime knows the other forms of the flag.
}

// holdsSmallNumbers reports whether some values are numbers too small for counts from 1970, and one even for a year.
func holdsSmallNumbers(values []string) bool {
	const firstYear, firstCount = 1000, 1e8
	hasSmall := false
	for _, value := range values {
		number, status := parse.Number([]byte(value), parse.EitherMark)
		if status != parse.Valid && !parse.IsMissing([]byte(value)) || number >= firstCount {
			return false
		}
		hasSmall = hasSmall || status == parse.Valid && number < firstYear
	}
	return hasSmall
}

// isColumn reports whether a flag is, as a whole, the name of a column. A name may hold a colon or a plus.
func isColumn(header *table.Header, flag string) bool {
	return len(header.Matching(flag, strings.ToLower)) > 0
}

// cutUnit parts the flag before its unit, if it has one.
func cutUnit(header *table.Header, flag string) (names string, unit period.Unit, err error) {
	colon := strings.LastIndexByte(flag, ':')
	lastName := flag[strings.LastIndexByte(flag, '+')+1:]
	if colon < 0 || isColumn(header, flag) || isColumn(header, lastName) {
		return flag, "", nil
	}
	if unit, err = period.ParseUnit(flag[colon+1:]); err != nil {
		return "", "", fmt.Errorf("--time %s: there is no such column, and %w", flag, err)
	}
	return flag[:colon], unit, nil
}

// findColumns reads --time COLUMN[+COLUMN][:UNIT].
func (t *Time) findColumns(header *table.Header, flag string) error {
	names, unit, err := cutUnit(header, flag)
	if err != nil {
		return err
	}
	t.Unit = unit
	date, clock, hasClock := strings.Cut(names, "+")
	if isColumn(header, names) {
		date = names
		hasClock = false
	}
	if t.Date, err = header.Find("--time", date); err != nil {
		return err
	}
	t.Name = header.Names[t.Date]
	if !hasClock {
		return nil
	}
	if t.Clock, err = header.Find("--time", clock); err != nil {
		return err
	}
	t.Name += "+" + header.Names[t.Clock]
	return nil
}

// start settles what the first rows show of the style.
func (t *Time) start(p *Planner, header *table.Header) {
	var kind cutKind
	switch isOrder := p.flags.Track != ""; {
	case t.Unit == period.Year && !isOrder:
		kind = byYear
	case t.Unit == period.Month && !isOrder:
		kind = byMonth
	default:
		kind = byWeekday // It needs the whole of a date, as the shorter units and the order of a track do.
	}
	t.dates.part = dateParts[kind]
	t.dates.start(&p.flags, header.Values(t.Date))
	t.dates.doubts = newTimeDoubts(p.hints, t.Name, t.Unit, &t.dates)
	if t.Clock != None {
		t.clocks.part = dateParts[byHour]
		t.clocks.start(&p.flags, header.Values(t.Clock))
		t.clocks.doubts = newTimeDoubts(p.hints, header.Names[t.Clock], t.Unit, &t.clocks)
	}
}

// columns returns the one or two columns that are read. t may be nil.
func (t *Time) columns() []int {
	switch {
	case t == nil:
		return nil
	case t.Clock == None:
		return []int{t.Date}
	}
	return []int{t.Date, t.Clock}
}

// needsSummary reports whether the first rows leave open something that the rest may show.
func (t *Time) needsSummary(header *table.Header) bool {
	dates := slices.DeleteFunc(header.Values(t.Date), func(value string) bool {
		_, isISO := parse.ReadTimestamp([]byte(value))
		return isISO
	})
	return t.dates.needsSummary(dates) || t.clocks.numbersOpen
}

// A timeSummary is what the rows show of a timeStyle.
type timeSummary struct {
	dates, clocks dateSummary
}

func (s *timeSummary) add(t *Time, fields [][]byte) {
	s.dates.add(parse.Trim(fields[t.Date]))
	if t.clocks.numbersOpen {
		s.clocks.add(parse.Trim(fields[t.Clock]))
	}
}

// finish settles the style from the summaries of all the rows.
func (t *Time) finish(summaries []*Summary) error {
	var all timeSummary
	for _, s := range summaries {
		all.dates.merge(&s.time.dates)
		all.clocks.merge(&s.time.clocks)
	}
	if t.clocks.numbersOpen {
		t.clocks.finishNumbers(&all.clocks)
	}
	return t.dates.finish(t.Name, &all.dates)
}
