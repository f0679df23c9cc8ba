package scan

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A row is the meaning of one record's fields. It is valid until the next is decoded.
type row struct {
	line   int64 // in Header.Unit
	fields [][]byte
	// coordinates has one for each of the plan's dimensions. The row then has no shape.
	coordinates []float64
	shape       parse.Geometry
	// weights has one, or one for each count column of a wide table.
	weights  []float64
	measures []float64
	time     period.Slot
	// moment is a track.Fix's, if the row has a time.
	moment int64
	// labels has the value of each class, after its cut.
	labels [][]byte
}

// A decoder reads fields as a plan says. Its methods return a fault for a row that
// is to be skipped, and an error for one that must stop the build.
type decoder struct {
	plan   *columns.Plan
	domain domain
	kind   Kind
	times  *columns.TimeReader // or nil
	// hasTimeOrMeasures lets the fast path pass over both with one test.
	hasTimeOrMeasures bool
	// fewestFields hold all the columns that are read.
	fewestFields int
	// unfinishedCuts lets a date pass whose order is not yet known.
	unfinishedCuts bool
	// checkedSRID is the last code of a geometry's own that suited the plan.
	checkedSRID int

	row row
}

func newDecoder(plan *columns.Plan, limits Limits, unfinishedCuts bool) *decoder {
	d := &decoder{
		plan:              plan,
		domain:            newDomain(limits, plan.Coordinates),
		hasTimeOrMeasures: plan.Time != nil || len(plan.Measures) > 0,
		fewestFields:      1 + slices.Max(plan.Want().Columns),
		unfinishedCuts:    unfinishedCuts,
	}
	if plan.Time != nil {
		d.times = plan.Time.NewReader()
	}
	return d
}

// decode fills in d.row.
func (d *decoder) decode(fields [][]byte) (fault, error) {
	d.row.fields = fields
	if problem := d.checkWidth(fields); !problem.none() {
		return problem, nil
	}
	if problem, err := d.decodePosition(fields); err != nil || !problem.none() {
		return problem, err
	}
	if problem, err := d.decodeWeights(fields); err != nil || !problem.none() {
		return problem, err
	}
	if len(d.plan.Measures) > 0 && len(d.row.shape.Polygons) > 0 {
		return fault{}, errors.New("--measure needs a row for each point, and this is a polygon")
	}
	if problem, err := d.decodeText(fields); err != nil || !problem.none() || d.plan.Track == columns.None {
		return problem, err
	}
	return d.decodeFix(fields)
}

func (d *decoder) checkWidth(fields [][]byte) fault {
	if len(fields) < d.fewestFields {
		return fault{why: tooFewFields}
	}
	// A surplus field means that the others may have slipped into the wrong columns.
	for i := len(d.plan.Header.Names); i < len(fields); i++ {
		if len(parse.Trim(fields[i])) > 0 {
			return fault{why: tooManyFields}
		}
	}
	return fault{}
}

func (d *decoder) decodeWeights(fields [][]byte) (fault, error) {
	d.row.weights = d.row.weights[:0]
	if column := d.plan.Weight; column != columns.None {
		field := parse.Trim(fields[column])
		if len(field) == 0 {
			return fault{why: emptyWeight, column: column}, nil
		}
		return d.addWeight(field, column)
	}
	if len(d.plan.Counts) == 0 {
		d.row.weights = append(d.row.weights, 1)
	}
	for _, column := range d.plan.Counts {
		field := parse.Trim(fields[column])
		if len(field) == 0 { // In a wide table an empty cell counts nothing.
			d.row.weights = append(d.row.weights, 0)
			continue
		}
		if problem, err := d.addWeight(field, column); err != nil || !problem.none() {
			return problem, err
		}
	}
	return fault{}, nil
}

func (d *decoder) addWeight(field []byte, column int) (fault, error) {
	weight, ok, err := d.number(field, column)
	switch {
	case !ok:
		return fault{why: badWeight, column: column}, err
	case weight < 0:
		return fault{why: negativeWeight, column: column}, nil
	case weight > point.MaxWeight || weight > 0 && weight < point.MinWeight:
		return fault{why: weightRange, column: column}, nil
	}
	d.row.weights = append(d.row.weights, weight)
	return fault{}, nil
}

