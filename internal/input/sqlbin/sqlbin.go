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

// A Query says what to bin. Table may be qualified with dots.
type Query struct {
	Dialect, Table string
	X, Y, Weight   string
	Classes        []string
	CRS            string
	Extent         *dtile.Box
	MaxZoom        int
}

// A dialect is how a database spells what differs.
type dialect struct {
	quote                 func(name string) string
	double, integer, text string // casts, round one %s
	log                   string // the natural logarithm of one %s
}

func doubleQuoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

var dialects = map[string]dialect{
	"postgres": {doubleQuoted, "CAST(%s AS double precision)", "CAST(%s AS bigint)", "coalesce(CAST(%s AS text), '')", "ln(%s)"},
	"duckdb":   {doubleQuoted, "CAST(%s AS DOUBLE)", "CAST(%s AS BIGINT)", "coalesce(CAST(%s AS VARCHAR), '')", "ln(%s)"},
	"clickhouse": {
		func(name string) string { return "`" + strings.NewReplacer(`\`, `\\`, "`", "\\`").Replace(name) + "`" },
		"toFloat64(%s)", "toInt64(%s)", "ifNull(toString(%s), '')",
		"log2(%s) * 0.6931471805599453", // In many releases log is good to only seven digits, which moves points.
	},
}

var cutSuffix = regexp.MustCompile(`:((quantiles|equal|breaks|top)=.*|year|month|weekday|hour)$`)

// SQL returns a query whose columns are x, y, each class, and count.
func (q Query) SQL() (string, error) {
	d, ok := dialects[q.Dialect]
	if !ok {
		return "", fmt.Errorf("--dialect %s is not clickhouse, duckdb or postgres", q.Dialect)
	}
	if err := q.check(); err != nil {
		return "", err
	}
	x, y, valid, err := q.position(d)
	if err != nil {
		return "", err
	}
	size := math.Ldexp(dtile.TileSize, q.MaxZoom)
	pixel := func(share string) string {
		return fmt.Sprintf(d.integer, fmt.Sprintf("least(greatest(floor((%s) * %.0f), 0), %.0f)", share, size, size-1))
	}
	bin := q.prefix()
	keys := []string{bin + "x", bin + "y"}
	inner, outer := []string{pixel(x) + " AS " + keys[0], pixel(y) + " AS " + keys[1]}, []string{keys[0] + " AS x", keys[1] + " AS y"}
	for i, class := range q.Classes {
		key := bin + strconv.Itoa(i+1)
		inner, outer, keys = append(inner, fmt.Sprintf(d.text, d.quote(class))+" AS "+key), append(outer, key+" AS "+d.quote(class)), append(keys, key)
	}
	count := "count(*)"
	if q.Weight != "" { // Whole parts and millionths are added apart, so the sum does not depend on order.
		w := fmt.Sprintf(d.double, d.quote(q.Weight))
		count = fmt.Sprintf("sum(%s) + sum(%s) / 1e6", fmt.Sprintf(d.integer, "floor("+w+")"), fmt.Sprintf(d.integer, fmt.Sprintf("floor((%s - floor(%[1]s)) * 1e6 + 0.5)", w)))
		valid = append(valid, w+" BETWEEN 0.0000005 AND 9007199254740991")
	}
	table := strings.Split(q.Table, ".")
	for i, part := range table {
		table[i] = d.quote(part)
	}
	return fmt.Sprintf("SELECT %s, %s AS count\nFROM (\n  SELECT\n    %s,\n    %s\n  FROM %s\n  WHERE %s\n  GROUP BY %s\n) AS binned",
		strings.Join(outer, ", "), bin+"count", strings.Join(inner, ",\n    "), count+" AS "+bin+"count",
		strings.Join(table, "."), strings.Join(valid, "\n    AND "), strings.Join(keys, ", ")), nil
}

// prefix starts the query's own names, and no column's: ClickHouse would read an alias in place of the column.
func (q Query) prefix() string {
	prefix, columns := "bin_", append([]string{q.X, q.Y, q.Weight}, q.Classes...)
	for slices.ContainsFunc(columns, func(name string) bool { return strings.HasPrefix(strings.ToLower(name), prefix) }) {
		prefix += "_"
	}
	return prefix
}

func (q Query) check() error {
	for _, class := range q.Classes {
		if cutSuffix.MatchString(class) {
			return fmt.Errorf("--class %s: a cut is not made in the database; name a column of a view that makes it", class)
		}
		if slices.Contains([]string{"x", "y", "count"}, strings.ToLower(class)) {
			return fmt.Errorf("--class %s has the name of a column of the result; rename it in a view", class)
		}
	}
	names := slices.Concat([]string{q.X, q.Y}, q.Classes, strings.Split(q.Table, "."))
	if slices.Contains(names, "") || strings.Contains(strings.Join(names, "")+q.Weight, "\x00") {
		return errors.New("the name of a table or a column is empty, or holds a NUL")
	}
	if q.MaxZoom < 0 || q.MaxZoom > dtile.MaxZoom {
		return fmt.Errorf("--max-zoom %d is outside 0..%d", q.MaxZoom, dtile.MaxZoom)
	}
	return nil
}

// position returns the place in the world, and the conditions on a row. NaN and NULL meet no BETWEEN.
func (q Query) position(d dialect) (u, v string, valid []string, err error) {
	const maxLatitude, maxMetres, slack = 85.0511287798066, 20037508.342789244, 1 + 1e-6
	x, y := fmt.Sprintf(d.double, d.quote(q.X)), fmt.Sprintf(d.double, d.quote(q.Y))
	number := func(v float64) string { return fmt.Sprintf(d.double, "'"+strconv.FormatFloat(v, 'f', -1, 64)+"'") }
	if q.Dialect == "clickhouse" { // Its literals are floats, and more exact than its conversions.
		number = func(v float64) string { return "(" + strconv.FormatFloat(v, 'e', -1, 64) + ")" }
	}
	between := func(value string, lo, hi float64) string {
		return fmt.Sprintf("%s BETWEEN %s AND %s", value, number(lo), number(hi))
	}
	switch e := q.Extent; strings.TrimPrefix(strings.ToLower(q.CRS), "epsg:") {
	case "", "4326":
		valid = []string{between(x, -180, 360), between(y, -maxLatitude*slack, maxLatitude*slack)}
		x = fmt.Sprintf("(CASE WHEN %s > 180 THEN %[1]s - 360 ELSE %[1]s END)", x)
		ratio := fmt.Sprintf("(1 + %s) / (1 - %[1]s)", "sin("+y+" * (pi() / 180))")
		u, v = "("+x+" + 180) / 360", "0.5 - "+fmt.Sprintf(d.log, ratio)+" / (4 * pi())"
		if e != nil && e.East > 180 {
			q.Extent = &dtile.Box{West: math.Remainder(e.West, 360), South: e.South, East: e.East - 360, North: e.North}
		}
	case "3857":
		valid = []string{between(x, -maxMetres*slack, maxMetres*slack), between(y, -maxMetres*slack, maxMetres*slack)}
		u, v = "0.5 + "+x+" / "+number(2*maxMetres), "0.5 - "+y+" / "+number(2*maxMetres)
	case "plane":
		if e == nil || e.West >= e.East || e.South >= e.North {
			return "", "", nil, errors.New("a plane that is binned in a database needs an --extent with area")
		}
		u, v = fmt.Sprintf("(%s - %s) / %s", x, number(e.West), number(e.East-e.West)), fmt.Sprintf("(%s - %s) / %s", number(e.North), y, number(e.North-e.South))
	default:
		return "", "", nil, fmt.Errorf("--crs %s is not 4326, 3857 or plane", q.CRS)
	}
	if e := q.Extent; e != nil && e.West > e.East {
		valid = append(valid, fmt.Sprintf("(%s >= %s OR %[1]s <= %[3]s)", x, number(e.West), number(e.East)), between(y, e.South, e.North))
	} else if e != nil {
		valid = append(valid, between(x, e.West, e.East), between(y, e.South, e.North))
	}
	return u, v, valid, nil
}
