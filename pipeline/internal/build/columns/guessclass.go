package columns

import (
	"math"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// defaultAttribute is the name of an attribute whose column has none.
const defaultAttribute = "class"

// The names of classes and of row identifiers, as table.Loose makes them.
var (
	usualClasses = []string{defaultAttribute, "category", "label"}
	usualIDs     = []string{"id", "fid", "ogcfid"}
)

// guessClasses returns a column with a usual name, or the only spare column if
// it looks categorical. If there is a choice, it leaves a hint instead.
func (p *Planner) guessClasses(plan *Plan) []string {
	isBinned := plan.Units == point.Pixels
	used := plan.used()
	var spare, categorical []string
	for column, name := range plan.Header.Names {
		isID := !isBinned && slices.Contains(usualIDs, table.Loose(name))
		if name == "" || isID || slices.Contains(used, column) {
			continue
		}
		spare = append(spare, name)
		if !holdsGeometries(plan.Header, column) && isCategorical(plan.Header, column) {
			categorical = append(categorical, name)
		}
	}

	if isBinned { // Whatever the query grouped by is a class.
		return spare
	}
	if plan.Header.Class != "" {
		return []string{plan.Header.Class}
	}
	if name := firstPresent(plan.Header, usualClasses...); name != "" {
		return []string{name}
	}
	if len(spare) == 1 {
		return categorical
	}
	choices := slices.DeleteFunc(categorical, func(name string) bool { return isConstant(plan.Header, name) })
	if len(choices) > 0 {
		p.hints.Add("all rows are one class; to colour them, give --class one of: %s", words.List(choices))
	}
	return nil
}

// isConstant reports whether the preview is the whole table, and has only one value in a column.
func isConstant(header *table.Header, name string) bool {
	values := header.Values(slices.Index(header.Names, name))
	return len(header.Preview) < table.PreviewRows && len(slices.Compact(values)) <= 1
}

// isCategorical reports whether a column holds labels: a few whole numbers that
// repeat, or words that are few or repeat.
func isCategorical(header *table.Header, column int) bool {
	const fewValues = 64
	distinct := map[string]bool{}
	allNumbers := true
	for _, value := range header.Values(column) {
		number, status := parse.Number([]byte(value), parse.EitherMark)
		if status != parse.Valid {
			allNumbers = false
		} else if number != math.Trunc(number) {
			return false
		}
		distinct[value] = true
	}
	few := len(distinct) <= fewValues
	repeats := 2*len(distinct) <= len(header.Preview)
	if allNumbers {
		return len(distinct) > 0 && few && repeats
	}
	return few || repeats
}

// holdsGeometries reports whether a column is one more position, or the third axis of one, which can be no class.
func holdsGeometries(header *table.Header, column int) bool {
	name := header.Names[column]
	name = strings.TrimSuffix(strings.TrimSuffix(name, ".z"), ".m")
	_, hasSystem := header.Systems[name]
	values := header.Values(column)
	startsWithShape := len(values) > 0 && isShape(values[0])
	return name == header.Geometry || hasSystem || startsWithShape
}
