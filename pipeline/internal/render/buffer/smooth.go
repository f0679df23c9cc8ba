package buffer

import "math"

// These lengths shape the Gaussian.
const (
	minSigma   = 0.2  // in pixels; a narrower Gaussian changes nothing that can be seen
	cutoff     = 3.5  // in standard deviations; the weights end here
	taperWidth = 0.55 // in standard deviations; the weights fade out over this last stretch
)

// gaussian returns an odd number of weights that add up to 1, or nil if the
// standard deviation, in pixels, is too small to matter. The outermost weights,
// which hold about 0.2% of the curve, taper off so that a very heavy point does
// not end in a square.
func gaussian(sigma float64) []float32 {
	if sigma < minSigma {
		return nil
	}
	half := int(math.Ceil(cutoff * sigma))
	end := float64(half+1) / sigma // the first distance with no weight
	heights := make([]float64, 2*half+1)
	var sum float64
	for i := range heights {
		distance := math.Abs(float64(i-half)) / sigma
		taper := min(1, (end-distance)/taperWidth)
		heights[i] = math.Exp(-distance*distance/2) * taper * taper
		sum += heights[i]
	}
	weights := make([]float32, len(heights))
	for i, height := range heights {
		weights[i] = float32(height / sum)
	}
	return weights
}

// A smoother applies a Gaussian to one class of a field at a time. A Gaussian is
// separable, so it convolves along the rows and then down the columns. It works
// on one column of strips at a time, which stays in the processor's cache, and
// skips the strips that are empty.
//
// A pixel adds its terms in the same order whatever window it is in, and a
// skipped term is zero, so neighbouring tiles agree to the bit.
type smoother struct {
	// source is the class's value at every pixel, row by row. It is all zero between uses.
	source []float32
	// occupied has an entry for each strip of source: the bits of its values, ORed
	// together. The entry is zero exactly if the strip is empty.
	occupied []uint32
	// column holds one strip of every row, once convolved along the row.
	column []float32
	// finished is the strip that is being emitted.
	finished strip
}

// An emitter receives part of a row of smoothed values, with the offset of its
// first pixel in the window. The values are valid only during the call.
type emitter func(offset int, values []float32)

// smooth convolves one class of src. The result is a window that is smaller than
// src by half the weights on each side. Parts of it that are not emitted are zero.
func (s *smoother) smooth(src *Field, class int, weights []float32, emit emitter) {
	s.load(src, class)
	width := src.Rect.Dx()
	for x := 0; x <= width-len(weights); x += lanes {
		s.smoothColumn(x, width, weights, emit)
	}
	s.unload()
}

// load copies one class of a field into source.
func (s *smoother) load(src *Field, class int) {
	// The last strip of the last row may run past the end of the field.
	s.source = resized(s.source, len(src.Of)+lanes)
	s.occupied = resized(s.occupied, len(src.Of)/lanes+2)
	s.column = resized(s.column, lanes*src.Rect.Dy())

	source := s.source
	occupied := s.occupied
	values := src.values[class:]
	for i, offset := range src.offsets[1:src.next] {
		number := i + 1
		v := float32(values[number*src.Classes])
		source[offset] = v
		occupied[uint32(offset)/lanes] |= math.Float32bits(v)
	}
}

// unload clears the strips that load wrote to.
func (s *smoother) unload() {
	for i, bits := range s.occupied {
		if bits != 0 {
			*(*strip)(s.source[i*lanes:]) = strip{}
			s.occupied[i] = 0
		}
	}
}

// smoothColumn emits the strips that start at x, from north to south. The source is width pixels wide.
func (s *smoother) smoothColumn(x, width int, weights []float32, emit emitter) {
	margins := len(weights) - 1 // how much wider and taller the source is than the result
	resultWidth := width - margins
	lastOccupied := -1 // the latest row whose strip had a value
	for y := range len(s.column) / lanes {
		// Convolve along row y.
		alongRow := (*strip)(s.column[y*lanes:])
		start := y*width + x
		if s.anyOccupied(start, lanes+margins) {
			convolve(alongRow, s.source[start:], 1, weights)
			lastOccupied = y
		} else {
			*alongRow = strip{}
		}

		// Rows top to y are now ready. Convolving down them gives row top of the result.
		top := y - margins
		if top >= 0 && lastOccupied >= top {
			convolve(&s.finished, s.column[top*lanes:], lanes, weights)
			emit(top*resultWidth+x, s.finished[:min(lanes, resultWidth-x)])
		}
	}
}

// anyOccupied reports whether there is a value in any strip that overlaps source[start:start+n].
func (s *smoother) anyOccupied(start, n int) bool {
	var union uint32
	for _, bits := range s.occupied[start/lanes : (start+n-1)/lanes+1] {
		union |= bits
	}
	return union != 0
}
