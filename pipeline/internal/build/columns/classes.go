package columns

import (
	"errors"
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

func (p *Planner) findClasses(plan *Plan) (err error) {
	if p.cuts == nil {
		if p.cuts, err = p.chooseCuts(plan); err != nil {
			return err
		}
	}
	for _, cut := range p.cuts {
		column, err := plan.Header.Find("--class", cut.column)
		if err != nil {
			return err
		}
		if plan.Header.DaysFrom1904 && cut.IsDate() && cut.kind != byHour {
			return errors.New("the workbook counts its dates from 1904; save it as CSV")
		}
		plan.Classes = append(plan.Classes, Class{Column: column, Cut: cut})
	}
	return nil
}

// chooseCuts reads the --class flags, or guesses if there are none. Its list is never nil.
func (p *Planner) chooseCuts(plan *Plan) ([]Cut, error) {
	cuts := []Cut{}
	if len(p.flags.Classes) == 0 && len(plan.Counts) == 0 {
		for _, name := range p.guessClasses(plan) {
			cuts = append(cuts, Cut{column: name})
		}
		return cuts, nil
	}
	for _, flag := range p.flags.Classes {
		// A column's own name may hold a colon.
		if !strings.Contains(flag, ":") || len(plan.Header.Matching(flag, strings.ToLower)) > 0 {
			cuts = append(cuts, Cut{column: flag})
			continue
		}
		cut, err := parseCut(flag)
		if err != nil {
			return nil, err
		}
		cut.dateOrder = dateOrders[p.flags.DateOrder]
		cuts = append(cuts, cut)
	}
	return cuts, nil
}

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
		if isCategorical(plan.Header, column) {
			categorical = append(categorical, name)
		}
	}

	if isBinned { // Whatever the query grouped by is a class.
		return spare
	}
	if name := firstPresent(plan.Header, usualClasses...); name != "" {
		return []string{name}
	}
	if len(spare) > 1 && len(categorical) > 0 {
		p.hints.Add("all points are one class; to colour them, give --class one of: %s", words.List(categorical))
		return nil
	}
	return categorical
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
