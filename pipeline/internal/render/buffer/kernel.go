package buffer

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
)

// A Kernel says which pixels a spot gives its value to. It has three steps, any
// of which may do nothing:
//
//  1. Past the stored zoom, the spot is magnified to a square.
//  2. The square is spread by a disc. Every pixel under it gets the whole value.
//  3. The result is smoothed by a Gaussian.
//
// A Kernel never changes, and is safe for concurrent use.
type Kernel struct {
	// Magnify is the number of zooms past the stored one. A spot's square is 2^Magnify world pixels wide.
	Magnify int

	quadrant [][]uint8 // the disc; see discQuadrant
	gaussian []float32 // the weights along one axis, or nil for no smoothing
	quantum  float64   // the unit that wide discs are added up in, or 0 if it is not known
}

// NewKernel takes the radius of the disc and the standard deviation of the
// Gaussian, both in world pixels. Either may be zero.
func NewKernel(magnify int, spread, sigma float64) *Kernel {
	return &Kernel{Magnify: magnify, quadrant: discQuadrant(spread), gaussian: gaussian(sigma)}
}

// ForSumsUpTo returns the kernel with a promise that no class's spots add up to more than
// a total, by which it can stamp wide discs quickly. Whole values below 2^61 stay exact.
func (k *Kernel) ForSumsUpTo(total float64) *Kernel {
	if math.IsInf(total, 1) {
		return k
	}
	const sumBits = 62 // This leaves an int64 room for the rounding of each spot.
	_, totalBits := math.Frexp(total)
	bounded := *k
	bounded.quantum = math.Ldexp(1, totalBits-sumBits)
	return &bounded
}

func (k *Kernel) stampsSpans() bool { return k.quantum > 0 && k.discRadius() >= wideDisc }

// Work returns about what it costs to apply the kernel to some spots, and to make some pixels of
// some classes. The unit is the cost of one spot or one pixel under a kernel that does nothing.
func (k *Kernel) Work(spots, pixels, classes int) int {
	const (
		spannedPixelWork  = 3
		smoothedPixelWork = 4
		// These many cost no more than the above allow.
		usualGaussianRadius = 16
		usualClasses        = 16
	)
	if k.stampsSpans() {
		spots *= 2*k.discRadius() + 1
		pixels *= spannedPixelWork
	}
	if k.Smooths() {
		pixels *= smoothedPixelWork * max(k.gaussianRadius()/usualGaussianRadius, 1)
	}
	return spots + pixels*max(classes/usualClasses, 1)
}

// discRadius returns how many world pixels the disc adds to each side of a square.
func (k *Kernel) discRadius() int { return len(k.quadrant) - 1 }

// gaussianRadius returns how many world pixels smoothing adds to each side of a disc.
func (k *Kernel) gaussianRadius() int { return len(k.gaussian) / 2 }

// Reach returns how many world pixels beyond its square a spot has any effect.
func (k *Kernel) Reach() int { return k.discRadius() + k.gaussianRadius() }

// Smooths reports whether the kernel has a Gaussian.
func (k *Kernel) Smooths() bool { return k.gaussian != nil }

// Peak returns a close upper bound on the value that a spot of 1 gives to any pixel.
func (k *Kernel) Peak() float64 {
	if !k.Smooths() {
		return 1
	}
	// Take the square around the disc. Its middle pixel gets the weights that lie over it, along each axis.
	width := 1<<k.Magnify + 2*k.discRadius()
	middle := k.gaussianRadius()
	from := max(middle-(width-1)/2, 0)
	to := min(middle+width/2+1, len(k.gaussian))
	var alongAxis float64
	for _, weight := range k.gaussian[from:to] {
		alongAxis += float64(weight)
	}
	const roundingError = 1e-5 // Smoothing is done in float32.
	return alongAxis * alongAxis * (1 + roundingError)
}

// Mass returns an upper bound on the sum of the values that a spot of 1 gives to
// all pixels, divided by the number of pixels in its square.
func (k *Kernel) Mass() float64 {
	diameter := float64(2*k.discRadius() + 1)
	return diameter * diameter
}

// Gain returns how many times spreading multiplies the sum of all the values.
func (k *Kernel) Gain() float64 {
	width := 1 << k.Magnify
	// The quadrant's first row is repeated down the square, and each other row lies once above it and once below.
	pixels := 0
	for dy, cover := range k.quadrant {
		rows := 2
		if dy == 0 {
			rows = width
		}
		pixels += rows * (width + 2*(len(cover)-1))
	}
	return float64(pixels) / float64(width*width)
}

// Source returns the stored pixels whose spots reach a window of world pixels.
func (k *Kernel) Source(window image.Rectangle) image.Rectangle {
	return dtile.Cover(window.Inset(-k.Reach()), k.Magnify)
}

// Square returns the world pixels that a spot is magnified to.
func (k *Kernel) Square(spot Spot) image.Rectangle {
	width := 1 << k.Magnify
	corner := spot.pixel().Mul(width)
	return image.Rectangle{Min: corner, Max: corner.Add(image.Pt(width, width))}
}

// Apply returns the class buffers of a window of world pixels. The spots must lie
// in the window's Source. The field is valid until scratch is next used.
func (k *Kernel) Apply(scratch *Scratch, spots Spots, window image.Rectangle, classes int) *Field {
	stamped := k.stamp(scratch, spots, window, classes)
	if !k.Smooths() {
		return stamped
	}
	smoothed := &scratch.smoothed
	smoothed.Reset(window, classes)
	for class := range classes {
		if scratch.stopped() {
			break
		}
		scratch.smoother.smooth(stamped, class, k.gaussian, func(offset int, values []float32) {
			smoothed.setRow(int32(offset), class, values)
		})
	}
	return smoothed
}

// Planes is Apply for callers that want one class at a time. The function that
// it returns gives a class's plane: its value at every pixel of the window, row
// by row, or nil if all are zero. A plane lives in scratch, and the next overwrites it.
func (k *Kernel) Planes(scratch *Scratch, spots Spots, window image.Rectangle, classes int) func(class int) []float32 {
	stamped := k.stamp(scratch, spots, window, classes)
	weights := k.gaussian
	if !k.Smooths() {
		weights = []float32{1} // Convolving with this copies the values.
	}
	return func(class int) []float32 {
		if scratch.stopped() {
			return nil
		}
		var plane []float32
		scratch.smoother.smooth(stamped, class, weights, func(offset int, values []float32) {
			if plane == nil {
				scratch.plane = resized(scratch.plane, window.Dx()*window.Dy())
				plane = scratch.plane
				clear(plane)
			}
			copy(plane[offset:], values)
		})
		return plane
	}
}
