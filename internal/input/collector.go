package input

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

const batchSize = 4096

// The weights that can be counted: below the least, six decimal places round
// to zero; above the greatest, float64 skips whole numbers.
const (
	minWeight = 0.5e-6
	maxWeight = 1<<53 - 1
)

// A collector turns one goroutine's rows into points for its sink.
type collector struct {
	scan  *scan
	sink  Sink
	input int
	*layout
	// lone, unless it is -1, is the column whose text alone decides all but a row's position and weight.
	lone int

	tally    tally
	batch    Batch
	rejected bytes.Buffer
	labeller
	// surveys is not nil while the data is being read for its cuts.
	surveys []survey

	// Of the current row:
	shape   parse.Geometry
	weights []float64 // one, or one for each wide column
	values  []float64 // its measures
	blamed  orb.Point // the point that the domain refused
}

func newCollector(s *scan, sink Sink) *collector {
	return &collector{scan: s, sink: sink, labeller: labeller{known: map[string]knownSet{}}}
}

func (c *collector) start(input int, l *layout) {
	c.input, c.layout, c.batch.Units = input, l, l.domain.Units
	if c.lone = -1; len(l.classes) == 1 && l.cuts[0].kind == "" && len(l.wide)+len(l.measures) == 0 {
		c.lone = l.classes[0]
	}
}

// A fault is why a row is skipped, and the column to blame.
type fault struct {
	why    reason
	column int
}

// errAmbiguous stops a build, since guessing could misread every row.
func (c *collector) errAmbiguous(column int, field []byte) error {
	return fmt.Errorf("%s %s has two readings; give --decimal . or --decimal , to say which mark is decimal", c.names[column], words.Quote(string(field)))
}

// row reads one record. It is the plain path, which can read any.
func (c *collector) row(line int64, fields [][]byte) error {
	f, err := c.read(fields)
	if err == nil && f.why == usable {
		err = c.emit(fields)
	}
	switch {
	case err != nil:
		return fmt.Errorf("%s %d: %w", c.unit, line, err)
	case f.why == usable:
		c.tally.rows++
	case c.unit == "line" && isComment(trim(fields[0])): // It is no row.
	default:
		c.tally.rows++
		return c.skip(f, line, fields)
	}
	return nil
}

// read fills in the current row.
func (c *collector) read(fields [][]byte) (f fault, err error) {
	if len(fields) < c.needed {
		return fault{why: tooFewFields}, nil
	}
	// A surplus field means that the others may have slipped into the wrong columns.
	for i := len(c.names); i < len(fields); i++ {
		if len(trim(fields[i])) > 0 {
			return fault{why: tooManyFields}, nil
		}
	}
	if f, err = c.readShape(fields); f.why != usable || err != nil {
		return f, err
	}
	if f, err = c.readWeights(fields); f.why != usable || err != nil {
		return f, err
	}
	if len(c.measures) > 0 && len(c.shape.Polygons) > 0 {
		return f, errors.New("--measure needs a row for each point, and this is a polygon")
	}
	return c.readValues(fields)
}

// readValues reads what a row has in text on every path: its measures and its classes.
func (c *collector) readValues(fields [][]byte) (fault, error) {
	c.values = c.values[:0]
	for _, column := range c.measures {
		v, why, err := c.number(fields, column, usable, badValue)
		if parse.IsMissing(trim(fields[column])) {
			v, why = math.NaN(), usable
		}
		if why != usable || err != nil {
			return fault{why, column}, err
		}
		c.values = append(c.values, v)
	}
	return c.label(fields)
}

func (c *collector) number(fields [][]byte, column int, ifEmpty, ifBad reason) (float64, reason, error) {
	field := trim(fields[column])
	if len(field) == 0 {
		return 0, ifEmpty, nil
	}
	switch v, verdict := parse.Number(field, c.marks[column]); verdict {
	case parse.Valid:
		return v, usable, nil
	case parse.Ambiguous:
		return 0, ifBad, c.errAmbiguous(column, field)
	default:
		return 0, ifBad, nil
	}
}

func (c *collector) readWeights(fields [][]byte) (fault, error) {
	columns, ifEmpty := c.wide, usable // In a wide table an empty cell is none.
	if c.weights = c.weights[:0]; c.weight >= 0 {
		columns, ifEmpty = []int{c.weight}, emptyWeight
	} else if len(columns) == 0 {
		c.weights = append(c.weights, 1)
	}
	for _, column := range columns {
		w, why, err := c.number(fields, column, ifEmpty, badWeight)
		switch {
		case why != usable:
		case w < 0:
			why = negativeWeight
		case w > maxWeight || w > 0 && w < minWeight:
			why = weightRange
		}
		if why != usable {
			return fault{why, column}, err
		}
		c.weights = append(c.weights, w)
	}
	return fault{}, nil
}

// emit adds the points of the current row.
func (c *collector) emit(fields [][]byte) error {
	if c.surveys != nil {
		return c.observe(fields)
	}
	for i, weight := range c.weights {
		if weight == 0 {
			continue
		}
		set, err := c.set(i)
		if err != nil {
			return err
		}
		if len(c.shape.Polygons) > 0 {
			err = c.addPolygons(weight, set)
		}
		for j := 0; j < len(c.shape.Points) && err == nil; j++ {
			err = c.add(Point{c.shape.Points[j][0], c.shape.Points[j][1], weight, set})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *collector) addPolygons(count float64, set uint16) error {
	degrees := c.domain.Units == Degrees
	return scatter(c.shape.Polygons, degrees, count, c.seed(set), func(p orb.Point, weight float64) error {
		if degrees && math.Abs(p[0]) > 180 {
			p[0] = math.Remainder(p[0], 360)
		}
		return c.add(Point{X: p[0], Y: p[1], Weight: weight, Set: set})
	})
}

func (c *collector) add(p Point) error {
	c.batch.Points = append(c.batch.Points, p)
	if len(c.values) > 0 {
		c.batch.Measures = append(c.batch.Measures, c.values...)
	}
	if len(c.batch.Points) < batchSize {
		return nil
	}
	return c.flush()
}

func (c *collector) flush() error {
	batch := c.batch
	if len(batch.Points) == 0 {
		return nil
	}
	c.batch.Points, c.batch.Measures = batch.Points[:0], batch.Measures[:0]
	if err := c.sink.Add(batch); err != nil {
		return sinkError{err}
	}
	return nil
}

// A sinkError is no fault of the row or the input that it comes up in.
type sinkError struct{ error }

func (e sinkError) Unwrap() error { return e.error }
