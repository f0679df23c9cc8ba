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

	// Other values are interpolated between knots, which are evenly spaced in the bits of a value's share
	// of Hi. A scale from 0 has 2^knotBits knots to each doubling, for knotOctaves doublings up to Hi. An
	// auto scale has up to autoKnots between Lo and Hi, however near those are. The error is far below 1 in 255.
	knotBits    = 6
	knotOctaves = 48
	autoKnots   = 2048
)

// tables spare a scale a logarithm or a root for each class of each pixel.
type tables struct {
	whole [tableSize]float64 // the intensity of each small whole value
	knots []float64          // the intensity at each knot; nil if the scale has steps, or a corner at Lo

	// Knot i is at the share of Hi whose bits are firstKnot + i<<knotShift.
	firstKnot  uint64
	knotShift  uint
	perHi      float64 // 1/Hi
	perSpacing float64 // 1/2^knotShift

	// perSkirt is the slope of an auto scale where it fades out, which it does in a straight line.
	perSkirt float64
}

// fillTables must be called once the rest of the scale is set.
func (s *Scale) fillTables() {
	for v := range s.whole {
		s.whole[v] = s.Intensity(float64(v))
	}
	if s.IsAuto && s.Smoothed() && s.Lo > 0 {
		s.perSkirt = s.Intensity(s.fadeBelow) / s.fadeBelow
	}
	one := math.Float64bits(1)
	switch {
	case s.Steps > 0 || s.Hi == 0: // Interpolation would round off a step.
		return
	case s.Lo == 0:
		s.firstKnot = (exponentBias - knotOctaves) << mantissaBits
		s.knotShift = mantissaBits - knotBits
	case s.IsAuto:
		s.firstKnot = math.Float64bits(s.Lo / s.Hi)
		s.knotShift = shiftToFit(one-s.firstKnot, autoKnots)
	default:
		return
	}
	s.perHi = 1 / s.Hi
	s.perSpacing = math.Ldexp(1, -int(s.knotShift))
	for bits := s.firstKnot; bits <= one; bits += 1 << s.knotShift {
		s.knots = append(s.knots, s.Intensity(s.Hi*math.Float64frombits(bits)))
	}
}

// T returns the intensity of a value that is not empty.
func (s *Scale) T(v float64) float64 {
	whole := int64(v)
	if uint64(whole) < tableSize && float64(whole) == v {
		return s.whole[whole]
	}

	// For a value below the first knot the subtraction wraps round, so one test of i checks both ends.
	// The shift is below 64; "% 64" lets the compiler see that.
	bits := math.Float64bits(v*s.perHi) - s.firstKnot
	i := bits >> (s.knotShift % 64)
	if len(s.knots) > 0 && i < uint64(len(s.knots)-1) {
		rise := s.knots[i+1] - s.knots[i]
		pastKnot := float64(int64(bits - i<<(s.knotShift%64))) // A signed integer converts in one instruction.
		return s.knots[i] + rise*pastKnot*s.perSpacing
	}
	if s.perSkirt > 0 && v < s.fadeBelow { // Most smoothed pixels are skirts.
		return s.perSkirt * v
	}
	return s.Intensity(v)
}
