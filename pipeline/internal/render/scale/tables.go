package scale

import "math"

// The bits of a positive float64 are its exponent, plus a bias, and then its
// mantissa. Read as an integer they rise with the value. Their leading bits are
// therefore a rough logarithm, which costs only a shift.
const (
	mantissaBits = 52
	exponentBias = 1023
)

const (
	// tableSize is how many whole values, from 0, have their intensity ready.
	tableSize = 2048

	// Other values are interpolated between knots. There are 2^knotBits knots to
	// each doubling of the value, for knotOctaves doublings up to Hi. The error is
	// far below 1 in 255.
	knotBits    = 6
	knotOctaves = 48

	// Knot i is at the share of Hi whose bits are firstKnot + i*knotSpacing.
	firstKnot   = (exponentBias - knotOctaves) << mantissaBits
	knotSpacing = 1 << (mantissaBits - knotBits)
)

// tables spare a scale a logarithm or a root for each class of each pixel.
type tables struct {
	whole [tableSize]float64 // the intensity of each small whole value
	knots []float64          // the intensity at each knot; nil if the scale has steps or does not start at 0
	perHi float64            // 1/Hi, if there are knots
}

// fillTables must be called once the rest of the scale is set.
func (s *Scale) fillTables() {
	for v := range s.whole {
		s.whole[v] = s.compute(float64(v))
	}
	// Interpolation would round off a step, or the corner at Lo.
	if s.Steps == 0 && s.Lo == 0 && s.Hi > 0 {
		s.perHi = 1 / s.Hi
		s.knots = make([]float64, knotOctaves<<knotBits+1)
		for i := range s.knots {
			share := math.Float64frombits(firstKnot + uint64(i)*knotSpacing)
			s.knots[i] = s.compute(s.Hi * share)
		}
	}
}

// T returns the intensity of a value that is not empty.
func (s *Scale) T(v float64) float64 {
	whole := int64(v)
	if uint64(whole) < tableSize && float64(whole) == v {
		return s.whole[whole]
	}

	// For a value below the first knot the subtraction wraps round, so one test of i checks both ends.
	bits := math.Float64bits(v*s.perHi) - firstKnot
	i := int(bits / knotSpacing)
	if i+1 < len(s.knots) {
		rise := s.knots[i+1] - s.knots[i]
		pastKnot := float64(int64(bits % knotSpacing)) // A signed integer converts in one instruction.
		return s.knots[i] + rise*pastKnot/knotSpacing
	}
	return s.compute(v)
}
