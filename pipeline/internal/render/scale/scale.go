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
	// Lone is the most that one line leaves in a bin, or 0. It leaves less by chance, so less ranks as that much.
	Lone float64
	// Scatter is the ratio by which the values of equally busy lines differ, with their slant, or 0.
	Scatter float64
	// Isolation, from 0 to 1, says how far the bins are single pixels on blank ground, which need more ink to be seen.
	Isolation float64
	// Least is a value that no bin is likely to be far below, or 0 if none is known.
	Least float64
	// Pair is the value of two points at one place, if there are such pairs that a sample may miss, or else 0.
	Pair float64
}

// A Scale maps a value to an intensity t. The value goes through a curve, may be
// rounded up to a level, and is then lifted by the floor.
//
// A Scale never changes, and is safe for concurrent use.
type Scale struct {
	// Lo and Hi are the values at which the curve starts to rise, and reaches 1.
	Lo, Hi float64
	// Least is the least value that has an ink of its own, and is where a legend starts.
	Least float64
	// ClipsLow and ClipsHigh are true if there may be values below Least, or above Hi, that are drawn as those are.
	ClipsLow, ClipsHigh bool
	// Name says what kind of curve it is, such as "log".
	Name string
	// IsAuto is true if the curve follows the data.
	IsAuto bool
	// Bounds are the values at which an equi-depth scale steps up. Other scales have none.
	Bounds []float64
	// Floor is the least intensity of a value that is not empty.
	Floor float64
	// Steps is the number of intensities, or 0 if t is continuous.
	Steps int

	curve     curve
	levels    float64  // how many levels the curve is rounded up to, or 0 to leave it as it is
	fadeBelow float64  // the value below which the floor fades out, or 0 if it does not
	classes   []*Scale // nil unless each class has a scale of its own
	tables
}

// A Need is what must be found of a zoom's values.
type Need int

// The needs of scales.
const (
	Nothing   Need = iota
	Maximum        // only the greatest value
	Quantiles      // that, and any quantile
	Shape          // a sample, which may lack the greatest value
)

// Needs says what New must know of a zoom.
func Needs(r *grammar.Rescale) Need {
	switch {
	case r.IsAuto():
		return Shape
	case r.Type == "equidepth", r.Domain == nil && r.Clip < 1:
		return Quantiles
	case r.Domain == nil:
		return Maximum
	default:
		return Nothing
	}
}

// New returns the scale that a style asks for, over the values of a zoom. The scale does not keep the values.
func New(r *grammar.Rescale, values *Distribution, units Units) *Scale {
	s := &Scale{Floor: r.Floor, Steps: r.Levels, levels: float64(r.Levels), Name: curveName(r)}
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
	case r.IsAuto():
		s.useAuto(r, values, units)
	case r.Type == "equidepth":
		s.useEquidepth(values)
	case r.Domain == nil && !values.varied():
		s.curve = flatCurve
	case r.Type == "log":
		s.curve = logCurve(s.Lo, s.Hi, unit)
	default:
		s.curve = powerCurve(r, s.Lo, s.Hi)
	}
	s.findEnds(r, values, units)
	s.fillTables()
	return s
}

// Held returns the scale for use on other values than it was made from, which may lie beyond its ends.
func (s *Scale) Held() *Scale {
	held := *s
	held.ClipsHigh = true
	held.ClipsLow = s.ClipsLow || s.Least > 0 && s.Least != 1 // At 1 it is one point, and no bin holds less.
	held.classes = nil
	for _, own := range s.classes {
		held.classes = append(held.classes, own.Held())
	}
	return &held
}

// findEnds sets what a legend needs to know of the scale's ends.
func (s *Scale) findEnds(r *grammar.Rescale, values *Distribution, units Units) {
	unseen := values.partial || values.max == 0
	s.ClipsHigh = r.Domain != nil || values.max > s.Hi*(1+sameValue) || values.piled > 0 ||
		unseen && (r.IsAuto() || r.Clip < 1)

	least := values.least
	if unseen && units.Least > 0 && (least == 0 || units.Least < least) {
		least = units.Least
	}
	switch {
	case s.Smoothed() && (s.Lo == 0 || s.IsAuto), s.Floor == 0 && s.Lo == 0:
		s.Least = 0 // The ink fades out towards an empty bin.
	case s.Lo > 0:
		s.Least = s.Lo
	default:
		s.Least = min(least, s.Hi)
	}
	isOnePoint := units.Counts && units.Least == 1 && s.Least == 1 // No bin holds less.
	s.ClipsLow = s.Least > 0 && !isOnePoint && (unseen || least < s.Least*(1-sameValue))
}

// domain returns the values at which a scale's curve is 0 and 1.
func domain(r *grammar.Rescale, values *Distribution) (lo, hi float64) {
	switch {
	case r.Domain != nil:
		return r.Domain[0], r.Domain[1]
	case r.Clip < 1 && !r.IsAuto():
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
	if values.varied() {
		s.curve = stepCurve(s.Bounds)
	}
}

// Intensity is T without the tables.
func (s *Scale) Intensity(v float64) float64 {
	t := 1.0
	if v <= s.Hi || s.Bounds != nil { // An equi-depth scale may have steps beyond Hi.
		t = s.Position(v)
	}
	if s.levels > 0 {
		const roundingError = 1e-9 // A value that is just on a level must not go up to the next.
		t = math.Ceil(t*s.levels-roundingError) / s.levels
	}
	if s.IsAuto { // Its curve starts above 0, so that must fade out too.
		t *= s.Presence(v)
	}
	return s.Floor*s.Presence(v) + (1-s.Floor)*t
}

// Inverse returns an intensity that is greatest for the least v. In the paper it is that of Hi - v, which
// on an auto scale would be about 1 for nearly every value. There the range of intensities is turned over.
func (s *Scale) Inverse(v float64) float64 {
	if !s.IsAuto {
		return s.T(max(s.Hi-v, 0)) * s.Presence(v)
	}
	const leastRange = 0.25 // A narrower range of intensities is not stretched.
	weakest := s.T(s.Lo)
	along := (s.T(max(v, s.Lo)) - weakest) / max(1-weakest, leastRange)
	return (1 - (1-s.Floor)*along) * s.Presence(v)
}

// Varies reports whether any two values have different intensities.
func (s *Scale) Varies() bool { return s.Position(s.Lo) < 1 || s.Smoothed() }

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
func (s *Scale) ValueAtPosition(p float64) float64 { return leastReaching(s.curve, p, s.Lo, s.Hi) }

// ValueAt returns the least value, up to Hi, whose intensity reaches t.
func (s *Scale) ValueAt(t float64) float64 {
	return leastReaching(s.Intensity, t, min(s.Lo, s.Least), s.Hi)
}

// leastReaching returns the least value in a range at which a rising function
// reaches a goal, or the range's end if there is none. Floats that are not negative are in the
// same order as their bits, so it bisects the bits, and lands on a step exactly.
func leastReaching(rising func(float64) float64, goal, from, to float64) float64 {
	lo := math.Float64bits(from)
	hi := math.Float64bits(to)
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
