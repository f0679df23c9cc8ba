package build

import (
	"errors"
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/line"
	"github.com/densitile/densitile/pipeline/internal/build/point"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// checkForSegments refuses what has no meaning for lines or tracks. A caller may use it after prepare, to fail early.
func (b *build) checkForSegments() error {
	switch {
	case b.Binning != standardBinning || b.Resolution != nil:
		return errors.New("--binning and --resolution cure the stripes of rounded points, and lines make none; " +
			"leave them out")
	case b.units == point.Pixels:
		return errors.New("pixels are already binned, and make no lines")
	case b.grid.Axes != dtile.Axes{}:
		return errors.New("a line has no length on an axis of --log or of dates")
	}
	return nil
}

// newSegments returns an empty store, which the caller closes. It takes a quarter of the budget, beside the runs' half.
func (b *build) newSegments() *line.Store { return line.NewStore(int(b.Memory/4), b.Input.TempDir) }

// fromSegments writes the dataset of a full store, whose sets are numbered as a scan met them.
// It takes the place of fitGrid and fromRows: it fits a plane to the segments, and chooses the finest zoom.
func (b *build) fromSegments(output string, segments *line.Store, scanned *scan.Result) (*Report, error) {
	if err := b.checkForSegments(); err != nil {
		return nil, err
	}
	canvas, err := b.fitCanvas(segments)
	if err != nil {
		return nil, err
	}
	binned := b.newBinning()
	defer binned.Close()
	if err := segments.Trace(b.ctx, canvas, perWorker(b, binned.newSink), b.stage("tracing")); err != nil {
		return nil, err
	}
	segments.Close() // This frees its memory before the merge needs it.

	contents := b.contentsOf(scanned, binned)
	contents.Unit = b.grid.LengthUnit()
	if err := b.finishRuns(&contents, binned.Runs, scanned.Renumber, "writing"); err != nil {
		return nil, err
	}
	meta, err := dtile.Write(output, contents)
	if err != nil {
		return nil, err
	}
	b.hintAtSums(&meta.Schema)
	return b.report(meta.ID, scanned), nil
}

// fitCanvas settles the grid for some segments, and says what the user should know before they are traced.
func (b *build) fitCanvas(segments *line.Store) (line.Canvas, error) {
	if b.needsExtent() {
		bound := segments.Bound()
		box := dtile.Box{West: bound.Left(), South: bound.Bottom(), East: bound.Right(), North: bound.Top()}
		b.grid.Extent = bin.Footprint{Box: box}.Padded()
	}
	if err := b.applyAspect(0); err != nil {
		return line.Canvas{}, err
	}
	canvas := line.Canvas{Grid: b.grid, Window: b.window()}
	totals, err := segments.Survey(b.ctx, canvas, b.workers(), b.stage("measuring"))
	if err != nil {
		return line.Canvas{}, err
	}
	if err := b.checkLength(totals); err != nil {
		return line.Canvas{}, err
	}
	if b.MaxZoom == nil {
		b.grid.MaxZoom = totals.Zoom()
	}
	b.announce(totals)
	canvas.Grid = b.grid
	return canvas, nil
}

// window returns the part of the world that --extent keeps.
func (b *build) window() space.WorldBound {
	extent, units := b.Extent, b.units
	if extent == nil || units == point.Degrees && !scan.CouldBeDegrees(*extent) { // The scan has applied that one.
		return line.WholeWorld
	}
	west, north := bin.Project(b.grid, units, extent.West, extent.North)
	east, south := bin.Project(b.grid, units, extent.East, extent.South)
	if east < west { // It crosses the antimeridian.
		east++
	}
	turns := math.Floor(west)
	if b.grid.Plane {
		turns = 0
	}
	return space.WorldBound{
		Min: space.WorldPoint{west - turns, max(north, 0)},
		Max: space.WorldPoint{east - turns, min(south, 1)},
	}
}

// checkLength refuses lines that would leave the dataset empty, or overflow it.
func (b *build) checkLength(totals line.Totals) error {
	const least = 1e-5
	switch {
	case totals.Length == 0 && totals.LeftOut > 0:
		return fmt.Errorf("all of the lines lie %s", b.beyondWindow())
	case totals.Length == 0:
		return errors.New("the lines have no length: each ends where it starts")
	case totals.Weighted < least:
		return errors.New("the lines are too short to count in millionths; scale the coordinates or --weight up")
	case !bin.Fits(totals.Weighted, true):
		return errors.New("the lengths add up to more than the 9e12 that a dataset holds; " +
			"scale the coordinates or --weight down")
	}
	return nil
}

func (b *build) beyondWindow() string {
	if b.Extent != nil {
		return "outside --extent"
	}
	return "beyond latitude 85.05, where web maps end"
}

// announce gives an estimate of a large build, and hints at what the dataset will lack.
func (b *build) announce(totals line.Totals) {
	const manyPieces = 100e6
	zoom, unit := b.grid.MaxZoom, b.grid.LengthUnit()
	if pieces := totals.Pieces(zoom); pieces >= manyPieces {
		size := humanize.Bytes(uint64(numfmt.Round(pieces*b.bytesPerPiece(), 1)))
		b.Notify(fmt.Sprintf("Tracing %s %s of lines through about %s cells of zoom %d, for a file of up to about %s; "+
			"each step down in --max-zoom halves both", roughly(totals.Length), unit, roughly(pieces), zoom, size))
	}
	if totals.LeftOut >= point.MinWeight {
		b.hints.Add("%s %s of the lines lay %s, and were left out", roughly(totals.LeftOut), unit, b.beyondWindow())
	}
	if totals.IsTooFine(zoom) {
		b.hints.Add("lengths are kept in millionths, and a pixel of zoom %d holds so few that lines will look uneven; "+
			"scale the coordinates or --weight up", zoom)
	}
}

// bytesPerPiece returns about what a finest cell of a line takes in a file, with its share of the other zooms.
func (b *build) bytesPerPiece() float64 {
	const plain, perDetail = 6, 16
	details := len(b.Columns.Measures)
	if b.Columns.Time != "" {
		details++
	}
	return float64(plain + perDetail*details)
}

// roughly writes a number to three digits.
func roughly(v float64) string { return humanize.Commaf(numfmt.Round(v, 3)) }
