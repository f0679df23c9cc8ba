// Package scale maps the values of bins to intensities from 0 to 1. There is
// one scale for a whole zoom, so that a value has the same colour in every tile.
package scale

import (
	"cmp"
	"math"
	"sort"

	"github.com/densitile/densitile/internal/styles/grammar"
)

const (
	defaultLevels = 4
	// tableSize is how many small whole values have their intensity ready.
	tableSize = 2048
	// Other values are interpolated between 2^knotBits knots to the octave,
	// over so many octaves below Hi. The error is far below 1 in 255.
	knotBits, octaves = 6, 48
	knotShift         = 52 - knotBits
	firstKnot         = (1023 - octaves) << 52
)

// Units says what the values of a zoom are.
type Units struct {
	// Counts is true if 1 is one point, or one unit of weight.
	Counts bool
	// Smoothed is true if values trail off towards zero, so that the floor must too.
	Smoothed bool
	// Lone is the greatest value that one smoothed point makes, or 0 if that is not known.
	Lone float64
}

// A Scale maps a value to an intensity t. It is safe for concurrent use.
type Scale struct {
	// Lo and Hi are the values at which t is 0 and 1.
	Lo, Hi float64
	// Bounds, for equidepth, are the values at which t steps up.
	Bounds []float64
	// Floor is the least intensity of a value that is not empty.
	Floor float64
	// Steps is the number of intensities, or 0 if t is continuous.
	Steps int

	curve  func(v float64) float64
	levels float64
	fade   float64 // the value below which the floor fades out
	table  [tableSize]float64
	// knots, if the curve is smooth, samples it for values that are not whole.
	knots []float64
	perHi float64
}

// Needs says what New must know of a zoom's values: anything at all, and their quantiles.
func Needs(r *grammar.Rescale) (values, quantiles bool) {
	quantiles = r.Type == "equidepth" || r.Clip < 1 && r.Domain == nil
	return quantiles || r.Domain == nil, quantiles
}

// New returns the scale that a style asks for, over the values of a zoom.
func New(r *grammar.Rescale, values *Distribution, units Units) *Scale {
	s := &Scale{Hi: values.max, Floor: r.Floor, Steps: r.Levels, levels: float64(r.Levels)}
	if r.Domain != nil {
		s.Lo, s.Hi = r.Domain[0], r.Domain[1]
	} else if r.Clip < 1 {
		s.Hi = values.Quantiles(r.Clip)[0]
	}
	unit := 1.0
	if !units.Counts {
		unit = s.Hi / 1000
	}
	if units.Smoothed {
		s.fade = cmp.Or(units.Lone, unit)
	}
	switch {
	case r.Type == "equidepth":
		s.equidepth(cmp.Or(r.Levels, defaultLevels), values)
	case r.Domain == nil && !values.varied:
		s.curve = func(float64) float64 { return 1 }
	case r.Type == "log":
		s.curve = s.log(unit)
	default:
		s.curve = s.power(r)
	}
	for v := range s.table {
		s.table[v] = s.compute(float64(v))
	}
	if s.Steps == 0 && s.Lo == 0 && s.Hi > 0 {
		s.perHi, s.knots = 1/s.Hi, make([]float64, octaves<<knotBits+1)
		for i := range s.knots {
			s.knots[i] = s.compute(s.Hi * math.Float64frombits(firstKnot+uint64(i)<<knotShift))
		}
	}
	return s
}

func (s *Scale) equidepth(levels int, values *Distribution) {
	shares := make([]float64, levels-1)
	for i := range shares {
		shares[i] = float64(i+1) / float64(levels)
	}
	s.Bounds, s.Steps, s.levels = values.Quantiles(shares...), levels, 0
	varied := values.varied // The curve must not keep the values, which are many.
	s.curve = func(v float64) float64 {
		passed := sort.Search(len(s.Bounds), func(i int) bool { return s.Bounds[i] > v })
		if !varied {
			return 1
		}
		return float64(passed) / float64(len(s.Bounds))
	}
}

func (s *Scale) log(unit float64) func(float64) float64 {
	if s.Lo > 0 {
		top := math.Log(s.Hi / s.Lo)
		return func(v float64) float64 { return math.Log(max(v/s.Lo, 1)) / top }
	}
	top := math.Log(1 + s.Hi/unit)
	return func(v float64) float64 { return math.Log(1+v/unit) / top }
}

func (s *Scale) power(r *grammar.Rescale) func(float64) float64 {
	linear := func(v float64) float64 { return max(v-s.Lo, 0) / (s.Hi - s.Lo) }
	switch r.Type {
	case "sqrt":
		return func(v float64) float64 { return math.Sqrt(linear(v)) }
	case "cbrt":
		return func(v float64) float64 { return math.Cbrt(linear(v)) }
	case "pow":
		return func(v float64) float64 { return math.Pow(linear(v), r.Exponent) }
	}
	return linear
}

// T returns the intensity of a value that is not empty.
func (s *Scale) T(v float64) float64 {
	if whole := int64(v); uint64(whole) < tableSize && float64(whole) == v {
		return s.table[whole]
	}
	// The leading bits of a float are its logarithm, near enough to index by.
	bits := math.Float64bits(v*s.perHi) - firstKnot
	if i := int(bits >> knotShift); i+1 < len(s.knots) {
		return s.knots[i] + (s.knots[i+1]-s.knots[i])*float64(int64(bits%(1<<knotShift)))/(1<<knotShift)
	}
	return s.compute(v)
}

// ValueAt returns the least value, up to Hi, whose intensity reaches t.
func (s *Scale) ValueAt(t float64) float64 { return s.solve(s.compute, t) }

// Position returns where a value lies along the scale, from 0 to 1, before the
// floor and any steps; for equidepth it is t.
func (s *Scale) Position(v float64) float64 { return min(s.curve(v), 1) }

// ValueAtPosition is the inverse of Position.
func (s *Scale) ValueAtPosition(p float64) float64 { return s.solve(s.curve, p) }

// solve bisects over the floats themselves, so it lands on a step exactly.
func (s *Scale) solve(rising func(float64) float64, goal float64) float64 {
	lo, hi := math.Float64bits(s.Lo), math.Float64bits(s.Hi)
	for lo < hi {
		if middle := lo + (hi-lo)/2; rising(math.Float64frombits(middle)) >= goal {
			hi = middle
		} else {
			lo = middle + 1
		}
	}
	return math.Float64frombits(hi)
}

// Inverse returns the intensity of Hi - v, which is greatest for the least v.
func (s *Scale) Inverse(v float64) float64 { return s.T(max(s.Hi-v, 0)) * s.Presence(v) }

func (s *Scale) compute(v float64) float64 {
	t := 1.0
	if v <= s.Hi || s.Bounds != nil {
		t = min(s.curve(v), 1)
	}
	if s.levels > 0 {
		t = math.Ceil(t*s.levels-1e-9) / s.levels
	}
	return s.Floor*s.Presence(v) + (1-s.Floor)*t
}

// Smoothed reports whether values trail off towards zero.
func (s *Scale) Smoothed() bool { return s.fade > 0 }

// Presence rises from 0 to 1 across the skirt of a smoothed point.
func (s *Scale) Presence(v float64) float64 {
	if v < s.fade {
		return v / s.fade
	}
	return 1
}
