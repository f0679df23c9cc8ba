package scan

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/line"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Kind says which geometries a scan reads. Lengths and counts are never added up, so it reads only one kind.
type Kind int

const (
	// Points reads points and polygons, and skips lines.
	Points Kind = iota
	// Lines reads lines, and skips the rest.
	Lines
	// OnlyLines reads lines, and fails with ErrMixedKinds if there is a point or a polygon.
	OnlyLines
)

// ErrMixedKinds is the error for a row which disproves the guess that the input has only lines.
var ErrMixedKinds = errors.New("the input has points or polygons after its lines")

// ErrNoPoints is wrapped by the error of a scan of Points that has skipped all its rows, and most as lines.
var ErrNoPoints = errors.New("the rows are lines")

var errNoGeometry = errors.New("--lines needs a column of geometries, a GPX file or a GTFS feed, " +
	"and these rows are points; --track joins points into lines")

// GuessKind returns OnlyLines unless a table's first rows show a point or a polygon.
func GuessKind(plan *columns.Plan) Kind {
	if plan.Geometry == columns.None || plan.Units == point.Pixels {
		return Points
	}
	var shape parse.Geometry
	for _, value := range plan.Header.Values(plan.Geometry) {
		err := shape.Read([]byte(value))
		if len(shape.Points) > 0 || len(shape.Polygons) > 0 {
			return Points
		}
		if errors.Is(err, parse.ErrNotGeometry) && isPair([]byte(value)) {
			return Points
		}
	}
	return OnlyLines
}

func isPair(value []byte) bool {
	x, y, ok := parse.Pair(value)
	_, _, xIsDegrees := parse.Degrees(x)
	_, _, yIsDegrees := parse.Degrees(y)
	return ok && (xIsDegrees || parse.IsNumber(string(x))) && (yIsDegrees || parse.IsNumber(string(y)))
}

// ScanLines is Scan for a Reader whose Kind is not Points. It adds the steps of the lines to a store.
func (r *Reader) ScanLines(ctx context.Context, to *line.Store, workers int, rejects io.Writer) (*Result, error) {
	s := r.newScan("reading", workers, rejects)
	err := s.read(ctx, func(plan *columns.Plan, _ int) consumer {
		return &segmentMaker{sets: s.newSetFinder(plan), segments: to.NewWriter(plan.Units)}
	})
	if err != nil {
		return nil, err
	}
	return s.result(), nil
}

// check refuses a table whose rows can only be points, unless those are what is read.
func (k Kind) check(plan *columns.Plan) error {
	switch {
	case k == Points || plan.Geometry != columns.None:
		return nil
	case k == OnlyLines:
		return ErrMixedKinds
	}
	return errNoGeometry
}

// admitLines is admitShape for a scan of lines. It leaves them in the domain's units.
func (d *decoder) admitLines() (fault, error) {
	shape := &d.row.shape
	if d.kind == OnlyLines && (len(shape.Points) > 0 || len(shape.Polygons) > 0) {
		return fault{}, ErrMixedKinds
	}
	if len(shape.Lines) == 0 {
		return fault{why: notLine, column: d.plan.Geometry}, nil
	}
	shape.Points = shape.Points[:0]
	shape.Polygons = nil
	start := shape.Lines[0][0]
	if d.domain.extentIsUnconverted { // The tracer cuts lines at any other extent.
		shape.Lines = clip.MultiLineString(d.domain.extentBound(), shape.Lines)
	}

	hasStep := false
	isNear := false
	for _, path := range shape.Lines {
		if problem := d.domain.admitPath(path); !problem.none() {
			return problem, nil
		}
		hasStep = hasStep || len(path) > 1
		isNear = isNear || d.domain.mayReachExtent(path)
	}
	switch {
	case !isNear:
		return fault{why: outsideExtent, at: start}, nil
	case !hasStep:
		return fault{why: shortLine, column: d.plan.Geometry}, nil
	}
	return fault{}, nil
}

func (d *domain) extentBound() orb.Bound {
	return orb.Bound{Min: orb.Point{d.Extent.West, d.Extent.South}, Max: orb.Point{d.Extent.East, d.Extent.North}}
}

// admitPath converts a path's points to the domain's units. They may lie beyond the extent, or near a pole.
func (d *domain) admitPath(path orb.LineString) fault {
	for i, p := range path {
		if math.IsInf(p[0], 0) || math.IsInf(p[1], 0) {
			return fault{why: outsideSystem, at: p}
		}
		// A line that is drawn westward over the antimeridian may go on counting down.
		if d.InDegrees() && i > 0 && p[0] < -180 && p[0] >= -360 {
			p[0] += 360
		}
		at, why := d.admit(p)
		if why != usable && why != polar && why != outsideExtent {
			return fault{why: why, at: p}
		}
		path[i] = at
	}
	return fault{}
}

// mayReachExtent reports false only if no part of an admitted path is in the extent.
func (d *domain) mayReachExtent(path orb.LineString) bool {
	if d.Extent == nil || d.extentIsUnconverted || len(path) == 0 {
		return len(path) > 0
	}
	var widest float64 // On a map a step bows toward the pole, by less than its width.
	for i := 1; i < len(path) && d.Units != point.Plane; i++ {
		widest = max(widest, math.Abs(path[i][0]-path[i-1][0]))
	}
	bound := path.Bound().Pad(widest)
	return d.meetsExtent(bound, bound)
}

// weighByLength makes a row's weights what its lines add to a dataset.
func (r *row) weighByLength(units point.Units) {
	length := line.Length(r.shape.Lines, units)
	for i := range r.weights {
		r.weights[i] *= length
	}
}

// A segmentMaker is the consumer that turns the rows of one table into batches of segments, for one worker.
type segmentMaker struct {
	sets     *setFinder
	segments *line.Writer
}

// take adds the steps of a row's lines, once for each of its weights that is not zero.
func (m *segmentMaker) take(r *row) error {
	for i, weight := range r.weights {
		if weight == 0 {
			continue
		}
		set, err := m.sets.find(r.labels, i)
		if err != nil {
			return err
		}
		for _, path := range r.shape.Lines {
			if err := m.addPath(path, line.Segment{Weight: weight, Set: set, Time: r.time}, r.measures); err != nil {
				return err
			}
		}
	}
	return nil
}

// addPath takes a segment that lacks only its ends.
func (m *segmentMaker) addPath(path orb.LineString, step line.Segment, measures []float64) error {
	for i := 1; i < len(path); i++ {
		step.From = path[i-1]
		step.To = path[i]
		if err := m.segments.Add(step, measures); err != nil {
			return sinkError{err}
		}
	}
	return nil
}

// finish hands the segments so far to the store.
func (m *segmentMaker) finish() error { return fromSink(m.segments.Flush()) }
