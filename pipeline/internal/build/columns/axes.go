package columns

import (
	"fmt"
	"slices"
	"time"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A TimeAxis reads a column of dates, or of times of day, as a coordinate of a plane.
type TimeAxis struct {
	kind  dtile.Axis // Time or Clock
	style parse.DateStyle
}

// in returns a copy of the first table's axis for a column of some table, whose format may say that it is in UTC.
func (a *TimeAxis) in(plan *Plan, column int) *TimeAxis {
	axis := *a
	axis.style.InUTC = plan.Header.InUTC[plan.Name(column)]
	return &axis
}

func errLogOfDates(column string) error {
	return fmt.Errorf("%s holds dates or times, which have no logarithm; leave out its --log", column)
}

// findAxes makes an axis of time of each coordinate that holds dates. The first table decides for all.
func (p *Planner) findAxes(plan *Plan) error {
	if p.axes == nil {
		p.axes = &axisChoice{kinds: p.flags.Axes.Both()}
		for i, column := range [...]int{plan.X, plan.Y} {
			if err := p.chooseAxis(plan, i, column); err != nil {
				return err
			}
		}
	}
	plan.Axes = dtile.Axes{X: p.axes.kinds[0], Y: p.axes.kinds[1]}
	for i, column := range [...]int{plan.X, plan.Y} {
		if first := p.axes.times[i]; first != nil && column != None {
			plan.Times[i] = first.in(plan, column)
		}
	}
	return nil
}

// An axisChoice is what the first table has settled of x and of y.
type axisChoice struct {
	kinds [2]dtile.Axis
	times [2]*TimeAxis
}

// chooseAxis looks for dates in the column of x (0) or of y (1).
func (p *Planner) chooseAxis(plan *Plan, i, column int) error {
	if column == None {
		return nil
	}
	axis := guessTimeAxis(plan.Header.Values(column))
	name := words.Printable(plan.Name(column))
	switch {
	case axis == nil, axis.kind == dtile.Clock && plan.InDegrees(): // 48:51:24 is an angle.
		return nil
	case plan.Units != point.Plane:
		return fmt.Errorf("%s holds dates or times, which are not on a map; give --crs plane to make it an axis", name)
	case p.axes.kinds[i] == dtile.Log:
		return errLogOfDates(name)
	}
	p.applyDateFlags(axis)
	p.axes.kinds[i] = axis.kind
	p.axes.times[i] = axis
	return nil
}

func (p *Planner) applyDateFlags(axis *TimeAxis) {
	if stated, ok := dateOrders[p.flags.DateOrder]; ok {
		axis.style.Order = stated
	}
	axis.style.Home, _ = parse.LoadZone(p.flags.TimeZone) // It is nil without the flag.
}

// A Dimension is a column that is an axis of a scatterplot matrix.
type Dimension struct {
	Column int
	Axis   dtile.Axis
	time   *TimeAxis // or nil if it holds numbers
}

// planDimensions settles a table whose rows have dimensions and classes, and nothing else.
func (p *Planner) planDimensions(plan *Plan) error {
	plan.Units = point.Plane
	columns, err := findEach(plan.Header, "--columns", p.flags.Dimensions)
	if err != nil {
		return err
	}
	if p.dimensions == nil {
		if p.dimensions, err = p.chooseDimensions(plan, columns); err != nil {
			return err
		}
	}
	for i, dimension := range p.dimensions {
		dimension.Column = columns[i]
		if dimension.time != nil {
			dimension.time = dimension.time.in(plan, columns[i])
		}
		plan.Dimensions = append(plan.Dimensions, dimension)
	}
	if err := p.findClasses(plan); err != nil {
		return err
	}
	p.findMarks(plan)
	return nil
}

// chooseDimensions gives some columns of the first table their kinds of axis, which hold for all tables.
func (p *Planner) chooseDimensions(plan *Plan, columns []int) ([]Dimension, error) {
	logs, err := findEach(plan.Header, "--log", p.flags.LogDimensions)
	if err != nil {
		return nil, err
	}
	dimensions := make([]Dimension, len(columns))
	for i, column := range columns {
		if axis := guessTimeAxis(plan.Header.Values(column)); axis != nil {
			p.applyDateFlags(axis)
			dimensions[i] = Dimension{Axis: axis.kind, time: axis}
		}
	}
	for _, column := range logs {
		i := slices.Index(columns, column)
		name := words.Printable(plan.Name(column))
		switch {
		case i < 0:
			return nil, fmt.Errorf("--log %s is not one of --columns", name)
		case dimensions[i].time != nil:
			return nil, errLogOfDates(name)
		}
		dimensions[i].Axis = dtile.Log
	}
	return dimensions, nil
}

func (plan *Plan) dimensionColumns() []int {
	var columns []int
	for _, dimension := range plan.Dimensions {
		columns = append(columns, dimension.Column)
	}
	return columns
}

// guessTimeAxis returns the axis for a column whose first values are mostly dates or times of day, or else nil.
func guessTimeAxis(values []string) *TimeAxis {
	var dates, clocks, present int
	var summary dateSummary
	for _, value := range values {
		field := []byte(value)
		if parse.IsMissing(field) {
			continue
		}
		present++
		switch date, status := parse.Time(field, parse.AnyOrder); {
		case status == parse.Invalid || parse.IsNumber(value):
		case date.Has(parse.ToYear):
			dates++
			summary.add(field)
		case date.Has(parse.ToHour):
			clocks++
		}
	}
	if 2*clocks > present {
		return &TimeAxis{kind: dtile.Clock}
	}
	if 2*dates <= present {
		return nil
	}
	axis := &TimeAxis{kind: dtile.Time}
	switch dayFirst, monthFirst := summary.implied[parse.DayFirst], summary.implied[parse.MonthFirst]; {
	case dayFirst && !monthFirst:
		axis.style.Order = parse.DayFirst
	case monthFirst && !dayFirst:
		axis.style.Order = parse.MonthFirst
	}
	return axis
}

// Read returns the coordinate of a trimmed field. An instant is where the clocks
// of --time-zone show it, or else those of UTC. Any other time is as it is written.
func (a *TimeAxis) Read(field []byte) (seconds float64, status parse.Status) {
	if _, isNumber := parse.Float(field); isNumber {
		return 0, parse.Invalid
	}
	date, status := a.style.Read(field)
	if status != parse.Valid {
		return 0, status
	}
	place := a.style.Home
	if place == nil {
		place = time.UTC
	}
	date, ok := date.In(place)
	if !ok || date.Has(parse.ToYear) != (a.kind == dtile.Time) {
		return 0, parse.Invalid
	}
	return date.Seconds(), parse.Valid
}

// TimeAxisOf returns the reader of a column if that is an axis of time, and otherwise nil.
func (plan *Plan) TimeAxisOf(column int) *TimeAxis {
	switch column {
	case plan.X:
		return plan.Times[0]
	case plan.Y:
		return plan.Times[1]
	}
	for _, dimension := range plan.Dimensions {
		if dimension.Column == column {
			return dimension.time
		}
	}
	return nil
}

// withoutTimes returns those of some columns that are no axis of time.
func (plan *Plan) withoutTimes(columns ...int) []int {
	var kept []int
	for _, column := range columns {
		if plan.TimeAxisOf(column) == nil {
			kept = append(kept, column)
		}
	}
	return kept
}
