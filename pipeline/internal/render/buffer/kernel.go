package buffer

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
)

// rim is the width over which the edge of a disc fades out.
const rim = 0.8

// A Kernel is what becomes of one spot: it is magnified to a square if the
// zoom is past the stored one, widened by a disc, and then smoothed.
type Kernel struct {
	// Magnify is the number of zooms past the stored one.
	Magnify int
	// disc[dy][dx] is the cover at a distance from the square, where there is any.
	disc [][]uint8
	// gaussian has an odd length, or none.
	gaussian []float32
}

// NewKernel takes the radius of the disc and the deviation of the Gaussian, in
// pixels; either may be zero.
func NewKernel(magnify int, spread, sigma float64) *Kernel {
	k := &Kernel{Magnify: magnify, gaussian: gaussian(sigma)}
	for dy := 0.0; dy < spread+rim; dy++ {
		var row []uint8
		for dx := 0.0; math.Hypot(dx, dy) < spread+rim; dx++ {
			row = append(row, uint8(max(1, math.Round(255*min(1, (spread+rim-math.Hypot(dx, dy))/rim)))))
		}
		k.disc = append(k.disc, row)
	}
	return k
}

// AutoSpread returns the largest radius, up to 3, at which the dots of a zoom
// would mostly not run together.
func AutoSpread(meta *dtile.Meta, zoom int) float64 {
	const pixelDepth = 8
	stored := min(zoom, meta.Grid.MaxZoom)
	// crowd is the mean number of occupied pixels in an occupied square 2^n pixels wide.
	crowd := func(n int) float64 {
		return float64(meta.Occupied[pixelDepth+stored]) / float64(meta.Occupied[pixelDepth+stored-n])
	}
	var radius float64
	switch {
	case crowd(6) < 1.4:
		radius = 3
	case crowd(5) < 2.3:
		radius = 2
	case crowd(2) < 2:
		radius = 1
	}
	magnified := math.Ldexp(1, zoom-stored)
	return max(0, radius-math.Floor(magnified/2))
}

// Reach returns how many pixels beyond its square a spot has any effect.
func (k *Kernel) Reach() int { return len(k.disc) - 1 + len(k.gaussian)/2 }

// Smooths reports whether there is a Gaussian.
func (k *Kernel) Smooths() bool { return k.gaussian != nil }

// Peak bounds, closely, the greatest value that a spot of 1 gives to any pixel.
func (k *Kernel) Peak() float64 {
	if !k.Smooths() {
		return 1
	}
	// A square around the disc is smoothed one axis at a time.
	half, side := len(k.gaussian)/2, 1<<k.Magnify+2*(len(k.disc)-1)
	var sum float64
	for _, w := range k.gaussian[max(0, half-(side-1)/2):min(half+side/2+1, len(k.gaussian))] {
		sum += float64(w)
	}
	return sum * sum * (1 + 1e-5) // The blur rounds.
}

// Mass bounds the sum of the values that a spot of 1 gives to pixels, for each
// pixel of its square.
func (k *Kernel) Mass() float64 { return math.Pow(float64(2*len(k.disc)-1), 2) }

// Source returns the stored pixels whose spots reach a window.
func (k *Kernel) Source(window image.Rectangle) image.Rectangle {
	return dtile.Cover(window.Inset(-k.Reach()), k.Magnify)
}

// Square returns the pixels that a spot is magnified to.
func (k *Kernel) Square(s Spot) image.Rectangle {
	corner := image.Pt(int(s.X)<<k.Magnify, int(s.Y)<<k.Magnify)
	return image.Rectangle{corner, corner.Add(image.Pt(1<<k.Magnify, 1<<k.Magnify))}
}

// Scratch is the memory that a Kernel works in. It is meant to be reused.
type Scratch struct {
	// Once Done is closed, long work ends early. Its result is then wrong, and the Scratch must be thrown away.
	Done <-chan struct{}

	stamped, smoothed Field
	discs             discs
	blur              blur
	plane             []float32
}

// stretch is how many spots are stamped between looks at Done.
const stretch = 256

func (s *Scratch) stopped() bool {
	select {
	case <-s.Done:
		return true
	default:
		return false
	}
}

// Apply returns the class buffers of a window, which live in scratch. The spots must lie in its Source.
func (k *Kernel) Apply(scratch *Scratch, spots Spots, window image.Rectangle, classes int) *Field {
	stamped, smoothed := k.stamp(scratch, spots, window, classes), &scratch.smoothed
	if !k.Smooths() {
		return stamped
	}
	smoothed.Reset(window, classes)
	for class := 0; class < classes && !scratch.stopped(); class++ {
		scratch.blur.apply(stamped, class, k.gaussian, func(offset int, row []float32) { smoothed.setRow(int32(offset), class, row) })
	}
	return smoothed
}

// Planes is Apply for those who want one class at a time. The function returns
// the value of each pixel, row by row, or nil if all are zero. Each plane
// overwrites the one before.
func (k *Kernel) Planes(scratch *Scratch, spots Spots, window image.Rectangle, classes int) func(class int) []float32 {
	stamped, weights := k.stamp(scratch, spots, window, classes), k.gaussian
	if weights == nil {
		weights = []float32{1}
	}
	return func(class int) (plane []float32) {
		if scratch.stopped() {
			return nil
		}
		scratch.blur.apply(stamped, class, weights, func(offset int, row []float32) {
			if plane == nil {
				scratch.plane = append(scratch.plane[:0], make([]float32, window.Dx()*window.Dy())...)
				plane = scratch.plane
			}
			copy(plane[offset:], row)
		})
		return plane
	}
}
