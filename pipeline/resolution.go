package pipeline

import (
	"errors"
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
)

// chooseGrid reads the inputs once if the extent of a plane must come from them.
func (b *build) chooseGrid() error {
	if !b.grid.Plane || b.Extent != nil {
		return nil
	}
	if err := b.reader.Keep(); err != nil {
		return err
	}
	m, err := b.measure()
	if err != nil {
		return err
	}
	return b.fitPlane(m)
}

// measure reads the inputs for their extent and steps.
func (b *build) measure() (bin.Measurement, error) {
	var rulers []*bin.Ruler
	_, err := b.scan("measuring", b.Rejects, func() input.Sink {
		ruler := bin.NewRuler()
		ruler.Thorough = true
		rulers = append(rulers, ruler)
		return ruler
	})
	return b.stated(bin.Measure(rulers)), err
}

func (b *build) fitPlane(m bin.Measurement) error {
	b.grid.Extent = m.Padded()
	if aligned, ok := m.Aligned(); ok && b.Binning == "standard" {
		b.grid.Extent = aligned.Extent
		if b.MaxZoom == nil {
			b.grid.MaxZoom = aligned.MaxZoom
		}
	}
	if e := b.grid.Extent; math.IsInf(e.East-e.West, 0) || math.IsInf(e.North-e.South, 0) {
		return errors.New("the coordinates span more than a number can hold; give --extent")
	}
	return nil
}

// stated puts the user's steps in place of those that were detected.
func (b *build) stated(m bin.Measurement) bin.Measurement {
	if b.Resolution != nil {
		m.Steps = *b.Resolution
	}
	return m
}

// coarseZoom returns where a pyramid of rounded coordinates should stop: for
// random binning where a pixel is one to two steps, and for area binning where
// a step is two to four pixels.
func coarseZoom(binning string, stepZoom float64) int {
	if binning == "area" {
		stepZoom += 2 - 1e-9
	}
	return int(max(0, min(math.Floor(stepZoom+1e-12), dtile.MaxZoom)))
}

// respread replaces contents that were binned as finely as can be with those of random or area binning.
func (b *build) respread(contents *dtile.Contents, runs *bin.Runs, m bin.Measurement) (err error) {
	const deepestSpread = 6 // zooms past the step's own
	stepZoom, stepped := m.ZoomOfStep(b.grid), m.Steps != [2]float64{}
	if stepped && b.MaxZoom == nil {
		b.grid.MaxZoom = min(coarseZoom(b.Binning, stepZoom), dtile.DefaultMaxZoom)
	}
	switch {
	case b.Binning == "area" && !stepped:
		return errors.New("--binning area needs the steps that the coordinates are rounded to, and none were found; give --resolution DX,DY")
	case b.Binning == "area" && float64(b.grid.MaxZoom) > stepZoom+deepestSpread:
		return fmt.Errorf("at --max-zoom %d each row would be spread over thousands of pixels; leave it out", b.grid.MaxZoom)
	}
	if err := runs.Binner(b.grid).Respread(contents.Cells, contents.Schema, m, b.Binning == "random"); err != nil {
		return err
	}
	for i := 0; contents.Sample != nil && i < len(contents.Sample.Rows); i++ {
		row := &contents.Sample.Rows[i]
		row.Pos = row.Pos.Out(dtile.MaxZoom - b.grid.MaxZoom)
	}
	contents.Decimals, err = runs.Finish()
	contents.Grid, contents.Cells = b.grid, runs.Cells(nil, b.stage("spreading"))
	return err
}

// hintAtCoordinates points out what suggests wrong units, and rounding that will show as stripes.
func (b *build) hintAtCoordinates(meta *dtile.Meta, m bin.Measurement) {
	const degreesIn360Metres = 0.0033
	box := meta.Grid.Box(meta.Grid.MaxZoom, meta.Bounds)
	if m.Units == input.Metres && max(-box.West, -box.South, box.East, box.North) < degreesIn360Metres {
		b.hints = append(b.hints, "every point lies within 360 metres of 0, 0; if the coordinates are degrees, drop --crs 3857")
	}
	if from, striped := stripes(meta.Grid, m); striped && b.Binning == "standard" && !b.Pixels {
		b.hints = append(b.hints, fmt.Sprintf("the coordinates are rounded to steps of %s by %s, which makes stripes and gaps from about zoom %d; --binning area or random cures that",
			words.Number(m.Steps[0]), words.Number(m.Steps[1]), from))
	}
}

// stripes returns the zoom from which standard binning on a grid shows the steps of the data, if it does.
func stripes(grid dtile.Grid, m bin.Measurement) (from int, striped bool) {
	if m.Steps == [2]float64{} {
		return 0, false
	}
	if aligned, ok := m.Aligned(); ok && grid.Plane && grid.Extent == aligned.Extent {
		return aligned.MaxZoom + 1, grid.MaxZoom > aligned.MaxZoom
	}
	// They show from where a pixel is under eight steps.
	from = int(max(0, min(math.Ceil(m.ZoomOfStep(grid))-3, dtile.MaxZoom+1)))
	return from, from <= grid.MaxZoom
}
