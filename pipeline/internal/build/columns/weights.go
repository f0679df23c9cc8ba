package columns

import (
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// countName matches the loose name of a column that says how many things a row stands for.
var countName = regexp.MustCompile(
	`^(n|cnt|freq|frequency|total|weights?|pop|population|(individual|point|row)?counts?)$`)

func (p *Planner) findWeights(plan *Plan) (err error) {
	name := p.flags.Weight
	isBinned := plan.Units == point.Pixels && len(p.flags.ClassColumns) == 0
	if name == "" && isBinned {
		name = p.guessPixelCount(plan.Header)
	}
	if name != "" {
		if plan.Weight, err = plan.Header.Find("--weight", name); err != nil {
			return err
		}
	}
	plan.Counts, err = findEach(plan.Header, "--class-columns", p.flags.ClassColumns)
	return err
}

// guessPixelCount returns the column of counts in a table of pixels, or "".
func (p *Planner) guessPixelCount(header *table.Header) string {
	const positionColumns = 2
	if header.Named || len(header.Names) <= positionColumns {
		return firstPresent(header, "count")
	}
	last := len(header.Names) - 1
	if !holdsCounts(header, last) {
		return ""
	}
	p.hints.Add("there is no header, so the last column was taken as the count; --weight chooses another")
	return header.Names[last]
}

// hintAtCounts points out a column that looks like a weight, and is not being read as one.
func (p *Planner) hintAtCounts(plan *Plan) {
	if plan.Weight != None || len(plan.Counts) > 0 {
		return
	}
	for column, name := range plan.Header.Names {
		if !countName.MatchString(table.Loose(name)) || !holdsCounts(plan.Header, column) {
			continue
		}
		isGuessedClass := len(p.flags.Classes) == 0 && !slices.Contains(plan.Measures, column)
		hasOtherUse := slices.Contains(plan.textColumns(), column) && !isGuessedClass
		if !hasOtherUse && slices.ContainsFunc(plan.Header.Values(column), isOtherThanOne) {
			p.hints.Add("each row counts once; if %[1]s says how many it stands for, give --weight %[1]s", name)
			return
		}
	}
}

// holdsCounts reports whether a column has numbers, none of them negative, and nothing else.
func holdsCounts(header *table.Header, column int) bool {
	hasNumber := false
	for _, value := range header.Values(column) {
		if parse.IsMissing([]byte(value)) {
			continue
		}
		if !parse.IsNumber(value) || strings.HasPrefix(value, "-") {
			return false
		}
		hasNumber = true
	}
	return hasNumber
}

func isOtherThanOne(value string) bool {
	number, status := parse.Number([]byte(value), parse.EitherMark)
	return status == parse.Valid && number != 1
}
