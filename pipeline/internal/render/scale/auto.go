package scale

import (
	"math"
	"sort"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// The auto scale runs from the quantile autoBottom of a zoom's values, to the quantile autoTop of those above that.
const (
	autoBottom = 0.01
	autoTop    = 0.999
	// autoBends is about how many times its curve bends. With more, it would follow the noise of a sample.
	autoBends = 24
	// autoLog is the weight of the logarithm in its curve.
	autoLog = 0.15
	// autoTie is the ratio within which values rank as equal. Otherwise an even grid's rounding would become stripes.
	autoTie = 1.02
	// autoLone is where the curve starts for lone points: high enough to see them, and low enough to tell two from one.
	autoLone = 0.45
)

// useAuto makes s a scale that follows the data. Unless the style names another, its
// curve is a mix of three, none of which has a unit:
//
//   - The share of the bins that hold no more than a value. This is histogram equalisation, which gives
//     contrast over most of the picture, but draws a city no more strongly than a town.
//   - The share of the points that lie in those bins, which gives contrast where most of the points are.
//   - The value's logarithm, which keeps a gap in the values from closing up.
//
// Equal values all take the highest share that they span. So lone points are strong
// where most points are alone, and pale beside crowds.
func (s *Scale) useAuto(r *grammar.Rescale, values *Distribution, units Units) {
	// The skirt of a smoothed point ranks with its peak, and then fades out, curve and floor alike.
	s.fadeBelow = min(s.fadeBelow, values.max)
	s.IsAuto = true
	h := values.histogram(max(s.fadeBelow, min(units.Lone, values.max)))
	if len(h) == 0 {
		s.curve = flatCurve
		return
	}

	if r.Domain == nil {
		bins := func(b bar) float64 { return b.bins }
		all := h.last().bins
		bottom := h.reaching(bins, autoBottom*all)
		s.Lo = bottom.top
		s.Hi = h.reaching(bins, bottom.bins+(all-bottom.bins)*min(r.Clip, autoTop)).top
		if values.partial { // Otherwise a sample that met only lone points would draw them at full strength.
			s.Hi = max(s.Hi, units.Pair)
		}
	} else if s.Lo == 0 {
		s.Lo = min(h[0].top, s.Hi)
	}
	s.fadeBelow = min(s.fadeBelow, s.Lo)

	switch {
	case !r.IsEqualized():
		s.Lo, _ = domain(r, values)
		s.curve = powerCurve(r, s.Lo, s.Hi)
	case s.Lo < s.Hi:
		bends := h.bends(s.Lo, s.Hi, r.Equalize, max(units.Scatter, autoTie))
		limitStart(bends, units.Isolation)
		s.curve = autoCurve(bends, s.Lo, s.Hi)
	default:
		s.curve = flatCurve
	}
}

// A bend is a point that the auto curve goes through. Between two, it is straight in the logarithm of the value.
type bend struct{ log, position float64 }

// bends returns points of the auto curve from lo to hi, at about even steps of intensity.
// equalize is the weight of the share of the bins, against that of the share of the points.
// Values within a ratio of tie rank as equal.
func (h histogram) bends(lo, hi, equalize, tie float64) []bend {
	top := h.upTo(hi * tie)
	span := math.Log(hi / lo)
	position := func(b bar) float64 {
		log := 1 - math.Log(hi/b.top)/max(span, math.Ln2) // A narrow range is not stretched.
		if top.bins == 0 {                                // A fixed domain lies below all the values.
			return log
		}
		tied := h.upTo(b.top * tie)
		shares := equalize*tied.bins/top.bins + (1-equalize)*tied.mass/top.mass
		return autoLog*log + (1-autoLog)*shares
	}

	start := position(bar{top: lo})
	bends := []bend{{log: 0, position: start}}
	for step := 1; step < autoBends; step++ {
		b := h.reaching(position, start+(1-start)*float64(step)/autoBends)
		if log := math.Log(b.top / lo); log > bends[len(bends)-1].log && b.top < hi {
			bends = append(bends, bend{log: log, position: position(b)})
		}
	}
	return append(bends, bend{log: span, position: 1})
}

// limitStart stretches a curve so that it starts no higher than autoLone, unless its values are
// nearly equal, and no lower than isolated pixels need.
func limitStart(bends []bend, isolation float64) {
	span := bends[len(bends)-1].log
	highest := 1 - (1-autoLone)*min(span/math.Ln2, 1)
	start := bends[0].position
	wanted := max(min(start, highest), autoLone*isolation)
	for i, b := range bends {
		bends[i].position = 1 - (1-b.position)*(1-wanted)/(1-start)
	}
}

// autoCurve goes through some bends, and is level below lo and above hi.
func autoCurve(bends []bend, lo, hi float64) curve {
	return func(v float64) float64 {
		if v <= lo {
			return bends[0].position
		}
		if v >= hi {
			return 1
		}
		log := math.Log(v / lo)
		next := 1 + sort.Search(len(bends)-2, func(i int) bool { return bends[i+1].log > log })
		from, to := bends[next-1], bends[next]
		return from.position + (to.position-from.position)*(log-from.log)/(to.log-from.log)
	}
}
