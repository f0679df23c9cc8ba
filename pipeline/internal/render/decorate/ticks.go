package decorate

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/numfmt"
)

// legendScale lays the scale out from position 0 to 1: the values whose colours the ramps show, and the ticks
// under them.
func (s *Subject) legendScale() *Scale {
	perValue := s.Quantity.PerValue
	ramp := &Scale{Type: s.Spec.Rescale.Type, Lo: s.Scale.Lo * perValue, Hi: s.Scale.Hi * perValue, Stepped: true}
	switch {
	case !s.Scale.Varies():
		ramp.values = []float64{s.Scale.Hi}
		ramp.Ticks = []Tick{s.tick(s.Scale.Hi, 0.5)}
	case s.Scale.Bounds != nil:
		ramp.values, ramp.Ticks = s.quantileSteps()
	case s.Scale.Steps > 0:
		ramp.values, ramp.Ticks = s.evenSteps()
	default:
		ramp.Stepped = false
		ramp.values, ramp.Ticks = s.continuousStops()
	}
	for _, value := range ramp.values {
		ramp.Stops = append(ramp.Stops, value*perValue)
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

// evenSteps returns the value in the middle of each step that any value has, and a tick at each edge.
func (s *Subject) evenSteps() (stops []float64, ticks []Tick) {
	steps := float64(s.Scale.Steps)
	first := max(math.Ceil(s.Scale.Position(s.Scale.Least)*steps)-1, 0)
	for step := first; step < steps; step++ {
		start := max(s.Scale.ValueAtPosition(step/steps), s.Scale.Least)
		stops = append(stops, max(s.Scale.ValueAtPosition((step+0.5)/steps), start))
		ticks = append(ticks, s.tick(start, (step-first)/(steps-first)))
	}
	return stops, append(ticks, s.tick(s.Scale.Hi, 1))
}

// continuousStops returns enough values to draw a smooth gradient through, and ticks at round values.
// The ramp runs evenly in intensity, from that of the least value that is drawn.
func (s *Subject) continuousStops() (stops []float64, ticks []Tick) {
	for i := range rampStops {
		stops = append(stops, s.valueAlong(float64(i)/(rampStops-1)))
	}
	ticks = []Tick{s.tick(s.Scale.Least, 0)}
	for _, value := range s.roundValues(0.25, 0.5, 0.75) {
		ticks = append(ticks, s.tick(value, s.along(value)))
	}
	return stops, ticks
}

// along returns where a value lies, from 0 to 1, between the weakest ink and the strongest.
func (s *Subject) along(value float64) float64 {
	weakest := s.Scale.Intensity(s.Scale.Least)
	if weakest >= 1 {
		return 1
	}
	return (s.Scale.Intensity(value) - weakest) / (1 - weakest)
}

// valueAlong is the inverse of along.
func (s *Subject) valueAlong(position float64) float64 {
	weakest := s.Scale.Intensity(s.Scale.Least)
	return max(s.Scale.ValueAt(weakest+(1-weakest)*position), s.Scale.Least)
}

func (s *Subject) tick(value, position float64) Tick {
	return Tick{Value: s.example(value).Value, Label: s.endLabel(value), Position: position}
}

// roundValues returns rising values with round amounts, near some positions
// along the scale and strictly between its ends. The scale's top follows them.
func (s *Subject) roundValues(positions ...float64) []float64 {
	var values []float64
	for _, position := range positions {
		if value := s.roundValueNear(position); value > s.Scale.Least && value < s.Scale.Hi {
			values = append(values, value)
		}
	}
	return append(slices.Compact(values), s.Scale.Hi)
}

// roundValueNear takes as few digits as leave a value near a position. A scale over nearly equal values needs several.
func (s *Subject) roundValueNear(position float64) float64 {
	const maxDigits, maxStray = 3, 0.1
	perValue := s.Quantity.PerValue
	exact := s.valueAlong(position)
	var value float64
	for digits := 1; digits <= maxDigits; digits++ {
		amount := numfmt.Round(exact*perValue, digits)
		if s.Quantity.Whole {
			amount = math.Round(amount)
		}
		value = amount / perValue
		if math.Abs(s.along(value)-s.along(exact)) < maxStray {
			break
		}
	}
	return value
}

// endLabel returns a value's label, which at an end of the scale shows whether values beyond it are drawn alike.
func (s *Subject) endLabel(value float64) string {
	label := s.example(value).Label
	switch {
	case value == s.Scale.Hi && s.Scale.ClipsHigh:
		return label + "+"
	case value == s.Scale.Least && s.Scale.ClipsLow:
		return "≤" + label
	case value == 0 && s.Scale.Intensity(0) > 0: // An empty bin has no ink.
		return ">" + label
	default:
		return label
	}
}
