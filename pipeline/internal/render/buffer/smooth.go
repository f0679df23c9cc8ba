package buffer

import (
	"math"
)

// gaussian returns weights that add up to 1, or nil for a deviation too small
// to matter. The outermost, which hold about 0.2% of the curve, taper off so
// that a very heavy point does not end in a square.
func gaussian(sigma float64) []float32 {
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
	shares := make([]float32, len(weights))
	for i, weight := range weights {
		shares[i] = float32(weight / sum)
	}
	return shares
}

// lanes is the width of the strips that a blur works in. It is also in convolve_amd64.s.
const lanes = 32

// A strip is part of a row. Seven digits are plenty for a picture, and twice as many fit in a vector.
type strip = [lanes]float32

// A blur smooths along rows and then down columns, and passes over the strips
// that are empty. A pixel adds its terms in one order whatever the window, and
// terms of zero change nothing.
type blur struct {
	source []float32 // one class, row by row; zero between uses
	inked  []uint32  // for each stretch of lanes values in source, zero if they all are
	column []float32 // one strip of every row, after the first pass
	row    strip
}

// apply smooths one class of src into a window that is smaller by half the
// weights on each side. It emits the parts of rows that may not be zero, each
// with its offset in that window.
func (b *blur) apply(src *Field, class int, weights []float32, emit func(offset int, row []float32)) {
	b.source, b.inked = zeros(b.source, len(src.Of)+lanes), zeros(b.inked, len(src.Of)/lanes+2)
	b.column = zeros(b.column, lanes*src.Rect.Dy())
	source, inked, values := b.source, b.inked, src.values[class:]
	for n, offset := range src.offsets[1:src.numbers] {
		v := float32(values[(n+1)*src.Classes])
		source[offset] = v
		inked[uint32(offset)/lanes] |= math.Float32bits(v)
	}
	for x := 0; x <= src.Rect.Dx()-len(weights); x += lanes {
		b.columnAt(x, src.Rect.Dx(), weights, emit)
	}
	for i, bits := range inked {
		if bits != 0 {
			*(*strip)(source[i*lanes:]), inked[i] = strip{}, 0
		}
	}
}

// columnAt smooths the strips from x, out of a source that is width wide.
func (b *blur) columnAt(x, width int, weights []float32, emit func(offset int, row []float32)) {
	margins := len(weights) - 1
	latest := -len(weights) // the last row that had a value
	for y := range len(b.column) / lanes {
		across, start := (*strip)(b.column[y*lanes:]), y*width+x
		var inked uint32
		for _, bits := range b.inked[start/lanes : (start+lanes-1+margins)/lanes+1] {
			inked |= bits
		}
		if inked != 0 {
			convolve(across, b.source[start:], 1, weights)
			latest = y
		} else {
			*across = strip{}
		}
		if top := y - margins; top >= 0 && latest >= top {
			convolve(&b.row, b.column[top*lanes:], lanes, weights)
			emit(top*(width-margins)+x, b.row[:min(lanes, width-margins-x)])
		}
	}
}

// convolvePlain sets each of dst to a weighted sum of the values that lie a step
// apart in src from the same index. The weights are symmetric, and odd in number.
// convolve does the same with vector instructions where there are any.
func convolvePlain(dst *strip, src []float32, step int, weights []float32) {
	last := len(weights) - 1
	for i, v := range (*strip)(src[last/2*step:]) {
		dst[i] = weights[last/2] * v
	}
	for k, weight := range weights[:last/2] {
		before, after := (*strip)(src[k*step:]), (*strip)(src[(last-k)*step:])
		for i := range dst {
			dst[i] += float32(weight * (before[i] + after[i])) // The conversion keeps the roundings apart on every machine.
		}
	}
}
