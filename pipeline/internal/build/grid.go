package build

import (
	"errors"
	"math"

	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// fitGrid reads the files once if the extent of a plane must come from them.
func (b *build) fitGrid() error {
	if !b.grid.Plane || b.Extent != nil {
		return nil
	}
	if err := b.files.Keep(); err != nil {
		return err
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