// decodeText reads what a row has as text on the fast path too: its time, its measures and its classes.
func (d *decoder) decodeText(fields [][]byte) (fault, error) {
	if problem, err := d.decodeTime(fields); err != nil || !problem.none() {
		return problem, err
	}
	if problem, err := d.decodeMeasures(fields); err != nil || !problem.none() {
		return problem, err
	}
	return d.decodeLabels(fields)
}

func (d *decoder) decodeTime(fields [][]byte) (fault, error) {
	if d.times == nil {
		return fault{}, nil
	}
	var status parse.Status
	d.row.time, status = d.times.Read(fields)
	switch {
	case status == parse.Invalid:
		return fault{why: badRowTime, column: d.times.UnreadableColumn(fields)}, nil
	case status == parse.Ambiguous && !d.unfinishedCuts:
		return fault{}, d.ambiguousDate(fields[d.times.Date], d.times.Date)
	}
	return fault{}, nil
}

// isUndated reports whether the row was to have a time, and has none.
func (d *decoder) isUndated() bool { return d.times != nil && d.row.time == period.Undated }

func (d *decoder) decodeMeasures(fields [][]byte) (fault, error) {
	d.row.measures = d.row.measures[:0]
	for _, column := range d.plan.Measures {
		field := parse.Trim(fields[column])
		if v, ok := parse.ShortDecimal(field); ok && d.plan.Marks[column] == parse.PointMark {
			d.row.measures = append(d.row.measures, v)
			continue
		}
		if parse.IsMissing(field) {
			d.row.measures = append(d.row.measures, math.NaN())
			continue
		}
		v, ok, err := d.number(field, column)
		if !ok {
			return fault{why: badValue, column: column}, err
		}
		d.row.measures = append(d.row.measures, v)
	}
	return fault{}, nil
}

func (d *decoder) decodeLabels(fields [][]byte) (fault, error) {
	d.row.labels = d.row.labels[:0]
	for i := range d.plan.Classes {
		class := &d.plan.Classes[i]
		if class.Cut.IsZero() {
			d.row.labels = append(d.row.labels, fields[class.Column])
		} else if problem, err := d.addCutLabel(class, fields[class.Column]); err != nil || !problem.none() {
			return problem, err
		}
	}
	return fault{}, nil
}

func (d *decoder) addCutLabel(class *columns.Class, field []byte) (fault, error) {
	label, status := class.Cut.Apply(parse.Trim(field), d.plan.Marks[class.Column])
	isDate := class.Cut.IsDate()
	switch {
	case status == parse.Invalid && isDate:
		return fault{why: badDate, column: class.Column}, nil
	case status == parse.Invalid:
		return fault{why: badValue, column: class.Column}, nil
	case status == parse.Ambiguous && !isDate:
		return fault{}, d.ambiguousNumber(field, class.Column)
	case status == parse.Ambiguous && !d.unfinishedCuts:
		return fault{}, d.ambiguousDate(field, class.Column)
	}
	d.row.labels = append(d.row.labels, label)
	return fault{}, nil
}

// number reads a trimmed field. ok is false if it is no number, and also if there is an error.
func (d *decoder) number(field []byte, column int) (v float64, ok bool, err error) {
	v, status := parse.Number(field, d.plan.Marks[column])
	if status == parse.Ambiguous {
		return 0, false, d.ambiguousNumber(field, column)
	}
	return v, status == parse.Valid, nil
}

// ambiguousNumber stops a build, since a guess could misread every row.
func (d *decoder) ambiguousNumber(field []byte, column int) error {
	return fmt.Errorf("%s %s has two readings; give --decimal . or --decimal , to say which mark is decimal",
		words.Printable(d.plan.Name(column)), words.Quote(string(field)))
}

// ambiguousDate stops a build, as ambiguousNumber does.
func (d *decoder) ambiguousDate(field []byte, column int) error {
	return fmt.Errorf("%s %s may have the day or the month first; give --date-order dmy or mdy",
		words.Printable(d.plan.Name(column)), words.Quote(string(field)))
}
