package decorate

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/numfmt"
)

// legendScale lays the scale out from position 0 to 1: the values whose colours the ramps show, and the ticks
// under them.
func (s *Subject) legendScale() *Scale {
	ramp := &Scale{Type: s.Spec.Rescale.Type, Lo: s.Scale.Lo, Hi: s.Scale.Hi, Stepped: true}
	allEqual := s.Scale.Position(s.Scale.Lo) == 1
	switch {
	case allEqual:
		ramp.Stops = []float64{s.Scale.Hi}
		ramp.Ticks = []Tick{s.tick(s.Scale.Hi, 0.5)}
	case s.Scale.Bounds != nil:
		ramp.Stops, ramp.Ticks = s.quantileSteps()
	case s.Scale.Steps > 0:
		ramp.Stops, ramp.Ticks = s.evenSteps()
	default:
		ramp.Stepped = false
		ramp.Stops, ramp.Ticks = s.continuousStops()
	}
	return ramp
}

// quantileSteps returns a step for the values below the first quantile, and one from
// each distinct quantile upward. Each tick lies where one step meets the next.
func (s *Subject) quantileSteps() (stops []float64, ticks []Tick) {
	bounds := slices.Compact(slices.Clone(s.Scale.Bounds))
	stops = append([]float64{bounds[0] / 2}, bounds...)
	for i, bound := range bounds {
		ticks = append(ticks, s.tick(bound, float64(i+1)/float64(len(stops))))
	}
	if bounds[len(bounds)-1] < s.Scale.Hi {
		ticks = append(ticks, s.tick(s.Scale.Hi, 1))
	}
	return stops, ticks
}

// evenSteps returns the value in the middle of each step, and a tick at each edge.
func (s *Subject) evenSteps() (stops []float64, ticks []Tick) {
	steps := float64(s.Scale.Steps)
	for i := range s.Scale.Steps {
		start := float64(i) / steps
		middle := (float64(i) + 0.5) / steps
		stops = append(stops, s.Scale.ValueAtPosition(middle))
		ticks = append(ticks, s.tick(s.Scale.ValueAtPosition(start), start))
	}
	ticks = append(ticks, s.tick(s.Scale.Hi, 1))
	ticks[len(ticks)-1].Label += s.orMore()
	return stops, ticks
}

// continuousStops returns enough values to draw a smooth gradient through, and
// ticks at its ends and near its quarters.
func (s *Subject) continuousStops() (stops []float64, ticks []Tick) {
	for i := range rampStops {
		stops = append(stops, s.Scale.ValueAtPosition(float64(i)/(rampStops-1)))
	}
	ticks = []Tick{s.tick(s.Scale.Lo, 0)}
	for _, value := range s.roundValues(0.25, 0.5, 0.75) {
		ticks = append(ticks, s.tick(value, s.Scale.Position(value)))
	}
	ticks[len(ticks)-1].Label += s.orMore()
	return stops, ticks
}

func (s *Subject) tick(value, position float64) Tick {
	return Tick{Value: value, Label: s.Spec.Legend.Format.Text(value), Position: position}
}

// roundValues returns rising values of one significant digit, near some positions
// along the scale and strictly between its ends. The scale's top follows them.
func (s *Subject) roundValues(positions ...float64) []float64 {
	var values []float64
	for _, position := range positions {
		value := numfmt.Round(s.Scale.ValueAtPosition(position), 1)
		if s.Whole {
			value = math.Ceil(value)
		}
		if value > s.Scale.Lo && value < s.Scale.Hi {
			values = append(values, value)
		}
	}
	return append(slices.Compact(values), s.Scale.Hi)
}

// orMore returns what follows the label of the scale's top: "+" if larger values are clamped to it.
func (s *Subject) orMore() string {
	if s.Spec.Rescale.Clip < 1 || s.Spec.Rescale.Domain != nil {
		return "+"
	}
	return ""
}
