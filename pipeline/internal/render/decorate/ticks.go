package decorate

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/numfmt"
)

// roundValues returns round values near some positions along the scale, and its top.
func (s *Subject) roundValues(positions ...float64) (values []float64) {
	for _, position := range positions {
		v := numfmt.Round(s.Scale.ValueAtPosition(position), 1)
		if s.Whole {
			v = math.Ceil(v)
		}
		if v > s.Scale.Lo && v < s.Scale.Hi {
			values = append(values, v)
		}
	}
	return append(slices.Compact(values), s.Scale.Hi)
}

// ramp lays the scale out from 0 to 1.
func (s *Subject) ramp() *Scale {
	from := s.Scale
	r := &Scale{Type: s.Spec.Rescale.Type, Lo: from.Lo, Hi: from.Hi, Stepped: true, Ticks: []Tick{}}
	tick := func(v, position float64) { r.Ticks = append(r.Ticks, Tick{v, s.Spec.Legend.Format.Text(v), position}) }
	switch {
	case from.Position(from.Lo) == 1: // All the values are equal.
		r.Stops = []float64{from.Hi}
		tick(from.Hi, 0.5)
		return r
	case from.Bounds != nil:
		bounds := slices.Compact(slices.Clone(from.Bounds))
		r.Stops = append([]float64{bounds[0] / 2}, bounds...)
		for i, bound := range bounds {
			tick(bound, float64(i+1)/float64(len(r.Stops)))
		}
		if bounds[len(bounds)-1] < from.Hi {
			tick(from.Hi, 1)
		}
		return r
	case from.Steps > 0:
		for i := range from.Steps {
			r.Stops = append(r.Stops, from.ValueAtPosition((float64(i)+0.5)/float64(from.Steps)))
			tick(from.ValueAtPosition(float64(i)/float64(from.Steps)), float64(i)/float64(from.Steps))
		}
		tick(from.Hi, 1)
	default:
		r.Stepped = false
		for i := range rampStops {
			r.Stops = append(r.Stops, from.ValueAtPosition(float64(i)/(rampStops-1)))
		}
		tick(from.Lo, 0)
		for _, v := range s.roundValues(0.25, 0.5, 0.75) {
			tick(v, from.Position(v))
		}
	}
	r.Ticks[len(r.Ticks)-1].Label += s.orMore()
	return r
}

// orMore marks the top of a scale that larger values are clamped to.
func (s *Subject) orMore() string {
	if s.Spec.Rescale.Clip < 1 || s.Spec.Rescale.Domain != nil {
		return "+"
	}
	return ""
}
