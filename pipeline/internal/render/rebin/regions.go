package rebin

import (
	"image"
	"iter"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// Regions is the tiling by the regions of a boundary file, as in a choropleth map.
type Regions struct {
	*Totals
	Zoom int
}

// Source implements Tiling. The values are known already, so no spots are needed.
func (Regions) Source(image.Rectangle) image.Rectangle { return image.Rectangle{} }

// Bins implements Tiling. There is a bin for each region that the window meets.
func (r Regions) Bins(scratch *Scratch, _ buffer.Spots, window image.Rectangle, pixelRatio int) *Bins {
	device := space.Multiplied(window, pixelRatio)
	worldSize := float64((dtile.TileSize * pixelRatio) << r.Zoom)
	scratch.of = zeroed(scratch.of, area(device))
	met := r.Regions.Rasterize(scratch.of, device, worldSize)

	scratch.values = zeroed(scratch.values, r.Classes) // bin 0
	for _, region := range met {
		scratch.values = append(scratch.values, r.Vector(region)...)
	}
	return &Bins{
		Rect:    device,
		Classes: r.Classes,
		Of:      scratch.of,
		Values:  scratch.values,
		Len:     1 + len(met),
		Shapes:  regionShapes{regions: r.Regions, met: met, worldSize: worldSize},
	}
}

// All returns a bin for every region, at a pixel ratio of 1. They have values and shapes, but no pixels.
func (r Regions) All() *Bins {
	all := make([]int, r.Regions.Len())
	for region := range all {
		all[region] = region
	}
	return &Bins{
		Classes: r.Classes,
		Values:  append(make([]float64, r.Classes), r.Values...),
		Len:     1 + len(all),
		Shapes:  regionShapes{regions: r.Regions, met: all, worldSize: float64(dtile.WorldSize(r.Zoom))},
	}
}

// regionShapes implements Shapes for the regions that a window met. It converts
// between device pixels and the unit world.
type regionShapes struct {
	regions   *boundary.Regions
	met       []int   // the region of each bin, from bin 1
	worldSize float64 // in device pixels
}

func (s regionShapes) region(bin int) int { return s.met[bin-1] }

func (s regionShapes) Outlines(near space.DeviceBound) iter.Seq[space.DevicePath] {
	return s.regions.Outlines(near, s.worldSize)
}

func (s regionShapes) Area(bin int) float64 {
	shareOfWorld, _ := s.regions.Area(s.region(bin))
	return shareOfWorld * s.worldSize * s.worldSize
}

func (s regionShapes) Anchor(bin int) space.DevicePoint {
	return space.WorldToDevice(s.regions.Anchor(s.region(bin)), s.worldSize)
}

func (s regionShapes) Holds(bin int, box space.DeviceBound) bool {
	return s.regions.Holds(s.region(bin), space.ToWorld(box, s.worldSize))
}
