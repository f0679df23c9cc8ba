// Package sqlbin writes the query that bins a table to world pixels inside a
// database, with the arithmetic of `build` and leaving out the same rows.
package sqlbin

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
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

	CRS string
	// Extent may be nil on a map.
	Extent  *dtile.Box
	MaxZoom int
}

// layout groups under aliases that hide no column, and then gives the results their real names.
const layout = `SELECT %s
FROM (
  SELECT
    %s
  FROM %s
  WHERE %s
  GROUP BY %s
) AS binned`

// weightRange is the range of weights that `build` counts.
const weightRange = "BETWEEN 0.0000005 AND 9007199254740991"

// A column is one column of the result.
type column struct {
	expression string
	// alias names the column in the inner query, and name in the outer one.
	alias, name string
}

// SQL returns a query whose columns are x, y, each class, and count.
func (q Query) SQL() (string, error) {
	d, known := dialects[q.Dialect]
	if !known {
		return "", fmt.Errorf("--dialect %s is not clickhouse, duckdb or postgres", q.Dialect)
	}
	if err := q.check(); err != nil {
		return "", err
	}
	at, err := q.position(d)
	if err != nil {
		return "", err
	}
	conditions := at.conditions
	if q.Weight != "" {
		conditions = append(conditions, d.numericColumn(q.Weight)+" "+weightRange)
	}

	var inner, outer, aliases []string
	for _, c := range q.columns(d, at) {
		inner = append(inner, c.expression+" AS "+c.alias)
		outer = append(outer, c.alias+" AS "+c.name)
		aliases = append(aliases, c.alias)
	}
	keys := aliases[:len(aliases)-1] // all but the count
	return fmt.Sprintf(layout,
		strings.Join(outer, ", "),
		strings.Join(inner, ",\n    "),
		d.table(q.Table),
		strings.Join(conditions, "\n    AND "),
		strings.Join(keys, ", "),
	), nil
}

// columns returns x, y, each class, and count.
func (q Query) columns(d dialect, at position) []column {
	prefix := q.aliasPrefix()
	columns := []column{
		{expression: q.pixel(d, at.u), alias: prefix + "x", name: "x"},
		{expression: q.pixel(d, at.v), alias: prefix + "y", name: "y"},
	}
	for i, class := range q.Classes {
		name := d.quote(class)
		columns = append(columns, column{expression: d.text.of(name), alias: prefix + strconv.Itoa(i+1), name: name})
	}
	return append(columns, column{expression: q.count(d), alias: prefix + "count", name: "count"})
}

// pixel is the world pixel of a coordinate that runs from 0 to 1, clamped to the world.
func (q Query) pixel(d dialect, coordinate string) string {
	size := math.Ldexp(dtile.TileSize, q.MaxZoom)
	return d.integer.of(fmt.Sprintf("least(greatest(floor((%s) * %.0f), 0), %.0f)", coordinate, size, size-1))
}

// count is the weight of a group of rows. Whole parts and millionths are each added
// up as integers, so that the sum does not depend on the order of the rows.
func (q Query) count(d dialect) string {
	if q.Weight == "" {
		return "count(*)"
	}
	weight := d.numericColumn(q.Weight)
	whole := fmt.Sprintf("floor(%s)", weight)
	millionths := fmt.Sprintf("floor((%s - %s) * 1e6 + 0.5)", weight, whole)
	return fmt.Sprintf("sum(%s) + sum(%s) / 1e6", d.integer.of(whole), d.integer.of(millionths))
}

// aliasPrefix returns a prefix that none of the query's columns has. ClickHouse
// would read an alias in place of a column of the same name.
func (q Query) aliasPrefix() string {
	prefix := "bin_"
	for _, name := range append([]string{q.X, q.Y, q.Weight}, q.Classes...) {
		for strings.HasPrefix(strings.ToLower(name), prefix) {
			prefix += "_"
		}
	}
	return prefix
}

// cutSuffix matches the end of a --class that asks for a cut.
var cutSuffix = regexp.MustCompile(`:((quantiles|equal|breaks|top)=.*|year|month|weekday|hour)$`)

var resultNames = []string{"x", "y", "count"}

func (q Query) check() error {
	for _, class := range q.Classes {
		if cutSuffix.MatchString(class) {
			return fmt.Errorf("--class %s: a cut is not made in the database; "+
				"name a column of a view that makes it", class)
		}
		if slices.Contains(resultNames, strings.ToLower(class)) {
			return fmt.Errorf("--class %s has the name of a column of the result; rename it in a view", class)
		}
	}
	names := slices.Concat([]string{q.X, q.Y}, q.Classes, strings.Split(q.Table, "."))
	if q.Weight != "" {
		names = append(names, q.Weight)
	}
	for _, name := range names {
		if name == "" || strings.Contains(name, "\x00") {
			return errors.New("the name of a table or a column is empty, or holds a NUL")
		}
	}
	if q.MaxZoom < 0 || q.MaxZoom > dtile.MaxZoom {
		return fmt.Errorf("--max-zoom %d is outside 0..%d", q.MaxZoom, dtile.MaxZoom)
	}
	return nil
}
