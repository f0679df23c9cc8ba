package glyph

import (
	"math"
	"sort"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// The least that the longer side of a glyph may shrink to. One that lies on a plate needs more to be read.
const (
	leastAlone  = 6
	leastOfAll  = 3
	areaSlack   = 0.99 // lets a glyph into a bin of its own size, whatever the rounding of the bin's area
	edgeSlack   = 0.5  // is how far a glyph may pass the edge of its bin
	edgeReserve = 0.01 // is kept clear by a size that must suit every bin of a lattice, however each is rounded
)

// A Fit sizes the glyphs of one zoom. Where all the bins are alike and too small, all the glyphs shrink alike, and so
// still compare. A glyph whose own bin is smaller yet shrinks alone, and must be drawn on its plate.
type Fit struct {
	chart *Chart
	// Usual is the share of its full size that a glyph has at this zoom.
	Usual float64
}

// NewFit takes a few whole bins of a zoom whose bins are all alike, and otherwise nil.
func NewFit(chart *Chart, alike *rebin.Bins) Fit {
	f := Fit{chart: chart, Usual: 1}
	if alike == nil {
		return f
	}
	var roomiest float64
	for bin := 1; bin < alike.Len; bin++ {
		r := room{chart: chart, shapes: alike.Shapes, bin: bin, pixelRatio: 1, slack: edgeSlack}
		if r.holds(1) {
			return f
		}
		r.slack = -edgeReserve
		roomiest = max(roomiest, r.largest(leastOfAll, 1))
	}
	if roomiest > 0 {
		f.Usual = roomiest
	}
	return f
}

// Factor returns the share of its full size that a bin's glyph has: Usual, or less, or 0 if the bin has no room.
func (f Fit) Factor(shapes rebin.Shapes, bin int, pixelRatio float64) float64 {
	r := room{chart: f.chart, shapes: shapes, bin: bin, pixelRatio: pixelRatio, slack: edgeSlack}
	if r.holds(f.Usual) {
		return f.Usual
	}
	return r.largest(leastAlone, f.Usual)
}

// Corner returns the top left corner of a bin's glyph, which is at a share of its full size.
func (f Fit) Corner(shapes rebin.Shapes, bin int, pixelRatio, factor float64) space.DevicePoint {
	anchor := shapes.Anchor(bin)
	left := anchor.X() - f.chart.Width*factor*pixelRatio/2
	top := anchor.Y() - f.chart.Height*factor*pixelRatio/2
	// Whole screen pixels keep edges crisp. Adding a little over a half rounds a
	// corner that lies half way the same in every window.
	snap := func(v float64) float64 { return math.Floor(v/pixelRatio+0.501) * pixelRatio }
	return space.DevicePoint{snap(left), snap(top)}
}

// A room is the space round the anchor of one bin.
type room struct {
	chart      *Chart
	shapes     rebin.Shapes
	bin        int
	pixelRatio float64
	slack      float64 // how many screen pixels a glyph may pass the bin's edge by
}

// largest returns the greatest factor under a limit at which the glyph fits, with its
// longer side a whole number of pixels and at least leastSide. It returns 0 if there is none.
func (r room) largest(leastSide int, limit float64) float64 {
	full := max(r.chart.Width, r.chart.Height)
	sides := max(int(math.Ceil(full*limit))-leastSide, 0)
	fitting := sort.Search(sides, func(i int) bool { return !r.holds(float64(leastSide+i) / full) })
	if fitting == 0 {
		return 0
	}
	return float64(leastSide+fitting-1) / full
}

// rimAngles are where, in the quarter of a circle, a round glyph is held to be inside its bin.
var rimAngles = [...]float64{math.Pi / 24, math.Pi / 6, math.Pi / 4, math.Pi / 3, 11 * math.Pi / 24}

// holds reports whether the glyph fits at a share of its full size.
func (r room) holds(factor float64) bool {
	magnified := factor * r.pixelRatio
	area := r.shapes.Area(r.bin)
	width := r.chart.Width * magnified
	height := r.chart.Height * magnified
	// A disc may be larger than its box, if a style asks for that. Once it is shrunk, it is the disc that must fit.
	boxWillDo := r.chart.Radius == 0 || factor == 1
	if boxWillDo && area >= width*height*areaSlack && r.holdsBox(width/2, height/2) {
		return true
	}
	radius := r.chart.Radius * magnified
	if radius == 0 || area < math.Pi*radius*radius {
		return false
	}
	for _, angle := range rimAngles {
		sin, cos := math.Sincos(angle)
		if !r.holdsBox(radius*cos, radius*sin) {
			return false
		}
	}
	return true
}

// holdsBox reports whether the bin holds a box that reaches so many device pixels from its anchor.
func (r room) holdsBox(across, down float64) bool {
	anchor := r.shapes.Anchor(r.bin)
	across = max(across-r.slack*r.pixelRatio, 0)
	down = max(down-r.slack*r.pixelRatio, 0)
	return r.shapes.Holds(r.bin, space.DeviceBound{
		Min: space.DevicePoint{anchor.X() - across, anchor.Y() - down},
		Max: space.DevicePoint{anchor.X() + across, anchor.Y() + down},
	})
}
