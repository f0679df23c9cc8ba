package valuemap

import (
	"math"

	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/numfmt"
)

// The curves, as valueScale.curve names them.
const (
	auto   = "auto"
	linear = "linear"
	sqrt   = "sqrt"
	log    = "log"
)

const (
	// tail is the share of the ink that may lie beyond each end of a scale, so that a few wild bins do not flatten it.
	tail = 0.02
	// A scale bends if a straight one would put the median below these positions.
	sqrtBelow = 0.15
	logBelow  = 0.05
	// logRatio is the least ratio of the ends that makes a log scale worth reading.
	logRatio = 30
	// A measure diverges if its shorter side of zero is at least lopsided times its longer.
	lopsided = 0.25
	// unitsInReach sets Scale.unit where no data does.
	unitsInReach = 1000
)

// A Scale maps a value to a position along a ramp, from 0 to 1. There is one for a whole zoom.
type Scale struct {
	// Lo and Hi are the values at the ends. Lo is less than Hi.
	Lo, Hi float64
	// Diverges is true if Origin is in the middle of the ramp. Otherwise Origin is Lo.
	Diverges bool
	// Origin is where the curve starts.
	Origin float64
	// Curve is "linear", "sqrt" or "log".
	Curve string

	// unit is the distance from Origin beyond which a log curve is no longer about straight.
	unit float64
}

// newScale returns the scale that a style asks for, over a zoom's values.
func newScale(look *grammar.ValueScale, f *Formula, values sample) Scale {
	alwaysDiverges := f.Kind == value.Difference || f.Kind == value.Change
	if look.Domain != nil {
		return fixedScale(look, alwaysDiverges)
	}
	if len(values) == 0 {
		values = sample{{number: 0, counts: 1}}
	}
	// Many bins may be tied at one end, as pixels are at a share of 0. The other end is found without them.
	lo := values.below(values.quantile(1 - tail)).quantile(tail)
	hi := values.above(values.quantile(tail)).quantile(1 - tail)
	if alwaysDiverges || lo < 0 && min(-lo, hi) >= lopsided*max(-lo, hi) {
		return divergingScale(look.Curve, f, values.magnitudes().above(0))
	}
	return sequentialScale(look.Curve, f, values, lo, hi)
}

// fixedScale returns the scale of a style that gives its domain.
func fixedScale(look *grammar.ValueScale, divergesAtZero bool) Scale {
	domain := look.Domain
	s := Scale{Lo: domain[0], Hi: domain[len(domain)-1], Origin: domain[0], Curve: look.Curve}
	if s.Curve == auto {
		s.Curve = linear
	}
	s.unit = (s.Hi - s.Lo) / unitsInReach
	switch {
	case len(domain) == 3:
		s.Diverges = true
		s.Origin = domain[1]
	case divergesAtZero && s.Lo < 0 && s.Hi > 0:
		s.Diverges = true
		s.Origin = 0
	case s.Lo > 0:
		s.unit = s.Lo
	}
	return s
}

// divergingScale returns a scale that reaches equally far to both sides of zero.
func divergingScale(curve string, f *Formula, magnitudes sample) Scale {
	reach := magnitudes.quantile(1 - tail)
	median := magnitudes.quantile(0.5)
	if reach == 0 {
		return Scale{Lo: -1, Hi: 1, Diverges: true, Curve: linear}
	}
	if curve == auto {
		curve = curveFor(median/reach, !f.isProportion())
	}
	_, reach = roundEnds(-reach, reach)
	return Scale{Lo: -reach, Hi: reach, Diverges: true, Curve: curve, unit: median}
}

// sequentialScale returns a scale with round ends, from about lo to about hi.
func sequentialScale(curve string, f *Formula, values sample, lo, hi float64) Scale {
	if lo == hi { // One value says nothing of a range, but it can be set against zero.
		lo = min(lo, 0)
		hi = max(hi, 0)
	}
	if lo == hi {
		hi = 1
	}
	leastPositive := values.above(0).quantile(tail)
	if curve == auto {
		curve = linear
		if startsNearZero := lo >= 0 && lo < hi*sqrtBelow; startsNearZero {
			median := values.above(lo).quantile(0.5)
			curve = curveFor(median/hi, !f.isProportion())
			if curve == sqrt && !f.isProportion() && hi >= logRatio*leastPositive {
				curve = log
			}
			if curve != log {
				lo = 0
			}
		}
	}

	if curve == log && lo >= 0 && leastPositive > 0 && leastPositive < hi {
		lo = 1 / numfmt.Ceil(1/leastPositive)
		return Scale{Lo: tidy(lo), Hi: numfmt.Ceil(hi), Origin: tidy(lo), Curve: log, unit: lo}
	}
	lo, hi = roundEnds(lo, hi)
	return Scale{Lo: lo, Hi: hi, Origin: lo, Curve: curve, unit: (hi - lo) / unitsInReach}
}

