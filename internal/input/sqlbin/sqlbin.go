// Package sqlbin writes the query that bins a table to world pixels inside a
// database, with the arithmetic of `build` and setting aside the same rows.
package sqlbin

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/words"
)

// A Query says what to bin. Its fields are the flags of the same names.
type Query struct {
	Dialect string
	// Table may be qualified with dots.
	Table string

	// X, Y, Weight and Classes name columns. Without a Weight, rows are counted.
	X, Y    string
	Weight  string
	Classes []string
	// Rows are grouped by the values of their Measures and by their Time too.
	Measures []string
	Time     string // COLUMN or COLUMN:UNIT

	CRS string
	// Extent may be nil on a map.
	Extent  *dtile.Box
	MaxZoom int
}

// SQL returns a query whose columns are those of Note.Columns. Rows that cannot be binned
// are counted too, in rows that have a count of 0 and whose note gives the reason.
func (q Query) SQL() (string, error) {
	d, known := dialects[q.Dialect]
	if !known {
		names := slices.Sorted(maps.Keys(dialects))
		return "", fmt.Errorf("--dialect %s is unknown; %s", q.Dialect, words.Choices(q.Dialect, names))
	}
	if err := q.check(); err != nil {
		return "", err
	}
	s := newStatement(d, q.Table, q.aliasPrefix())

	// First the columns are read.
	x := s.readNumber("x", q.X)
	y := s.readNumber("y", q.Y)
	var weight value
	if q.Weight != "" {
		weight = s.readNumber("weight", q.Weight)
	}
	texts := slices.Concat(s.readTexts("class", q.Classes), s.readTexts("measure", q.Measures))
	var hiddenKeys []string
	var totals []total
	if q.Time != "" {
		key, time := s.readTime(q.timeColumn(), q.groupedUnit())
		hiddenKeys = append(hiddenKeys, key)
		totals = append(totals, time)
	}

	// Then each row is found usable, or given the number of its fault.
	s.nextStep()
	at, err := q.position(d, x.number, y.number)
	if err != nil {
		return "", err
	}
	faults := slices.Concat(d.coordinateFaults(x), d.coordinateFaults(y), at.faults)
	if q.Weight != "" {
		faults = append(faults, d.weightFaults(weight)...)
	}
	fault := s.define("fault", numberOfFault(faults))

	// Then the usable rows are put in pixels, and all are grouped.
	s.nextStep()
	ifUsable := template("CASE WHEN " + fault + " = 0 THEN %s ELSE 0 END")
	keys := []string{
		s.define("x", d.integer.of(ifUsable.of(q.pixel(at.u)))),
		s.define("y", d.integer.of(ifUsable.of(q.pixel(at.v)))),
	}
	keys = append(keys, texts...)
	count := "sum(" + ifUsable.of("1") + ")"
	if q.Weight != "" {
		count = d.sumOfWeights(s.define("usable_weight", ifUsable.of(weight.number)))
	}
	totals = append(totals, total{"count", count}, total{"rows", "count(*)"})
	grouped, totalAliases := s.groupBy(slices.Concat(keys, hiddenKeys, []string{fault}), totals)

	note := q.note(at)
	results := slices.Concat(keys, totalAliases, []string{noteOfFault(note, fault, faults)})
	for i, name := range note.Columns() {
		results[i] += " AS " + d.quote(name)
	}
	return "SELECT\n" + list(results) + "\nFROM " + subquery(grouped), nil
}

func (q Query) note(at position) Note {
	note := Note{Grid: dtile.Grid{MaxZoom: q.MaxZoom}, Classes: q.Classes, Measures: q.Measures, Weight: q.Weight}
	note.Time, note.Unit = splitTime(q.Time)
	if at.isPlane {
		note.Grid.Plane = true
		note.Grid.Extent = *q.Extent
		note.Axes = [2]string{q.X, q.Y}
	}
	return note
}

func (q Query) timeColumn() string {
	column, _ := splitTime(q.Time)
	return column
}

// groupedUnit is the longest that loses nothing. The sample that a dataset keeps of its measures has minutes.
func (q Query) groupedUnit() period.Unit {
	if _, unit := splitTime(q.Time); unit != "" && len(q.Measures) == 0 {
		return unit
	}
	return period.Minute
}

// columns returns the names of all that the query reads.
func (q Query) columns() []string {
	names := slices.Concat([]string{q.X, q.Y}, q.Classes, q.Measures)
	if q.Weight != "" {
		names = append(names, q.Weight)
	}
	if q.Time != "" {
		names = append(names, q.timeColumn())
	}
	return names
}

// pixel is the world pixel of a coordinate that runs from 0 to 1, clamped to the world.
func (q Query) pixel(coordinate string) string {
	size := math.Ldexp(dtile.TileSize, q.MaxZoom)
	return fmt.Sprintf("least(greatest(floor((%s) * %.0f), 0), %.0f)", coordinate, size, size-1)
}

// sumOfWeights adds up whole parts and millionths, each as whole numbers, so that the
// sum does not depend on the order of the rows.
func (d dialect) sumOfWeights(weight string) string {
	whole := fmt.Sprintf("floor(%s)", weight)
	millionths := fmt.Sprintf("floor((%s - %s) * 1e6 + 0.5)", weight, whole)
	return fmt.Sprintf("%s + %s / 1e6", d.sumWhole.of(whole), d.sumWhole.of(millionths))
}

// aliasPrefix returns a prefix that none of the query's columns has. ClickHouse
// would read an alias in place of a column of the same name.
func (q Query) aliasPrefix() string {
	prefix := "bin_"
	for _, name := range q.columns() {
		for strings.HasPrefix(strings.ToLower(name), prefix) {
			prefix += "_"
		}
	}
	return prefix
}

// cutSuffix matches the end of a --class that asks for a cut.
var cutSuffix = regexp.MustCompile(`:((quantiles|equal|breaks|top)=.*|year|month|weekday|hour)$`)

func (q Query) check() error {
	ownColumns := Note{Measures: q.Measures, Time: q.Time}.Columns()
	for _, class := range q.Classes {
		if cutSuffix.MatchString(class) {
			return fmt.Errorf("--class %s: a cut is not made in the database; "+
				"name a column of a view that makes it", class)
		}
		if slices.Contains(ownColumns, strings.ToLower(class)) {
			return fmt.Errorf("--class %s has the name of a column of the result; rename it in a view", class)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(q.Measures))); len(distinct) < len(q.Measures) {
		return errors.New("--measure names a column twice")
	}
	if len(q.Measures) > dtile.MaxMeasures {
		return fmt.Errorf("%d measures are over the limit of %d", len(q.Measures), dtile.MaxMeasures)
	}
	for _, name := range slices.Concat(q.columns(), strings.Split(q.Table, ".")) {
		if name == "" || strings.ContainsFunc(name, unicode.IsControl) {
			return errors.New("the name of a table or a column is empty, or holds a control code")
		}
	}
	if q.MaxZoom < 0 || q.MaxZoom > dtile.MaxZoom {
		return fmt.Errorf("--max-zoom %d is outside 0..%d", q.MaxZoom, dtile.MaxZoom)
	}
	return nil
}
