package columns

import (
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// statedMarks has the values of --decimal.
var statedMarks = map[string]parse.Mark{
	".":     parse.PointMark,
	"point": parse.PointMark,
	",":     parse.CommaMark,
	"comma": parse.CommaMark,
}

// findMarks settles the decimal mark of each column that is read.
func (p *Planner) findMarks(plan *Plan) {
	stated, isStated := statedMarks[p.flags.Decimal]
	if plan.Answer != nil && !isStated {
		stated = parse.PointMark
		isStated = true
	}
	plan.Marks = make([]parse.Mark, len(plan.Header.Names))
	for _, column := range plan.used() {
		isAngle := (column == plan.X || column == plan.Y) && plan.InDegrees()
		switch {
		case isAngle: // No angle has thousands, so its one separator is the decimal mark.
			plan.Marks[column] = parse.EitherMark
		case isStated:
			plan.Marks[column] = stated
		default:
			plan.Marks[column] = guessMark(plan.Header, column)
		}
	}
}

// guessMark finds a column's decimal mark from its own numbers, or else from those of the rest.
func guessMark(header *table.Header, column int) parse.Mark {
	if !header.Localised {
		return parse.PointMark
	}
	proven := provenMarks(header, column)
	for other := 0; other < len(header.Names) && len(proven) == 0; other++ {
		proven = provenMarks(header, other)
	}
	if len(proven) == 1 {
		return proven[0]
	}
	hasComma := slices.ContainsFunc(header.Values(column), func(v string) bool { return strings.Contains(v, ",") })
	if len(proven) == 0 && !header.Semicolons && !hasComma {
		return parse.PointMark
	}
	return parse.UnknownMark
}

// provenMarks returns the decimal marks that some number in a column must have.
func provenMarks(header *table.Header, column int) []parse.Mark {
	var marks []parse.Mark
	for _, value := range header.Values(column) {
		if mark := parse.ProvenMark([]byte(value)); mark != parse.UnknownMark && !slices.Contains(marks, mark) {
			marks = append(marks, mark)
		}
	}
	return marks
}
