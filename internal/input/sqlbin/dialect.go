package sqlbin

import (
	"fmt"
	"strconv"
	"strings"
)

// A dialect writes the parts of a query that differ between databases.
type dialect struct {
	// quote makes an identifier of any name.
	quote func(name string) string
	// double, integer and text cast an expression. text makes NULL the empty string.
	double, integer, text template
	// log is the natural logarithm.
	log template
	// floatLiterals is true if a literal is a float64, and is read more exactly than a
	// string that is cast. Elsewhere a literal is a decimal, so numbers are cast from strings.
	floatLiterals bool
}

var dialects = map[string]dialect{
	"postgres": {
		quote:   doubleQuoted,
		double:  "CAST(%s AS double precision)",
		integer: "CAST(%s AS bigint)",
		text:    "coalesce(CAST(%s AS text), '')",
		log:     "ln(%s)",
	},
	"duckdb": {
		quote:   doubleQuoted,
		double:  "CAST(%s AS DOUBLE)",
		integer: "CAST(%s AS BIGINT)",
		text:    "coalesce(CAST(%s AS VARCHAR), '')",
		log:     "ln(%s)",
	},
	"clickhouse": {
		quote:   backQuoted,
		double:  "toFloat64(%s)",
		integer: "toInt64(%s)",
		text:    "ifNull(toString(%s), '')",
		// In many releases log is good to only seven digits, which moves points.
		log:           "log2(%s) * 0.6931471805599453",
		floatLiterals: true,
	},
}

// A template is SQL with one %s, which stands for an expression.
type template string

func (t template) of(expression string) string { return fmt.Sprintf(string(t), expression) }

func doubleQuoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

var backQuoteEscapes = strings.NewReplacer(`\`, `\\`, "`", "\\`")

func backQuoted(name string) string { return "`" + backQuoteEscapes.Replace(name) + "`" }

// table quotes each part of a name such as schema.table.
func (d dialect) table(name string) string {
	parts := strings.Split(name, ".")
	for i, part := range parts {
		parts[i] = d.quote(part)
	}
	return strings.Join(parts, ".")
}

// numericColumn is the value of a column as a float64.
func (d dialect) numericColumn(name string) string { return d.double.of(d.quote(name)) }

// number is a constant that the database reads as exactly v.
func (d dialect) number(v float64) string {
	if d.floatLiterals {
		return "(" + strconv.FormatFloat(v, 'e', -1, 64) + ")"
	}
	return d.double.of("'" + strconv.FormatFloat(v, 'f', -1, 64) + "'")
}

// between is the condition that a value lies in a closed range. NaN and NULL never meet it.
func (d dialect) between(value string, low, high float64) string {
	return fmt.Sprintf("%s BETWEEN %s AND %s", value, d.number(low), d.number(high))
}
