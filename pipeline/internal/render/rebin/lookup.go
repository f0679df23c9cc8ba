package rebin

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A finder gives the bin of each pixel of a rectangle. Once it has been asked
// of many of them, it maps them all.
type finder struct {
	*table
	pixels  image.Rectangle
	asks    int
	of      []int32 // nil until then
	scratch *Scratch
}

// expect is told of asks before they are made.
func (f *finder) expect(asks int) {
	area := f.pixels.Dx() * f.pixels.Dy()
	if f.asks += asks; f.of == nil && f.asks >= area/4 {
		f.scratch.found = cleared(f.scratch.found, area)
		f.of = f.scratch.found
		f.fill(f.of, f.pixels, 1)
	}
}

func (f *finder) bin(p image.Point) int {
	if f.of == nil {
		return int(f.number(f.locate(orb.Point{float64(p.X) + 0.5, float64(p.Y) + 0.5})))
	}
	return int(f.of[(p.Y-f.pixels.Min.Y)*f.pixels.Dx()+p.X-f.pixels.Min.X])
}

// addSpots is the direct path for sums of spots that are neither spread nor magnified.
func (f *finder) addSpots(spots []buffer.Spot) {
	f.expect(len(spots))
	values, classes, of := f.Values, f.Classes, f.of
	corner, width, height := f.pixels.Min, uint(f.pixels.Dx()), uint(f.pixels.Dy())
	for i := range spots {
		s := &spots[i]
		switch x, y := uint(int(s.X)-corner.X), uint(int(s.Y)-corner.Y); {
		case x >= width || y >= height:
		case of != nil:
			values[int(of[y*width+x])*classes+int(s.Class)] += s.Value
		default:
			values[f.bin(image.Pt(int(s.X), int(s.Y)))*classes+int(s.Class)] += s.Value
		}
	}
}

// window writes the bin of each device pixel of a rectangle within the finder's.
func (f *finder) window(of []int32, r image.Rectangle, scale int) {
	if f.of == nil || scale != 1 || !r.In(f.pixels) {
		f.fill(of, r, float64(scale))
		return
	}
	for y := range r.Dy() {
		copy(of[y*r.Dx():][:r.Dx()], f.of[(r.Min.Y+y-f.pixels.Min.Y)*f.pixels.Dx()+r.Min.X-f.pixels.Min.X:])
	}
}

// nowhere is the key of no bin.
var nowhere = image.Pt(math.MinInt, math.MinInt)

// fill writes the bin of each device pixel of a rectangle. Bins are convex, so
// it need only find where each run of a row ends, which is near where the run above did.
func (t *table) fill(of []int32, r image.Rectangle, scale float64) {
	var ends, endsAbove []int
	width, perPixel := r.Dx(), 1/scale
	for y := range r.Dy() {
		row, py := of[y*width:][:width], (float64(r.Min.Y+y)+0.5)*perPixel
		binAt := func(x int) image.Point {
			if x >= width {
				return nowhere
			}
			return t.locate(orb.Point{(float64(r.Min.X+x) + 0.5) * perPixel, py})
		}
		ends, endsAbove = endsAbove[:0], ends
		for x, bin, guesses := 0, binAt(0), endsAbove; x < width; {
			for len(guesses) > 0 && guesses[0] <= x {
				guesses = guesses[1:]
			}
			guess := x + 1
			if len(guesses) > 0 {
				guess = guesses[0]
			}
			end, next := runEnd(x, guess, bin, binAt)
			for number := t.number(bin); x < end; x++ {
				row[x] = number
			}
			bin, ends = next, append(ends, end)
		}
	}
}

// runEnd returns the first pixel after start that is in another bin, and that
// bin. It searches outward from a guess, in steps that double.
func runEnd(start, guess int, bin image.Point, binAt func(x int) image.Point) (end int, next image.Point) {
	inside, end, next := start, guess, binAt(guess)
	for step := 1; next == bin; step *= 2 {
		inside, end = end, end+step
		next = binAt(end)
	}
	for step := 1; end-inside > 1; step *= 2 {
		x := max(end-step, (inside+end)/2)
		if found := binAt(x); found == bin {
			inside = x
		} else {
			end, next = x, found
		}
	}
	return end, next
}
