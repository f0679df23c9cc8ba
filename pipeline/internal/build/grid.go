package build

import (
	"errors"
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// takeGrid settles what the flags leave open of the grid from the first table, and checks what they do not.
func (b *build) takeGrid(first *columns.Plan) error {
	switch {
	case first.Answer != nil:
		if err := b.checkAnswer(first.Answer.Grid); err != nil {
			return err
		}
		b.grid = first.Answer.Grid
		b.Columns.Measures = first.Answer.Measures
		b.Columns.Time = first.Answer.TimeFlag()
	case first.Units == point.Plane:
		b.setPlane(&b.grid)
		b.grid.Axes = first.Axes
	}
	if err := b.checkAxes(first); err != nil {
		return err
	}
	switch {
	case b.needsExtent() && b.Pixels:
		return errors.New("a plane that is binned elsewhere needs --extent")
	case b.needsExtent() && b.files.Size() < 0 && b.reader.Kind == scan.Points:
		return errors.New("these points are on a plane, whose extent takes a second reading; give --crs plane")
	}
	return b.checkGrid(b.grid)
}

// checkAxes refuses flags that have no meaning on the axes of the grid.
func (b *build) checkAxes(first *columns.Plan) error {
	axes := b.grid.Axes
	isStepped := func(i int) bool { return b.Resolution != nil && b.Resolution[i] > 0 }
	switch {
	case b.shapesAxes() && first.Units != point.Plane:
		return errors.New("--log and --aspect are for the axes of a plane, and this is a map; give --crs plane")
	case b.Extent != nil && !(axes.X.Holds(b.Extent.West) && axes.Y.Holds(b.Extent.South)):
		return errors.New("--extent must start above 0 on an axis of --log")
	case axes.X == dtile.Log && isStepped(0), axes.Y == dtile.Log && isStepped(1):
		return errors.New("an axis of --log has no even steps; give it 0 in --resolution")
	case b.Aspect == equalAspect && axes.X != axes.Y:
		return fmt.Errorf("--aspect equal needs axes of one kind, and these are %s and %s", axes.X, axes.Y)
	}
	return nil
}

// checkAnswer refuses flags that go against the grid that a query has binned to.
func (b *build) checkAnswer(binned dtile.Grid) error {
	switch {
	case b.MaxZoom != nil && *b.MaxZoom != binned.MaxZoom:
		return fmt.Errorf("the query had --max-zoom %d, not %d; leave it out", binned.MaxZoom, *b.MaxZoom)
	case b.CRS != "" && b.grid.Plane != binned.Plane:
		return errors.New("of the query and --crs, one is a plane and the other a map; leave out --crs")
	case b.Extent != nil && binned.Plane && *b.Extent != binned.Extent:
		extent, _ := binned.Extent.MarshalText()
		return fmt.Errorf("the query had --extent %s; leave it out", extent)
	}
	return nil
}

// needsExtent reports whether the grid is a plane whose extent must come from the points.
func (b *build) needsExtent() bool {
	return b.grid.Plane && b.grid.Extent == dtile.Box{} && b.Extent == nil
}

// fitGrid settles the extent of a plane. It reads the files once if that must come from them.
func (b *build) fitGrid() error {
	if !b.needsExtent() {
		return b.applyAspect(0)
	}
	footprint, err := b.findFootprint(nil)
	if err != nil {
		return err
	}
	b.hintAtSentinels(footprint)
	return b.fitPlane(footprint)
}

// findFootprint reads the files for the extent of their points, and the steps that those are rounded to.
// newWatcher, unless it is nil, makes another sink for each worker.
func (b *build) findFootprint(newWatcher func() point.Sink) (bin.Footprint, error) {
	var finders []*bin.FootprintFinder
	_, err := b.scan("measuring", b.Rejects, func() point.Sink {
		finder := bin.NewFootprintFinder()
		finder.NeedsBox = true
		finders = append(finders, finder)
		if newWatcher != nil {
			return tee{finder, newWatcher()}
		}
		return finder
	})
	return b.withStatedSteps(bin.FootprintOf(finders)), err
}

// withStatedSteps puts the steps of --resolution in place of those that were detected, on the grid's axes.
func (b *build) withStatedSteps(footprint bin.Footprint) bin.Footprint {
	if b.Resolution != nil {
		footprint.Steps = *b.Resolution
	}
	return footprint.On(b.grid.Axes)
}

// fitPlane gives the grid an extent round the points, with its pixels on their steps if they have any.
func (b *build) fitPlane(footprint bin.Footprint) error {
	b.grid.Extent = footprint.Padded()
	// Where units are to be equal, pixels can follow the steps of both axes only if those are equal too.
	mayAlign := b.Binning == standardBinning && (b.Aspect != equalAspect || footprint.Steps[0] == footprint.Steps[1])
	if aligned, ok := footprint.Aligned(); ok && mayAlign {
		b.grid.Extent = aligned.Extent
		if b.MaxZoom == nil {
			b.grid.MaxZoom = aligned.MaxZoom
		}
	}
	return b.applyAspect(footprint.Steps[0])
}

// applyAspect makes the extent of a plane square if --aspect asks for that, and checks that numbers can hold it.
// step is the one that its pixels are aligned to, or 0.
func (b *build) applyAspect(step float64) error {
	if b.Aspect == equalAspect {
		b.grid.Extent = bin.Squared(b.grid, step)
	}
	extent, axes := b.grid.Extent, b.grid.Axes
	if math.IsInf(axes.X.Length(extent.West, extent.East), 0) || math.IsInf(axes.Y.Length(extent.South, extent.North), 0) {
		return errors.New("the coordinates span more than a number can hold; give a smaller --extent")
	}
	return nil
}
