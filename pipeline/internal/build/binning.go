package build

import (
	"context"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/point"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// A binning is where a build's points go, whether they were rows or pieces of lines. It must be closed.
type binning struct {
	*bin.Runs
	grid    dtile.Grid
	sampler *bin.RowSampler // nil if there are no measures
}

func (b *build) newBinning() *binning {
	binned := &binning{grid: b.grid, Runs: b.newRuns(b.shape())}
	if b.Binning != standardBinning { // This pass only gathers equal positions; see respread.
		binned.grid.MaxZoom = dtile.MaxZoom
	}
	if len(b.Columns.Measures) > 0 {
		binned.sampler = bin.NewRowSampler()
	}
	return binned
}

// shape says what the cells have beside their counts. Only standard binning keeps sums.
func (b *build) shape() cell.Shape {
	shape := cell.Shape{Timed: b.Columns.Time != ""}
	if b.Binning == standardBinning {
		shape.Measures = len(b.Columns.Measures)
	}
	return shape
}

// newRuns leaves half the budget for what binners, readers and the writer hold, and for garbage.
func (b *build) newRuns(shape cell.Shape) *bin.Runs {
	return bin.NewRuns(b.ctx, shape, int(b.Memory/2), b.Input.TempDir, b.workers())
}

// newSink returns what takes the points of one worker.
func (g *binning) newSink() point.Sink {
	binner := g.Binner(g.grid)
	binner.Sampler = g.sampler
	return binner
}

// contentsOf returns what a scan knows of the dataset. finishRuns adds the rest.
func (b *build) contentsOf(scanned *scan.Result, binned *binning) dtile.Contents {
	contents := dtile.Contents{
		Schema: dtile.Schema{
			Grid:        binned.grid,
			Attributes:  scanned.Attributes,
			Sets:        scanned.Values,
			Columns:     scanned.Columns,
			Measures:    scanned.Measures,
			Weight:      scanned.Weight,
			Attribution: b.Attribution,
		},
		Summarising: summarising(b.ctx, b.Progress),
	}
	if scanned.Time != "" {
		contents.Time = &period.Axis{Column: scanned.Time, Unit: scanned.TimeUnit}
	}
	if binned.sampler != nil {
		contents.Sample = binned.sampler.Finish(scanned.Renumber)
	}
	return contents
}

// finishRuns gives contents the cells of some runs, and what follows from those. Reading the cells is a stage.
func (b *build) finishRuns(contents *dtile.Contents, runs *bin.Runs, renumber []uint16, stage string) error {
	if err := runs.Finish(&contents.Schema); err != nil {
		return err
	}
	contents.Cells = runs.Cells(&contents.Schema, renumber, b.stage(stage))
	return nil
}

// summarising returns what dtile.Contents.Summarising is: it reports progress, and stops the work when ctx ends.
func summarising(ctx context.Context, progress func(stage string, done, total int64)) func(done, total int64) error {
	return func(done, total int64) error {
		progress("summarising", done, total)
		return ctx.Err()
	}
}
