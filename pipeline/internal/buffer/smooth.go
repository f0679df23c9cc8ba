package buffer

import (
	"math"
	"slices"
)

// gaussian returns weights that add up to 1, or nil for a deviation too small
// to matter. The outermost, which hold about 0.2% of the curve, taper off so
// that a very heavy point does not end in a square.
func gaussian(sigma float64) []float64 {
	if sigma < 0.2 {
		return nil
	}
	half := int(math.Ceil(3.5 * sigma))
	weights := make([]float64, 2*half+1)
	var sum float64
	for i := range weights {
		d := math.Abs(float64(i-half)) / sigma
		taper := min(1, (float64(half+1)/sigma-d)/0.55)
		weights[i] = math.Exp(-d*d/2) * taper * taper
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights
}

// lanes is the width of the strips that a blur works in.
const lanes = 16

// A blur smooths one class at a time, along rows and then down columns, and
// passes over the strips that are empty. A pixel adds its terms in one order
// whatever the window, and terms of zero change nothing.
type blur struct {
	source []float64 // one class, row by row; zero between uses
	inked  []bool    // for each strip of each row of source, whether it holds a value
	strips int       // in a row of inked
	column []float64 // one strip of every row, after the first pass
	row    [lanes]float64
}

// apply smooths src into dst, which is smaller by half the weights on each side.
func (b *blur) apply(dst, src *Field, weights []float64) {
	width, height := src.Rect.Dx(), src.Rect.Dy()
	b.strips = width/lanes + 2
	b.source, b.inked = zeros(b.source, width*height+lanes), zeros(b.inked, b.strips*height)
	b.column = zeros(b.column, lanes*height)
	for _, offset := range src.offsets[1:src.numbers] {
		b.inked[int(offset)/width*b.strips+int(offset)%width/lanes] = true
	}
	for class := range src.Classes {
		for n, offset := range src.offsets[1:src.numbers] {
			b.source[offset] = src.values[(n+1)*src.Classes+class]
		}
		for x := 0; x < dst.Rect.Dx(); x += lanes {
			b.strip(dst, class, x, width, weights)
		}
	}
	for _, offset := range src.offsets[1:src.numbers] {
		b.source[offset] = 0
	}
	clear(b.inked)
}

// strip smooths the columns of dst from x, out of a source that is width wide.
func (b *blur) strip(dst *Field, class, x, width int, weights []float64) {
	margins := len(weights) - 1
	latest := -len(weights) // the last row that had a value
	for y := range len(b.column) / lanes {
		across := b.column[y*lanes:][:lanes]
		if inked := b.inked[y*b.strips:]; slices.Contains(inked[x/lanes:(x+lanes-1+margins)/lanes+1], true) {
			if convolve(across, b.source[y*width+x:], 1, weights); [lanes]float64(across) != [lanes]float64{} {
				latest = y
			}
		} else {
			clear(across)
		}
		if top := y - margins; top >= 0 && latest >= top {
			convolve(b.row[:], b.column[top*lanes:], lanes, weights)
			dst.addRow(int32(top*dst.Rect.Dx()+x), class, b.row[:min(lanes, dst.Rect.Dx()-x)])
		}
	}
}

// convolvePlain sets each of dst, whose length is a multiple of lanes, to a
// weighted sum of the values that lie a step apart in src from the same index.
// convolve does the same with vector instructions where there are any.
func convolvePlain(dst, src []float64, step int, weights []float64) {
	clear(dst)
	for k, weight := range weights {
		for i, v := range src[k*step:][:len(dst)] {
			dst[i] += float64(weight * v) // The conversion keeps the two roundings apart on every machine.
		}
	}
}
