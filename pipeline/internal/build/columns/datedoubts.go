package columns

import (
	"sync"
	"sync/atomic"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/hints"
)

// dateDoubts gives the hints of one date cut as its rows flow, on many goroutines.
// No hint quotes a row, and more rows never take back the grounds for one, so
// which are given does not depend on the order of the rows.
type dateDoubts struct {
	hints     *hints.List
	column    string
	kind      cutKind
	precision parse.Precision
	// converts is true if --time-zone is given.
	converts bool

	// zones is replaced, and never changed, so that a row that shows nothing new takes no lock.
	zones atomic.Pointer[zoneMix]

	shortYear, guessedZone, unconverted, wideRange sync.Once
}

func newDateDoubts(list *hints.List, cut *Cut) *dateDoubts {
	d := &dateDoubts{
		hints:     list,
		column:    cut.column,
		kind:      cut.kind,
		precision: cut.dates.part.precision,
		converts:  cut.dates.style.Home != nil,
	}
	d.zones.Store(new(zoneMix))
	return d
}

// note takes a date as it was written.
func (d *dateDoubts) note(date *parse.Date) {
	if date.ShortYear && (d.kind == byYear || d.kind == byWeekday) {
		d.hintOnce(&d.shortYear, "%s has years of two digits; each is taken from the end of its date, "+
			"and read as one from %d to %d; write four digits for any other", parse.FirstShortYear, parse.LastShortYear)
	}
	if d.converts && date.Zone == parse.GuessedZone && isNearEdge(date, d.precision) {
		d.hintOnce(&d.guessedZone, "%s names a zone by letters that several share; "+
			"unless they are those of --time-zone, %s", parse.GuessedZones)
	}
	if !d.converts && date.Has(parse.ToHour) {
		d.noteZone(date)
	}
}

func (d *dateDoubts) noteZone(date *parse.Date) {
	for {
		known := d.zones.Load()
		mix := *known
		mix.add(date, d.precision)
		if mix == *known {
			return
		}
		if kept := mix; d.zones.CompareAndSwap(known, &kept) { // Only this copy is made on the heap.
			break
		}
	}
	if d.zones.Load().matters() {
		d.hints.Add("%s mixes time zones or forms of time, and each is cut as it is written, so one instant "+
			"can fall in different %ss; give --time-zone, such as UTC, to cut all in one", d.column, d.kind)
	}
}

func (d *dateDoubts) noteUnconverted() {
	d.hintOnce(&d.unconverted, "%s has times that cannot be put in --time-zone, since their zone is unknown "+
		"or they have no day; their rows are skipped")
}

func (d *dateDoubts) noteWideRange() {
	d.hintOnce(&d.wideRange, "%s has ranges that span more than one %s; they are counted as %s", d.kind, Missing)
}

// numberDoubts says how numbers in each form are read, and what else they could be.
var numberDoubts = map[parse.NumberForm]string{
	parse.BySize: "counts from 1970 or a spreadsheet's days, but could be digits such as YYYYMMDDHH or HHMMSS",
	parse.HH:     "hours, but could be HHMM without leading zeros",
	parse.HHMM:   "HHMM, but could be years",
}

func (d *dateDoubts) noteNumberForm(form parse.NumberForm) {
	d.hints.Add("the numbers of %s are read as %s; write them as 2024-01-31 15:04 to settle it",
		d.column, numberDoubts[form])
}

// hintOnce adds a hint whose format starts with the column.
func (d *dateDoubts) hintOnce(once *sync.Once, format string, args ...any) {
	once.Do(func() { d.hints.Add(format, append([]any{d.column}, args...)...) })
}
