// Package pipeline is the Class Buffer model of Jo et al. (2019). Build bins
// points into a dataset once; a Layer then draws any window of that dataset
// through a style.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/pipeline/internal/bin"
	"github.com/densitile/densitile/pipeline/internal/source"
	"github.com/densitile/densitile/store"
)

// DefaultMaxZoom gives cells of 2.4 metres at the equator.
const DefaultMaxZoom = 16

// BuildOptions are the flags of `densitile build`. The zero value reads
// longitudes and latitudes from columns with the usual names.
type BuildOptions struct {
	// X, Y, Classes and Weight are columns, by name or by number from 1.
	X, Y    string
	Classes []string
	Weight  string
	// CRS is "4326" (the default), "3857" or "plane".
	CRS string
	// Extent leaves out the points beyond it. On a plane it is also what the
	// world covers, and defaults to the extent of the points.
	Extent *store.Box
	// MaxZoom is the zoom of the finest cells; nil means DefaultMaxZoom.
	MaxZoom *int
	// Attribution is the credit that clients show, in HTML.
	Attribution string
	// Progress, if set, is called as each stage advances, by one goroutine at
	// a time. A total of -1 is unknown.
	Progress func(stage string, done, total int64)
}

// A Report accounts for every row of a build: Rows is Binned plus all Skipped.
type Report struct {
	Meta         *store.Meta
	Rows, Binned int64
	Skipped      []Skip // the most frequent reason first
	Hints        []string
}

type (
	// A Skip counts the rows that were left out for one reason.
	Skip = source.Skip
	// An Example is one skipped row.
	Example = source.Example
)

// Build bins the points in the input files ("-" is standard input) into a
// dataset at output, on all cores. If it fails, output is left as it was.
func Build(ctx context.Context, output string, inputs []string, options BuildOptions) (*Report, error) {
	b, err := newBuild(output, inputs, options)
	if err != nil {
		return nil, err
	}
	for _, in := range b.inputs {
		defer in.Close()
	}
	for _, in := range b.inputs {
		switch buffers, err := in.Buffers(); {
		case err != nil:
			return nil, err
		case buffers != nil && len(b.inputs) > 1:
			return nil, fmt.Errorf("%s holds data buffers, which are built on their own", in.Name)
		case buffers != nil:
			return buildBuffers(ctx, output, buffers, options)
		}
	}
	if b.grid.Plane && options.Extent == nil {
		if b.grid.Extent, err = b.measure(ctx); err != nil {
			return nil, err
		}
	}
	binners, scanned, err := scan(ctx, b, "reading", func() *bin.Binner { return bin.New(b.grid, b.spec.Domain.Units) })
	if err != nil {
		return nil, err
	}
	schema := store.Schema{Grid: b.grid, Attribution: options.Attribution, Columns: scanned.Columns}
	meta, err := write(ctx, output, schema, scanned.Sets, binners, b.progress)
	if err != nil {
		return nil, err
	}
	return b.report(meta, scanned), nil
}

// write completes a schema, and makes the dataset of what binners hold.
func write(ctx context.Context, output string, schema store.Schema, sets source.Sets, binners []*bin.Binner, progress func(string, int64, int64)) (*store.Meta, error) {
	merger, err := bin.Merge(binners, sets.Renumber)
	if err != nil {
		return nil, err
	}
	schema.Attributes, schema.Sets, schema.Decimals = sets.Attributes, sets.Values, merger.Decimals()
	return store.Write(output, schema, merger.Cells(ctx, func(done, total int64) { progress("writing", done, total) }))
}

// A build is checked options.
type build struct {
	inputs   []*source.Input
	spec     source.Spec
	grid     store.Grid
	progress func(stage string, done, total int64)
}

var unitsOfCRS = map[string]source.Units{"": source.Degrees, "4326": source.Degrees, "3857": source.Metres, "plane": source.Plane}

