package columns

import (
	"slices"
	"strings"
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
		cut.dates.style.InUTC = plan.Header.InUTC[plan.Name(column)]
		if cut.IsDate() {
			p.hintAtZone(cut.column, &cut.dates, plan.Header.Zones[plan.Name(column)])
		}
		plan.Classes = append(plan.Classes, Class{Column: column, Cut: cut})
	}
	return nil
}

// hintAtZone warns that a column which its writer showed in some zone is cut in UTC, as it is stored.
func (p *Planner) hintAtZone(column string, dates *dateCut, zone string) {
	isOther := !slices.Contains([]string{"", "UTC", "Etc/UTC", "GMT", "Z", "+00:00"}, zone)
	if isOther && dates.style.Home == nil {
		p.hints.Add("%s is stored in UTC, and was cut in UTC; for the zone that it was saved from, give --time-zone %s",
			column, zone)
	}
}

// chooseCuts reads the --class flags, or guesses if there are none. Its list is never nil.
func (p *Planner) chooseCuts(plan *Plan) ([]Cut, error) {
	cuts := []Cut{}
	if len(p.flags.Classes) == 0 && len(plan.Counts) == 0 && len(plan.Dimensions) == 0 {
		for _, name := range p.guessClasses(plan) {
			cuts = append(cuts, Cut{column: name})
		}
		return cuts, nil
	}
	for _, flag := range p.flags.Classes {
		// A column's own name may hold a colon.
		if !strings.Contains(flag, ":") || isColumn(plan.Header, flag) {
			cuts = append(cuts, Cut{column: flag})
			continue
		}
		cut, err := parseCut(flag)
		if err != nil {
			return nil, err
		}
		if cut.IsDate() {
			column, err := plan.Header.Find("--class", cut.column)
			if err != nil {
				return nil, err
			}
			cut.dates.start(&p.flags, plan.Header.Values(column))
			cut.dates.doubts = newDateDoubts(p.hints, &cut)
		}
		cuts = append(cuts, cut)
	}
	return cuts, nil
}

// numericColumns returns the columns that are read as numbers.
func (plan *Plan) numericColumns() []int {
	columns := slices.Concat(plan.withoutTimes(plan.X, plan.Y, plan.Weight), plan.Counts, plan.Measures)
	columns = append(columns, plan.withoutTimes(plan.dimensionColumns()...)...)
	if plan.Order != None {
		columns = append(columns, plan.Order)
	}
	for _, class := range plan.Classes {
		if kind := class.Cut.kind; kind == byQuantiles || kind == byEqual || kind == byBreaks {
			columns = append(columns, class.Column)
		}
	}
	return columns
}
