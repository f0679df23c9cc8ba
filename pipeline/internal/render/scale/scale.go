// Package scale normalizes the values of bins, which is the last step of stage 4,
// rebinning, of the Class Buffer model (Jo et al., 2019, section 4.4). A [Scale]
// is the transfer function from a value to an intensity t between 0 and 1, which
// the paper calls a normalized count.
//
// There is one scale for a whole zoom, so that a value has the same colour in
// every tile. It is made from the [Distribution] of the zoom's values, which a
// [Estimator] estimates within a fixed budget of work.
package scale

import (
	"math"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// Units says what the values of a zoom are.
type Units struct {
	// Counts is true if 1 is one point, or one unit of weight.
	Counts bool
	// Smoothed is true if values trail off towards zero, so that the floor must too.
	Smoothed bool
	// PointPeak is the greatest value that one smoothed point makes, or 0 if that is not known.
	PointPeak float64
}

// A Scale maps a value to an intensity t. The value goes through a curve, may be
// rounded up to a level, and is then lifted by the floor.
//
// A Scale never changes, and is safe for concurrent use.
type Scale struct {
	// Lo and Hi are the values at which the curve is 0 and 1.
	Lo, Hi float64
	// Bounds are the values at which an equi-depth scale steps up. Other scales have none.
	Bounds []float64
	// Floor is the least intensity of a value that is not empty.
	Floor float64
	// Steps is the number of intensities, or 0 if t is continuous.
	Steps int

	curve     curve
	levels    float64 // how many levels the curve is rounded up to, or 0 to leave it as it is
	fadeBelow float64 // the value below which the floor fades out, or 0 if it does not
	tables
}

// Needs says what New must know of a zoom: whether anything at all of its values,
// and whether their quantiles too.
func Needs(r *grammar.Rescale) (values, quantiles bool) {
	findsDomain := r.Domain == nil
	clips := findsDomain && r.Clip < 1
	quantiles = clips || r.Type == "equidepth"
	return findsDomain || quantiles, quantiles
}

// New returns the scale that a style asks for, over the values of a zoom. The scale does not keep the values.
func New(r *grammar.Rescale, values *Distribution, units Units) *Scale {
	s := &Scale{Floor: r.Floor, Steps: r.Levels, levels: float64(r.Levels)}
	s.Lo, s.Hi = domain(r, values)

	// unit is a small value: one point or, where values are not counts, a small part of the greatest.
	const unitsInHi = 1000
	unit := 1.0
	if !units.Counts {
		unit = s.Hi / unitsInHi
	}
	if units.Smoothed {
		s.fadeBelow = units.PointPeak
		if units.PointPeak == 0 {
			s.fadeBelow = unit
		}
	}

	switch {
	case r.Type == "equidepth":
		s.useEquidepth(values)
	case r.Domain == nil && !values.varied:
		s.curve = flatCurve
	case r.Type == "log":
		s.curve = logCurve(s.Lo, s.Hi, unit)
	default:
		s.curve = powerCurve(r, s.Lo, s.Hi)
	}
	s.fillTables()
	return s
}

// domain returns the values at which a scale's curve is 0 and 1.
func domain(r *grammar.Rescale, values *Distribution) (lo, hi float64) {
	switch {
	case r.Domain != nil:
		return r.Domain[0], r.Domain[1]
	case r.Clip < 1:
		return 0, values.Quantiles(r.Clip)[0]
	default:
		return 0, values.max
	}
}

// useEquidepth makes s an equi-depth scale, in which each step holds an equal share of the values.
func (s *Scale) useEquidepth(values *Distribution) {
	const defaultSteps = 4
	if s.Steps == 0 {
		s.Steps = defaultSteps
	}
	shares := make([]float64, s.Steps-1)
	for i := range shares {
		shares[i] = float64(i+1) / float64(s.Steps)
	}
	s.Bounds = values.Quantiles(shares...)
	s.levels = 0 // The curve has steps of its own.
	s.curve = flatCurve
	if values.varied {
		s.curve = stepCurve(s.Bounds)
	}
}

// compute is T without the tables.
func (s *Scale) compute(v float64) float64 {
	t := 1.0
	if v <= s.Hi || s.Bounds != nil { // An equi-depth scale may have steps beyond Hi.
		t = s.Position(v)
	}
	if s.levels > 0 {
		const roundingError = 1e-9 // A value that is just on a level must not go up to the next.
		t = math.Ceil(t*s.levels-roundingError) / s.levels
	}
	return s.Floor*s.Presence(v) + (1-s.Floor)*t
}

// Inverse returns the intensity of Hi - v, which is greatest for the least v.
func (s *Scale) Inverse(v float64) float64 { return s.T(max(s.Hi-v, 0)) * s.Presence(v) }

// Smoothed reports whether values trail off towards zero.
func (s *Scale) Smoothed() bool { return s.fadeBelow > 0 }

// Presence rises from 0 to 1 across the skirt of a smoothed point, and is 1 for
// any other value. Without it, the floor would give every such point a hard edge.
func (s *Scale) Presence(v float64) float64 {
	if v < s.fadeBelow {
		return v / s.fadeBelow
	}
	return 1
}

// Position returns where a value lies along the curve, from 0 to 1, before any
// rounding to levels and before the floor.
func (s *Scale) Position(v float64) float64 { return min(s.curve(v), 1) }

// ValueAtPosition returns the least value, from Lo to Hi, whose Position reaches p.
func (s *Scale) ValueAtPosition(p float64) float64 { return s.leastReaching(s.curve, p) }

// ValueAt returns the least value, from Lo to Hi, whose intensity reaches t.
func (s *Scale) ValueAt(t float64) float64 { return s.leastReaching(s.compute, t) }

// leastReaching returns the least value from Lo to Hi at which a rising function
// reaches a goal, or Hi if there is none. Floats that are not negative are in the
// same order as their bits, so it bisects the bits, and lands on a step exactly.
func (s *Scale) leastReaching(rising func(float64) float64, goal float64) float64 {
	lo := math.Float64bits(s.Lo)
	hi := math.Float64bits(s.Hi)
	for lo < hi {
		middle := lo + (hi-lo)/2
		if rising(math.Float64frombits(middle)) >= goal {
			hi = middle
		} else {
			lo = middle + 1
		}
	}
	return math.Float64frombits(hi)
}
