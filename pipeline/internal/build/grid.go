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
	measured, err := b.measure()
	if err != nil {
		return err
	}
	return b.fitPlane(measured)
}

// measure reads the files for the extent of their points, and the steps that those are rounded to.
func (b *build) measure() (bin.Measurement, error) {
	var rulers []*bin.Ruler
	_, err := b.scan("measuring", b.Rejects, func() point.Sink {
		ruler := bin.NewRuler()
		ruler.Thorough = true
		rulers = append(rulers, ruler)
		return ruler
	})
	return b.withStatedSteps(bin.Measure(rulers)), err
}

// withStatedSteps puts the steps of --resolution in place of those that were detected.
func (b *build) withStatedSteps(measured bin.Measurement) bin.Measurement {
	if b.Resolution != nil {
		measured.Steps = *b.Resolution
	}
	return measured
}

// fitPlane gives the grid an extent round the points, with its pixels on their steps if they have any.
func (b *build) fitPlane(measured bin.Measurement) error {
	b.grid.Extent = measured.Padded()
	if aligned, ok := measured.Aligned(); ok && b.Binning == standardBinning {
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
