package sqlbin

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A dialect writes the parts of a query that differ between databases.
type dialect struct {
	// quote makes an identifier of any name.
	quote func(name string) string
	// double, integer and text cast an expression. text makes NULL the empty string.
	double, integer, text template
	// anyNumber is a column of any type as a float64. It is NaN for NULL, and for text that is no number.
	anyNumber template
	// isBlank is the condition that text is empty or all spaces.
	isBlank template
	// isTimestamp is the condition that the type of a column is a date with a time of day.
	isTimestamp template
	// sumWhole adds up whole numbers exactly, as far as a count may go, and does not wrap round beyond that.
	sumWhole template
	// log is the natural logarithm.
	log template
	// floatLiterals is true if a literal is a float64, and is read more exactly than a
	// string that is cast. Elsewhere a literal is a decimal, so numbers are cast from strings.
	floatLiterals bool
	// usesWith is true if values are named by WITH, and not by subqueries. A cluster
	// shares out the work of only the innermost query, so that must do the grouping.
	usesWith bool
	// fence ends a subquery so that its values are worked out once, and not at each use.
	fence string
}

// These match the text of a number. ClickHouse takes no spaces round one. The digits are
// not counted, since a repeat such as {1,99} makes PostgreSQL's matching many times slower.
const (
	number              = `[-+]?(?:[0-9]+(?:[.][0-9]*)?|[.][0-9]+)(?:[eE][-+]?[0-9][0-9]?)?`
	numberPattern       = `'^ *` + number + ` *$'`
	strictNumberPattern = `'^` + number + `$'`
)

// postgresIsNumber asks for the type first, which spares a column of numbers the pattern.
// The length keeps out numbers that are too large or too small to be cast.
const postgresIsNumber = "pg_typeof(%[1]s) = ANY (CAST('{float8,float4,numeric,int4,int8}' AS regtype[]))" +
	" OR octet_length(CAST(%[1]s AS text)) < 200 AND CAST(%[1]s AS text) ~ " + numberPattern

const clickHouseIsNumber = "position(toTypeName(%[1]s), 'String') = 0" +
	" OR match(ifNull(toString(%[1]s), ''), " + strictNumberPattern + ")"

var dialects = map[string]dialect{
	"postgres": {
		quote:   doubleQuoted,
		double:  "CAST(%s AS double precision)",
		integer: "CAST(%s AS bigint)",
		text:    "coalesce(CAST(%s AS text), '')",
		// A cast fails on bad text.
		anyNumber: "coalesce(CASE WHEN " + postgresIsNumber + " THEN CAST(%[1]s AS double precision) END, 'NaN')",
		fence:     "\nOFFSET 0",
		isBlank:   "trim(%s) = ''",
		sumWhole:  "sum(CAST(%s AS bigint))",
		log:       "ln(%s)",

		isTimestamp: "pg_typeof(%s) = ANY (CAST('{timestamp,timestamptz}' AS regtype[]))",
	},
	"duckdb": {
		quote:     doubleQuoted,
		double:    "CAST(%s AS DOUBLE)",
		integer:   "CAST(%s AS BIGINT)",
		text:      "coalesce(CAST(%s AS VARCHAR), '')",
		anyNumber: "coalesce(TRY_CAST(%s AS DOUBLE), CAST('NaN' AS DOUBLE))",
		isBlank:   "trim(%s) = ''",
		sumWhole:  "sum(CAST(%s AS BIGINT))",
		log:       "ln(%s)",

		isTimestamp: "upper(typeof(%s)) LIKE 'TIMESTAMP%%'",
	},
	"clickhouse": {
		quote:   backQuoted,
		double:  "toFloat64(%s)",
		integer: "toInt64(%s)",
		text:    "ifNull(toString(%s), '')",
		// A cast to Nullable does not fail on bad text, but takes some, such as a lone ".", for 0.
		anyNumber: "if(" + clickHouseIsNumber + ", ifNull(CAST(%[1]s AS Nullable(Float64)), nan), nan)",
		isBlank:   "match(%s, '^ *$')",
		sumWhole:  "sum(%s)", // Its integers wrap.
		// In many releases log is good to only seven digits, which moves points.
		log:           "log2(%s) * 0.6931471805599453",
		floatLiterals: true,
		usesWith:      true,

		isTimestamp: "position(toTypeName(%s), 'DateTime') > 0",
	},
}

// A template is SQL in which %s stands for an expression.
type template string

func (t template) of(expression string) string { return fmt.Sprintf(string(t), expression) }

func doubleQuoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

var backQuoteEscapes = strings.NewReplacer(`\`, `\\`, "`", "\\`")

func backQuoted(name string) string { return "`" + backQuoteEscapes.Replace(name) + "`" }

// literal quotes text that has no backslash.
func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// table quotes each part of a name such as schema.table.
func (d dialect) table(name string) string {
	parts := strings.Split(name, ".")
	for i, part := range parts {
		parts[i] = d.quote(part)
	}
	return strings.Join(parts, ".")
}

// number is a constant that the database reads as exactly v.
func (d dialect) number(v float64) string {
	if d.floatLiterals {
		return "(" + strconv.FormatFloat(v, 'e', -1, 64) + ")"
	}
	format := byte('f')
	if math.Abs(v) > 1e20 {
		format = 'e'
	}
	return d.double.of(literal(strconv.FormatFloat(v, format, -1, 64)))
}

// between is the condition that a value lies in a closed range. NaN never meets it.
func (d dialect) between(value string, low, high float64) string {
	return fmt.Sprintf("%s BETWEEN %s AND %s", value, d.number(low), d.number(high))
}
