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

// A blur smooths one class at a time, along rows and then along columns. Each
// pass scatters only what is not zero, and every pixel receives its terms from
// west to east and then from north to south, whatever the window.
type blur struct {
	order []int32   // the offsets of the source's pixels, row by row
	row   []float64 // one source row after the first pass; zero between rows
	plane []float64 // one class after the second pass; zero between classes
	spans []span    // what is not zero in each row of plane
}

// A span is the columns from one up to another.
type span struct{ from, to int }

// apply smooths src into dst, which is smaller by half the weights on each side.
func (b *blur) apply(dst, src *Field, weights []float64) {
	if src.Len() < len(src.Of)/64 {
		b.order = append(b.order[:0], src.offsets[1:src.numbers]...)
		slices.Sort(b.order)
	} else {
		b.order = b.order[:0]
		for offset, n := range src.Of {
			if n != 0 {
				b.order = append(b.order, int32(offset))
			}
		}
	}
	b.row = zeros(b.row, src.Rect.Dx()+len(weights))
	b.plane, b.spans = zeros(b.plane, len(dst.Of)), zeros(b.spans, dst.Rect.Dy())
	for class := range src.Classes {
		b.scatter(dst, src, class, weights)
		b.gather(dst, class)
	}
}

func (b *blur) scatter(dst, src *Field, class int, weights []float64) {
	var run span // of b.row, in which source column x is smoothed to x..x+len(weights)
	y, width := 0, int32(src.Rect.Dx())
	for _, offset := range b.order {
		v := src.values[int(src.Of[offset])*src.Classes+class]
		if v == 0 {
			continue
		}
		x := int(offset % width)
		if row := int(offset / width); row != y || x > run.to {
			b.descend(dst, run, y, weights)
			run, y = span{x, x}, row
		}
		run.to = x + len(weights)
		addScaled(b.row[x:run.to], weights, v)
	}
	b.descend(dst, run, y, weights)
}

// descend adds a run of source row y to the rows that it reaches, and clears it.
func (b *blur) descend(dst *Field, run span, y int, weights []float64) {
	margins, width := len(weights)-1, dst.Rect.Dx()
	from, to := max(run.from-margins, 0), min(run.to-margins, width)
	for row := max(y-margins, 0); from < to && row <= min(y, len(b.spans)-1); row++ {
		addScaled(b.plane[row*width+from:row*width+to], b.row[from+margins:], weights[y-row])
		if s := &b.spans[row]; s.to == 0 {
			*s = span{from, to}
		} else {
			*s = span{min(s.from, from), max(s.to, to)}
		}
	}
	clear(b.row[run.from:run.to])
}

func (b *blur) gather(dst *Field, class int) {
	width := dst.Rect.Dx()
	for y, s := range b.spans {
		start := y*width + s.from
		row := b.plane[start : y*width+s.to]
		dst.reserve(len(row))
		for x, v := range row {
			if v != 0 {
				dst.add(int32(start+x), class, v, 255)
			}
		}
		clear(row)
	}
	clear(b.spans)
}

// addScaledPlain adds k times the start of src to dst. addScaled does the same
// with vector instructions where there are any.
func addScaledPlain(dst, src []float64, k float64) {
	src = src[:len(dst)]
	for i := range dst {
		dst[i] += float64(k * src[i]) // The conversion keeps the two roundings apart on every machine.
	}
}
