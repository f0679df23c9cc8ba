package sqlbin

import (
	"fmt"
	"strings"
)

// The weights that `build` counts, apart from 0.
const (
	minWeight = 0.5e-6
	maxWeight = 1<<53 - 1
)

// largest is beyond every number, short of infinity.
const largest = 1e300

// A fault is a condition under which a row is skipped, and the reason that `build` gives for that.
type fault struct{ condition, reason string }

func unless(condition, reason string) fault { return fault{"NOT (" + condition + ")", reason} }

func (d dialect) numberFaults(v value, ifBlank, ifText string) []fault {
	notNumber := unless(d.between(v.number, -largest, largest), ifText)
	blank := fault{notNumber.condition + " AND " + d.isBlank.of(d.text.of(v.stored)), ifBlank}
	return []fault{blank, notNumber}
}

func (d dialect) coordinateFaults(v value) []fault {
	return d.numberFaults(v, "empty coordinate", "coordinate is not a number")
}

func (d dialect) weightFaults(v value) []fault {
	return append(d.numberFaults(v, "empty weight", "weight is not a number"),
		fault{v.number + " < 0", "negative weight"},
		unless(v.number+" = 0 OR "+d.between(v.number, minWeight, maxWeight), "weight out of range"),
	)
}

// numberOfFault is 0 for a usable row, and otherwise numbers its first fault from 1.
func numberOfFault(faults []fault) string {
	var cases []string
	for i, f := range faults {
		cases = append(cases, fmt.Sprintf("WHEN %s THEN %d", f.condition, i+1))
	}
	return "CASE\n" + indent(strings.Join(cases, "\n")) + "\n  ELSE 0\nEND"
}

// noteOfFault is the text of the note for the number of a fault.
func noteOfFault(note Note, number string, faults []fault) string {
	usual := literal(note.String())
	var cases []string
	for i, f := range faults {
		note.Skipped = f.reason
		cases = append(cases, fmt.Sprintf("WHEN %s = %d THEN %s", number, i+1, literal(note.String())))
	}
	return "CASE\n" + indent(strings.Join(cases, "\n")) + "\n  ELSE " + usual + "\nEND"
}
