package build

import (
	"errors"
	"fmt"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// takeGrid settles what the flags leave open of the grid from the first table, and checks what they do not.
func (b *build) takeGrid(first *columns.Plan) error {
	switch {
	case first.Answer != nil:
		if err := b.checkAnswer(first.Answer.Grid); err != nil {
			return err
		}
		b.grid = first.Answer.Grid
	case first.Units == point.Plane:
		b.setPlane(&b.grid)
	}
	switch {
	case b.needsExtent() && b.Pixels:
		return errors.New("a plane that is binned elsewhere needs --extent")
	case b.needsExtent() && b.files.Size() < 0:
		return errors.New("these points are on a plane, whose extent takes a second reading; give --crs plane")
	}
	return b.checkGrid(b.grid)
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

// fitGrid reads the files once if the extent of a plane must come from them.
func (b *build) fitGrid() error {
	if !b.needsExtent() {
		return nil
	}
	footprint, err := b.findFootprint()
	if err != nil {
		return err
	}
	return b.fitPlane(footprint)
}

// findFootprint reads the files for the extent of their points, and the steps that those are rounded to.
func (b *build) findFootprint() (bin.Footprint, error) {
	var finders []*bin.FootprintFinder
	_, err := b.scan("measuring", b.Rejects, func() point.Sink {
		finder := bin.NewFootprintFinder()
		finder.NeedsBox = true
		finders = append(finders, finder)
		return finder
	})
	return b.withStatedSteps(bin.FootprintOf(finders)), err
}

// withStatedSteps puts the steps of --resolution in place of those that were detected.
func (b *build) withStatedSteps(footprint bin.Footprint) bin.Footprint {
	if b.Resolution != nil {
		footprint.Steps = *b.Resolution
	}
	return footprint
}

// fitPlane gives the grid an extent round the points, with its pixels on their steps if they have any.
func (b *build) fitPlane(footprint bin.Footprint) error {
	b.grid.Extent = footprint.Padded()
	if aligned, ok := footprint.Aligned(); ok && b.Binning == standardBinning {
		b.grid.Extent = aligned.Extent
		if b.MaxZoom == nil {
			b.grid.MaxZoom = aligned.MaxZoom
		}
	}
	extent := b.grid.Extent
	if math.IsInf(extent.East-extent.West, 0) || math.IsInf(extent.North-extent.South, 0) {
		return errors.New("the coordinates span more than a number can hold; give --extent")
	}
	return nil
}
