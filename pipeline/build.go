// Package pipeline is the Class Buffer model of Jo et al. (2019). Build bins
// points into a dataset once; a Layer then draws any window of that dataset
// through a style.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
)

// Build bins the points in some files and folders ("-" is standard input) into
// a dataset at output, on all cores. If it fails, output is left as it was.
func Build(ctx context.Context, output string, inputs []string, options BuildOptions) (*Report, error) {
	if err := checkOutputs(output, options.Rejects); err != nil {
		return nil, err
	}
	b, err := newBuild(ctx, inputs, options.withDefaults(output))
	if err != nil {
		return nil, err
	}
	defer b.reader.Close()
	for _, path := range []string{output, options.Rejects} {
		if b.reader.Reads(path) {
			return nil, fmt.Errorf("%s is both an input and the output; write to another name or folder", path)
		}
	}
	buffers, err := b.reader.Buffers()
	if err != nil {
		return nil, err
	}
	if buffers != nil {
		return b.fromBuffers(output, buffers)
	}
	if err := b.chooseGrid(); err != nil {
		return nil, err
	}
	return b.fromPoints(output)
}

// A build is open inputs and checked options.
type build struct {
	BuildOptions
	ctx    context.Context
	reader *input.Reader
	grid   dtile.Grid
	hints  []string
}

func newBuild(ctx context.Context, paths []string, o BuildOptions) (*build, error) {
	spec, grid, err := o.resolve()
	if err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("there is no input to read")
	}
	reader, err := input.Open(ctx, paths, spec, o.workers())
	return &build{BuildOptions: o, ctx: ctx, reader: reader, grid: grid}, err
}

// checkOutputs finds before the work what would keep it from being written. rejects may be "".
func checkOutputs(output, rejects string) error {
	if err := atomicfile.Check(output); err != nil || rejects == "" {
		return err
	}
	if err := atomicfile.Check(rejects); err != nil {
		return err
	}
	// Neither file need exist yet, so it is their folders that are compared.
	a, _ := os.Stat(filepath.Dir(output))
	b, _ := os.Stat(filepath.Dir(rejects))
	if os.SameFile(a, b) && strings.EqualFold(filepath.Base(output), filepath.Base(rejects)) {
		return errors.New("--rejects and -o are the same file")
	}
	return nil
}

// newRuns leaves half the budget for what binners, readers and the writer hold, and for garbage.
func (b *build) newRuns() *bin.Runs {
	return bin.NewRuns(b.ctx, int(b.Memory/2), b.TempDir, b.workers())
}

func (b *build) fromPoints(output string) (*Report, error) {
	runs := b.newRuns()
	defer runs.Close()
	schema := dtile.Schema{Grid: b.grid, Attribution: b.Attribution}
	if b.Binning != "standard" { // The first pass only gathers equal positions.
		schema.Grid.MaxZoom = dtile.MaxZoom
	}
	sampler := bin.NewSampler(schema.Grid)
	var rulers []*bin.Ruler
	scanned, err := b.scan("reading", b.Rejects, func() input.Sink {
		rulers = append(rulers, bin.NewRuler())
		sinks := tee{runs.Binner(schema.Grid), rulers[len(rulers)-1]}
		if len(b.Measures) > 0 {
			sinks = append(sinks, sampler)
		}
		return sinks
	})
	if err != nil {
		return nil, err
	}
	schema.Attributes, schema.Sets, schema.Columns, schema.Measures = scanned.Attributes, scanned.Values, scanned.Columns, scanned.Measures
	if schema.Decimals, err = runs.Finish(); err != nil {
		return nil, err
	}
	contents := dtile.Contents{Schema: schema, Cells: runs.Cells(scanned.Renumber, b.stage("writing"))}
	if len(b.Measures) > 0 {
		contents.Sample = sampler.Sample(scanned.Renumber)
	}
	measured := b.stated(bin.Measure(rulers))
	if b.Binning != "standard" {
		spread := b.newRuns()
		defer spread.Close()
		if err := b.respread(&contents, spread, measured); err != nil {
			return nil, err
		}
	}
	meta, err := dtile.Write(output, contents)
	if err != nil {
		return nil, err
	}
	b.hintAtCoordinates(meta, measured)
	return newReport(meta.ID, scanned, b.hints), nil
}

func (b *build) stage(name string) func(done, total int64) {
	return func(done, total int64) { b.Progress(name, done, total) }
}

// scan feeds the inputs to one new sink for each worker. The rejects are kept
// even if the scan fails, since they may say why.
func (b *build) scan(stage, rejects string, newSink func() input.Sink) (result *input.Result, err error) {
	sinks := make([]input.Sink, b.workers())
	for i := range sinks {
		sinks[i] = newSink()
	}
	if rejects == "" {
		return b.reader.Scan(b.ctx, stage, sinks, nil)
	}
	written := atomicfile.Stream(rejects, func(w io.Writer) error {
		result, err = b.reader.Scan(b.ctx, stage, sinks, w)
		return b.ctx.Err()
	})
	return result, cmp.Or(err, written)
}

// A tee gives each batch to several sinks.
type tee []input.Sink

func (t tee) Add(batch input.Batch) (err error) {
	for _, sink := range t {
		err = cmp.Or(err, sink.Add(batch))
	}
	return err
}
