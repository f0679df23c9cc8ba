package columns

import (
	"errors"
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
