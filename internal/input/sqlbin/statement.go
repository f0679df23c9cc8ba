package sqlbin

import (
	"fmt"
	"slices"
	"strings"
)

// A statement names values in steps, each of which may use those of the steps before it.
type statement struct {
	dialect
	table string
	// prefix starts every alias.
	prefix string
	// steps have definitions such as "a + b AS c".
	steps [][]string
}

func newStatement(d dialect, table, prefix string) *statement {
	return &statement{dialect: d, table: d.table(table), prefix: prefix, steps: [][]string{nil}}
}

func (s *statement) nextStep() { s.steps = append(s.steps, nil) }

// define adds a value to the current step, and returns its alias.
func (s *statement) define(name, expression string) (alias string) {
	alias = s.prefix + name
	last := len(s.steps) - 1
	s.steps[last] = append(s.steps[last], expression+" AS "+alias)
	return alias
}

// A value is SQL for a column that should hold numbers, both as it is stored and as a float64.
type value struct{ stored, number string }

func (s *statement) readNumber(name, column string) value {
	stored := s.quote(column)
	v := value{stored: stored, number: s.define(name+"_number", s.anyNumber.of(stored))}
	if !s.usesWith { // Later steps cannot see the table.
		v.stored = s.define(name+"_stored", stored)
	}
	return v
}

// readTexts defines the text of each column, which is empty for NULL, and returns the aliases.
func (s *statement) readTexts(name string, columns []string) []string {
	var aliases []string
	for i, column := range columns {
		aliases = append(aliases, s.define(fmt.Sprint(name, i+1), s.text.of(s.quote(column))))
	}
	return aliases
}

// A total is an aggregate over the rows of a group.
type total struct{ name, expression string }

// groupBy returns the whole query, and the aliases of its totals.
// The keys are columns of a subquery where they can be, since Trino groups by no alias, and
// PostgreSQL would take the table's own column of that name.
func (s *statement) groupBy(keys []string, totals []total) (query string, aliases []string) {
	selected := slices.Clone(keys)
	for _, t := range totals {
		aliases = append(aliases, s.prefix+t.name)
		selected = append(selected, t.expression+" AS "+s.prefix+t.name)
	}

	from := s.table
	if s.usesWith {
		query = "WITH\n" + list(slices.Concat(s.steps...)) + "\n"
	} else {
		for i, step := range s.steps {
			if i > 0 {
				step = slices.Insert(step, 0, "*")
			}
			from = subquery("SELECT\n" + list(step) + "\nFROM " + from + s.fence)
		}
	}
	return query + "SELECT\n" + list(selected) + "\nFROM " + from + "\nGROUP BY " + strings.Join(keys, ", "), aliases
}

func subquery(query string) string { return "(\n" + indent(query) + "\n) AS binned" }

func list(items []string) string { return indent(strings.Join(items, ",\n")) }

func indent(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }
