package columns

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// None stands in a Plan for a column that is not read.
const None = -1

// A Plan says which columns of one table are read, and how. Columns are numbered from 0.
type Plan struct {
	Header *table.Header

	// The position is in X and Y, or else in Geometry.
	X, Y, Geometry int
	// LatitudeFirst is the order of a pair of coordinates in the Geometry column.
	LatitudeFirst bool
	// OrderIsGuess is true if neither the user, the names nor the first rows say which coordinate comes first.
	OrderIsGuess bool
	// IsMostlyOffMap is true if most of the first rows have a latitude that no web map shows.
	IsMostlyOffMap bool
	Coordinates
	unitsStated bool
	// Axes are those of a plane. Times has the readers of x and of y, or nil for one that holds numbers.
	Axes  dtile.Axes
	Times [2]*TimeAxis

	// Dimensions take the place of a position in the rows of a scatterplot matrix.
	Dimensions []Dimension

	// Weight is the column of how much a row counts. A wide table has Counts
	// instead: one column for each value of its first attribute.
	Weight int
	Counts []int

	Classes  []Class
	Measures []int
	// Time is nil without --time.
	Time *Time
	// Track is the column that says which track a row is of. Order is that of --time, in place of Time,
	// if it holds numbers that are no dates, such as those of frames.
	Track, Order int

	// Answer is nil unless the table is the answer to a query.
	Answer *Answer

	// Marks has the decimal mark of each column that is read.
	Marks []parse.Mark
}

// A Class is a column whose values, once cut, are an attribute.
type Class struct {
	Column int
	Cut    Cut
}

// Plan settles the columns of a table.
func (p *Planner) Plan(header *table.Header) (*Plan, error) {
	plan := &Plan{Header: header, X: None, Y: None, Geometry: None, Weight: None, Track: None, Order: None}
	if len(p.flags.Dimensions) > 0 {
		return plan, p.planDimensions(plan)
	}
	// Each step may rely on those before it.
	steps := []func(*Plan) error{
		p.findAnswer,
		p.findPosition,
		p.findCoordinates,
		p.findAxes,
		p.findWeights,
		p.findMeasures,
		p.findTrack,
		p.findTime,
		p.findClasses,
		(*Plan).checkAttributes,
	}
	for _, step := range steps {
		if err := step(plan); err != nil {
			return nil, err
		}
	}
	p.findMarks(plan)
	p.hintAtCounts(plan)
	return plan, p.testPosition(plan)
}

func (p *Planner) findMeasures(plan *Plan) (err error) {
	names := p.flags.Measures
	if plan.Answer != nil {
		names = plan.Answer.measureColumns()
	} else if len(names) > 0 && plan.Units == point.Pixels {
		return errMeasureOfCounts
	}
	plan.Measures, err = findEach(plan.Header, "--measure", names)
	return err
}

// findEach returns the columns that a flag lists, which must all differ.
func findEach(header *table.Header, flag string, names []string) ([]int, error) {
	var columns []int
	for _, name := range names {
		column, err := header.Find(flag, name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(columns, column) {
			return nil, fmt.Errorf("%s names the column %q twice", flag, header.Names[column])
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// Name returns the name of a column.
func (plan *Plan) Name(column int) string { return plan.Header.Names[column] }

// AxisNames returns the names of x and y, if they have names.
func (plan *Plan) AxisNames() [2]string {
	if plan.Answer != nil && plan.Answer.Grid.Plane {
		return plan.Answer.Axes
	}
	if !plan.Header.Named || plan.X == None {
		return [2]string{}
	}
	return [2]string{plan.Name(plan.X), plan.Name(plan.Y)}
}

// MeasureNames returns the names of the measures.
func (plan *Plan) MeasureNames() []string {
	if plan.Answer != nil {
		return plan.Answer.Measures
	}
	var names []string
	for _, column := range plan.Measures {
		names = append(names, plan.Name(column))
	}
	return names
}

// WeightName returns the name of what a count is the sum of, or "" if it is of rows.
func (plan *Plan) WeightName() string {
	switch {
	case plan.Answer != nil:
		return plan.Answer.Weight
	case plan.Weight == None || plan.Units == point.Pixels:
		return ""
	case plan.Header.Named:
		return plan.Name(plan.Weight)
	}
	return "column" + plan.Name(plan.Weight)
}

// Attributes describes the attributes, without their values. That of a wide table comes first.
func (plan *Plan) Attributes() []dtile.Attribute {
	attributes := []dtile.Attribute{}
	if len(plan.Counts) > 0 {
		attributes = append(attributes, dtile.Attribute{Name: defaultAttribute})
	}
	for _, class := range plan.Classes {
		attributes = append(attributes, dtile.Attribute{
			Name:    plan.attributeName(class),
			Cut:     class.Cut.String(),
			Ordered: class.Cut.labels != nil,
		})
	}
	return attributes
}

func (plan *Plan) attributeName(class Class) string {
	name := plan.Name(class.Column)
	uses := 0
	for _, other := range plan.Classes {
		if other.Column == class.Column {
			uses++
		}
	}
	switch {
	case uses > 1: // as with date:month and date:hour
		return cmp.Or(string(class.Cut.kind), name)
	case plan.Header.Named:
		return name
	case len(plan.Classes) == 1:
		return defaultAttribute
	}
	return "column" + name
}

func (plan *Plan) checkAttributes() error {
	var names []string
	for _, attribute := range plan.Attributes() {
		names = append(names, attribute.Name)
	}
	if len(names) > dtile.MaxAttributes {
		return fmt.Errorf("%d attributes are over the limit of %d", len(names), dtile.MaxAttributes)
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(names))); len(distinct) < len(names) {
		return fmt.Errorf("two attributes would have one name: %s", words.List(names))
	}
	return nil
}

// used returns the columns that are read, in rising order.
func (plan *Plan) used() []int {
	all := slices.Concat([]int{plan.X, plan.Y, plan.Geometry, plan.Weight}, plan.Counts, plan.textColumns())
	all = append(all, plan.dimensionColumns()...)
	if plan.Answer != nil {
		all = append(all, plan.Answer.RowsColumn, plan.Answer.NoteColumn)
	}
	all = slices.DeleteFunc(all, func(column int) bool { return column == None })
	slices.Sort(all)
	return slices.Compact(all)
}

// textColumns returns the columns that are read from their text on every path.
func (plan *Plan) textColumns() []int {
	columns := slices.Concat(plan.Measures, plan.Time.columns())
	for _, column := range [...]int{plan.Track, plan.Order} {
		if column != None {
			columns = append(columns, column)
		}
	}
	for _, class := range plan.Classes {
		columns = append(columns, class.Column)
	}
	return columns
}

// Want returns what a format must provide for the plan.
func (plan *Plan) Want() *table.Want {
	return &table.Want{
		Columns: plan.used(),
		Exact:   plan.withoutTimes(plan.X, plan.Y, plan.Weight),
		Numeric: plan.numericColumns(),
		Roles:   plan.roles(),
	}
}

// roles opens the fast paths to a table whose x, y and weight are written with
// decimal points, and are read as nothing else. For any other it returns nil.
func (plan *Plan) roles() []table.Role {
	hasXAndY := plan.Geometry == None && len(plan.Dimensions) == 0
	if !hasXAndY || len(plan.Counts) > 0 || plan.Answer != nil || plan.Times != [2]*TimeAxis{} {
		return nil
	}
	roles := slices.Repeat([]table.Role{table.Text}, len(plan.Header.Names))
	for role, column := range [...]int{table.X: plan.X, table.Y: plan.Y, table.Weight: plan.Weight} {
		if column == None {
			continue
		}
		readTwice := roles[column] != table.Text || slices.Contains(plan.textColumns(), column)
		hasPoints := plan.Marks[column] == parse.PointMark || plan.Marks[column] == parse.EitherMark
		if readTwice || !hasPoints {
			return nil
		}
		roles[column] = table.Role(role)
	}
	return roles
}

// CheckGridOf refuses a table whose points cannot go on the same grid as those of the first.
func (plan *Plan) CheckGridOf(first *Plan) error {
	if (plan.Units == point.Plane) != (first.Units == point.Plane) {
		return errors.New("of this file and the first, one is a plane and the other a map; --crs reads both alike")
	}
	if plan.Track != None && plan.Units != first.Units {
		return errors.New("of this file and the first, one is in EPSG:3857 and the other is not; " +
			"--track cannot join their rows")
	}
	if plan.Answer != nil && (first.Answer == nil || !plan.Answer.Agrees(first.Answer.Note)) {
		return errors.New("this answer is not from the same query as the first file")
	}
	if len(plan.Measures) != len(first.Measures) || (plan.Time == nil) != (first.Time == nil) {
		return errors.New("the first file is the answer to a query with a time or measures, and this is not")
	}
	return nil
}