// curveFor returns the curve that suits values whose median would lie at some position on a straight scale.
func curveFor(median float64, mayBeLog bool) string {
	switch {
	case median < logBelow && mayBeLog:
		return log
	case median < sqrtBelow:
		return sqrt
	default:
		return linear
	}
}

// roundEnds moves two ends apart, to multiples of a round step of about a tenth of the way between them.
func roundEnds(lo, hi float64) (roundLo, roundHi float64) {
	const steps, slack = 12, 1e-4 // An end that only rounding has taken past a multiple stays there.
	step := numfmt.Ceil((hi - lo) / steps)
	return tidy(step * math.Floor(lo/step+slack)), tidy(step * math.Ceil(hi/step-slack))
}

// tidy drops the last digits of a number, which hold only the error of floating point, and the sign of a zero.
func tidy(v float64) float64 {
	const digits = 14
	if v == 0 {
		return 0
	}
	return numfmt.Round(v, digits)
}

// Position returns where a value lies along the ramp.
func (s *Scale) Position(v float64) float64 {
	switch {
	case !s.Diverges:
		return s.bend(v-s.Lo, s.Hi-s.Lo)
	case v < s.Origin:
		return (1 - s.bend(s.Origin-v, s.Origin-s.Lo)) / 2
	default:
		return (1 + s.bend(v-s.Origin, s.Hi-s.Origin)) / 2
	}
}

// ValueAt is the inverse of Position.
func (s *Scale) ValueAt(position float64) float64 {
	switch {
	case !s.Diverges:
		return tidy(s.Lo + s.unbend(position, s.Hi-s.Lo))
	case position < 0.5:
		return tidy(s.Origin - s.unbend(1-2*position, s.Origin-s.Lo))
	default:
		return tidy(s.Origin + s.unbend(2*position-1, s.Hi-s.Origin))
	}
}

// bend takes a distance from the origin through the curve, which gives 1 at a reach.
func (s *Scale) bend(distance, reach float64) float64 {
	distance = max(0, min(distance, reach))
	switch s.Curve {
	case sqrt:
		return math.Sqrt(distance / reach)
	case log:
		return math.Log1p(distance/s.unit) / math.Log1p(reach/s.unit)
	default:
		return distance / reach
	}
}

// unbend is the inverse of bend.
func (s *Scale) unbend(t, reach float64) float64 {
	switch s.Curve {
	case sqrt:
		return t * t * reach
	case log:
		return s.unit * math.Expm1(t*math.Log1p(reach/s.unit))
	default:
		return t * reach
	}
}

// Ticks returns both ends, and round values that are well spaced between them. If whole is true, those are whole.
func (s *Scale) Ticks(whole bool) []float64 {
	const leastGap = 0.14 // along the ramp
	ticks := []float64{s.Lo}
	for _, v := range s.roundValues() {
		position := s.Position(v)
		hasRoom := position-s.Position(ticks[len(ticks)-1]) >= leastGap && 1-position >= leastGap
		if hasRoom && (!whole || v == math.Round(v)) {
			ticks = append(ticks, v)
		}
	}
	return append(ticks, s.Hi)
}

// roundValues returns rising values that may serve as ticks.
func (s *Scale) roundValues() (values []float64) {
	near := func(position float64) float64 {
		const stray = 0.1
		exact := s.ValueAt(position)
		tolerance := min(s.ValueAt(position+stray)-exact, exact-s.ValueAt(position-stray))
		return numfmt.Shortest(exact, tolerance)
	}
	switch {
	case s.Diverges:
		return []float64{near(0.25), s.Origin, near(0.75)}
	case s.Curve == log && s.Lo > 0 && s.Hi >= 100*s.Lo:
		for power := math.Ceil(math.Log10(s.Lo)); power < math.Log10(s.Hi); power++ {
			values = append(values, math.Pow10(int(power)))
		}
		return values
	case s.Curve != linear:
		return []float64{near(0.25), near(0.5), near(0.75)}
	}
	const mostSteps = 5
	step := numfmt.Ceil(tidy((s.Hi - s.Lo) / mostSteps))
	for i := range mostSteps + 1 {
		values = append(values, tidy(step*(math.Ceil(s.Lo/step)+float64(i))))
	}
	return values
}
