package rebin

import (
	"image"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// mappingSpeedup is about how many pixels can be rasterized in the time that it takes to locate one.
const mappingSpeedup = 4

// A lookup finds which bin of a table holds a world pixel. In a sparse window it
// locates each pixel that it is asked for. Once it has been asked for many, it
// maps all the pixels, and reads its answers from the map.
type lookup struct {
	table   *table
	scratch *Scratch
	queries int // how many pixels it has been asked for
	// binMap holds the bin of each of the table's pixels, row by row. It is nil until it is worth making.
	binMap []int32
}

// expect tells the lookup that it is about to be asked for some more pixels.
func (l *lookup) expect(queries int) {
	l.queries += queries
	pixels := l.table.pixels
	if l.binMap != nil || l.queries < area(pixels)/mappingSpeedup {
		return
	}
	l.scratch.binMap = zeroed(l.scratch.binMap, area(pixels))
	l.binMap = l.scratch.binMap
	l.table.rasterize(l.binMap, pixels, 1)
}

// binAt returns the bin of a world pixel, which must be among the table's pixels.
func (l *lookup) binAt(p image.Point) int {
	if l.binMap == nil {
		centre := space.PixelPoint{float64(p.X) + 0.5, float64(p.Y) + 0.5}
		return int(l.table.number(l.table.locate(centre)))
	}
	return int(l.binMap[l.offset(p)])
}

// offset returns the index of a world pixel in binMap.
func (l *lookup) offset(p image.Point) int {
	pixels := &l.table.pixels
	return (p.Y-pixels.Min.Y)*pixels.Dx() + p.X - pixels.Min.X
}

// addSpots adds each spot's value straight to its bin. It is the fast path for
// sums under a kernel that does nothing, which need no class buffers.
func (l *lookup) addSpots(spots []buffer.Spot) {
	l.expect(len(spots))

	values := l.table.Values
	classes := l.table.Classes
	binMap := l.binMap
	corner := l.table.pixels.Min
	width := uint(l.table.pixels.Dx())
	height := uint(l.table.pixels.Dy())
	for i := range spots {
		spot := &spots[i]
		// A negative number is huge when unsigned, so one comparison checks both ends.
		x := uint(int(spot.X) - corner.X)
		y := uint(int(spot.Y) - corner.Y)
		if x >= width || y >= height {
			continue
		}
		// The first branch is binAt without the cost of a call.
		if binMap != nil {
			bin := int(binMap[y*width+x])
			values[bin*classes+int(spot.Class)] += spot.Value
		} else {
			bin := l.binAt(image.Pt(int(spot.X), int(spot.Y)))
			values[bin*classes+int(spot.Class)] += spot.Value
		}
	}
}

// rasterize is table.rasterize, but copies from the map if the map has the same pixels.
func (l *lookup) rasterize(dst []int32, device image.Rectangle, pixelRatio int) {
	if l.binMap == nil || pixelRatio != 1 || !device.In(l.table.pixels) {
		l.table.rasterize(dst, device, pixelRatio)
		return
	}
	width := device.Dx()
	for y := range device.Dy() {
		rowStart := device.Min.Add(image.Pt(0, y))
		copy(dst[y*width:][:width], l.binMap[l.offset(rowStart):])
	}
}