func newBuild(output string, paths []string, o BuildOptions) (b *build, err error) {
	units, ok := unitsOfCRS[strings.TrimPrefix(strings.ToLower(o.CRS), "epsg:")]
	if !ok {
		return nil, fmt.Errorf("--crs %s is not 4326, 3857 or plane; convert the data with `ogr2ogr -t_srs EPSG:4326`", o.CRS)
	}
	b = &build{
		spec:     source.Spec{X: o.X, Y: o.Y, Classes: o.Classes, Weight: o.Weight, Domain: source.Domain{Units: units, Extent: o.Extent}},
		grid:     store.Grid{Plane: units == source.Plane, MaxZoom: DefaultMaxZoom},
		progress: o.Progress,
	}
	if b.progress == nil {
		b.progress = func(string, int64, int64) {}
	}
	if o.MaxZoom != nil {
		b.grid.MaxZoom = *o.MaxZoom
	}
	if b.grid.MaxZoom < 0 || b.grid.MaxZoom > store.MaxZoom {
		return nil, fmt.Errorf("--max-zoom %d is outside 0..%d", b.grid.MaxZoom, store.MaxZoom)
	}
	if e := o.Extent; b.grid.Plane && e != nil {
		if b.grid.Extent = *e; e.West >= e.East || e.South >= e.North {
			return nil, errors.New("--extent has no area; the order is west,south,east,north")
		}
	}
	if len(paths) == 0 {
		return nil, errors.New("there is no input to build from")
	}
	if b.inputs, err = source.Inputs(paths); err != nil {
		return nil, err
	}
	return b, checkOutput(output, paths)
}

func checkOutput(output string, inputs []string) error {
	if existing, err := os.Stat(output); err == nil {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(existing, info) {
				return fmt.Errorf("%s is both an input and the output; give -o another name", output)
			}
		}
	}
	return atomicfile.Check(output)
}

// measure reads the inputs once, for the extent of a plane.
func (b *build) measure(ctx context.Context) (store.Box, error) {
	for _, in := range b.inputs {
		if err := in.Keep(); err != nil {
			return store.Box{}, err
		}
	}
	rulers, _, err := scan(ctx, b, "measuring", bin.NewRuler)
	if err != nil {
		return store.Box{}, err
	}
	e := bin.Extent(rulers)
	if math.IsInf(e.East-e.West, 0) || math.IsInf(e.North-e.South, 0) {
		return e, errors.New("the coordinates span more than a number can hold; give --extent")
	}
	return e, nil
}

// scan feeds the inputs to one new sink for each core.
func scan[S source.Sink](ctx context.Context, b *build, stage string, newSink func() S) ([]S, *source.Result, error) {
	var done, total int64
	for _, in := range b.inputs {
		total += in.Size
		in.OnRead = func(n int) {
			done += int64(n)
			b.progress(stage, done, total)
		}
	}
	if slices.ContainsFunc(b.inputs, func(in *source.Input) bool { return in.Size < 0 }) {
		total = -1
	}
	typed, sinks := make([]S, runtime.GOMAXPROCS(0)), make([]source.Sink, runtime.GOMAXPROCS(0))
	for i := range sinks {
		typed[i] = newSink()
		sinks[i] = typed[i]
	}
	result, err := source.Scan(ctx, b.inputs, b.spec, sinks)
	return typed, result, err
}

func (b *build) report(meta *store.Meta, scanned *source.Result) *Report {
	r := &Report{Meta: meta, Rows: scanned.Rows, Binned: scanned.Rows, Skipped: scanned.Skipped, Hints: scanned.Hints}
	for _, skip := range r.Skipped {
		r.Binned -= skip.Rows
	}
	const degreesIn360Metres = 0.0033
	box := meta.Grid.Box(meta.Grid.MaxZoom, meta.Bounds)
	if b.spec.Domain.Units == source.Metres && max(-box.West, -box.South, box.East, box.North) < degreesIn360Metres {
		r.Hints = append(r.Hints, "every point lies within 360 metres of 0, 0; if the coordinates are degrees, drop --crs 3857")
	}
	return r
}
