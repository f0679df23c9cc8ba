package build

import (
	"errors"
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Coordinates that are rounded to a step make stripes under standard binning,
// where some pixels get more steps than others. docs/binning.md has the cures.

// respread replaces contents that were binned as finely as can be with those of random or area binning.
func (b *build) respread(
	contents *dtile.Contents, fine, runs *bin.Runs, renumber []uint16, footprint bin.Footprint,
) error {
	const deepestSpread = 6 // zooms past the one at which a step is a pixel
	stepZoom := footprint.ZoomOfStep(b.grid)
	if footprint.HasSteps() && b.MaxZoom == nil {
		b.grid.MaxZoom = min(deepestUsefulZoom(b.Binning, stepZoom), dtile.DefaultMaxZoom)
	}
	if b.Binning == areaBinning && !footprint.HasSteps() {
		return errors.New("--binning area needs the steps that the coordinates are rounded to, " +
			"and none were found; give --resolution DX,DY")
	}
	if b.Binning == areaBinning && float64(b.grid.MaxZoom) > stepZoom+deepestSpread {
		return fmt.Errorf("at --max-zoom %d each row would be spread over thousands of pixels; leave it out",
			b.grid.MaxZoom)
	}

	fineSchema := contents.Schema
	if fineSchema.Time != nil {
		fineSchema.Time = &period.Axis{Unit: period.Minute}
	}
	if err := fine.Finish(&fineSchema); err != nil {
		return err
	}
	fineCells := fine.Cells(&fineSchema, renumber, b.stage("writing"))
	binner := runs.Binner(b.grid)
	var err error
	if b.Binning == randomBinning {
		err = binner.AddAtRandom(fineCells, fineSchema)
	} else {
		err = binner.AddByArea(fineCells, fineSchema, footprint)
	}
	if err != nil {
		return err
	}
	contents.Grid = b.grid
	if contents.Sample != nil {
		for i := range contents.Sample.Rows {
			row := &contents.Sample.Rows[i]
			row.Pos = row.Pos.Out(dtile.MaxZoom - b.grid.MaxZoom)
		}
	}
	return b.finishRuns(contents, runs, nil, "spreading")
}

// deepestUsefulZoom returns where a pyramid of rounded coordinates should stop: for
// random binning where a pixel is one to two steps, and for area binning where
// a step is two to four pixels.
func deepestUsefulZoom(binning string, stepZoom float64) int {
	if binning == areaBinning {
		stepZoom += 2 - 1e-9 // A step of exactly four pixels stops one zoom earlier, at two.
	}
	const floatNoise = 1e-12
	return int(max(0, min(math.Floor(stepZoom+floatNoise), dtile.MaxZoom)))
}

// stripesFrom returns the zoom from which standard binning on a grid shows the steps of the data, if it does.
func stripesFrom(grid dtile.Grid, footprint bin.Footprint) (zoom int, striped bool) {
	if !footprint.HasSteps() {
		return 0, false
	}
	aligned, ok := footprint.Aligned()
	if ok && grid.Plane && (grid.Extent == aligned.Extent || grid.Extent == bin.Squared(aligned, footprint.Steps[0])) {
		return aligned.MaxZoom + 1, grid.MaxZoom > aligned.MaxZoom
	}
	// They show from where a pixel is under eight steps, which is three zooms before it is one.
	zoom = int(max(0, min(math.Ceil(footprint.ZoomOfStep(grid))-3, dtile.MaxZoom+1)))
	return zoom, zoom <= grid.MaxZoom
}

// hintAtCoordinates points out what suggests wrong units, and rounding that will show as stripes.
func (b *build) hintAtCoordinates(meta *dtile.Meta, footprint bin.Footprint) {
	const degreesIn360Metres = 0.0033
	box := meta.Grid.Box(meta.Grid.MaxZoom, meta.Bounds)
	if footprint.Units == point.Metres && max(-box.West, -box.South, box.East, box.North) < degreesIn360Metres {
		b.hints.Add("every point lies within 360 metres of 0, 0; if the coordinates are degrees, drop --crs 3857")
	}
	zoom, striped := stripesFrom(meta.Grid, footprint)
	if striped && b.Binning == standardBinning && !b.Pixels && stripesMatter(meta, footprint, zoom) {
		b.hints.Add("%s, which makes stripes and gaps from about zoom %d; --binning area or random cures that",
			describeSteps(footprint.Steps), zoom)
	}
}

// stripesMatter reports whether anyone would see stripes that begin at a zoom. Steps that
// are finer than the finest pixel show only where the points are dense enough to shade an area.
func stripesMatter(meta *dtile.Meta, footprint bin.Footprint, zoom int) bool {
	const dense = 3       // cells of a zoom for each of the zoom above it; a filled area has 4
	const fewCells = 1000 // A scatterplot of so few is read as dots.
	if meta.Grid.Plane && meta.Cells[meta.Grid.MaxZoom] < fewCells {
		return false
	}
	if footprint.ZoomOfStep(meta.Grid) <= float64(meta.Grid.MaxZoom) {
		return true
	}
	return zoom == 0 || meta.Cells[zoom] >= dense*meta.Cells[zoom-1]
}

func describeSteps(steps [2]float64) string {
	x, y := words.Number(steps[0]), words.Number(steps[1])
	switch {
	case steps[0] == 0:
		return "y is rounded to steps of " + y
	case steps[1] == 0:
		return "x is rounded to steps of " + x
	}
	return "the coordinates are rounded to steps of " + x + " by " + y
}
