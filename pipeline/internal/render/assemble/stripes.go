package assemble

import (
	"cmp"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// stripes is what propline and hatching share. Each class of a bin has a line,
// which repeats with a period of one compose.size for each class.
type stripes struct {
	Setting
	// keepsPlaces is true if a class with no value leaves a gap as wide as its line would be.
	keepsPlaces bool
}

// A stripe is the line of one class in one bin.
type stripe struct {
	class int
	width float64 // as a share of the period
	ink   paint.Color
}

// A runPainter draws the stripes of a bin over a run of pixels, as eachRun gives them.
type runPainter func(lines []stripe, bin, x, y int, pixels []byte)

// period returns the distance from one line of a class to the next, in screen pixels.
func (s *stripes) period() float64 { return float64(len(s.Classes)) * s.Compose.Size }

// showsShares reports whether a line's width shows its class's share of the bin.
func (s *stripes) showsShares() bool { return s.Compose.WidthProp.Word == "percent" }

// showsValues reports whether a line's width shows its class's value.
func (s *stripes) showsValues() bool { return s.Compose.WidthProp.Number > 0 }

// width returns the share of the period that a value takes, in a bin with a total.
func (s *stripes) width(class int, value, total float64) float64 {
	switch {
	case s.showsShares():
		return value / total
	case s.showsValues() && value == 0: // The class's own scale may be empty.
		return 0
	case s.showsValues():
		return min(value/(s.Compose.WidthProp.Number*s.Scale.Of(class).Hi), 1)
	default:
		return 1 / float64(len(s.Classes))
	}
}

// ink returns the colour of the line of a class, at a strength above zero.
func (s *stripes) ink(class int, value float64) paint.Color {
	if s.Compose.ColProp {
		return s.shade(class, value)
	}
	return s.Classes[class].Color1.Times(s.Scale.Of(class).Presence(value))
}

// appendStripes appends the stripes of a bin, in the order that they are drawn.
func (s *stripes) appendStripes(lines []stripe, values []float64) []stripe {
	start := len(lines)
	total := sum(values)
	for class, value := range values {
		width := s.width(class, value, total)
		if value > 0 {
			lines = append(lines, stripe{class: class, width: width, ink: s.ink(class, s.strength(value, total))})
		} else if s.keepsPlaces && width > 0 {
			lines = append(lines, stripe{class: class, width: width})
		}
	}
	if s.Compose.Sort {
		weight := func(line stripe) float64 { return s.Scale.Weight(line.class, values[line.class]) }
		largestFirst := func(a, b stripe) int { return cmp.Compare(weight(b), weight(a)) }
		slices.SortStableFunc(lines[start:], largestFirst)
	}
	return lines
}

// drawRuns paints each run of pixels with the stripes of its bin, which are worked out when the bin is first met.
func (s *stripes) drawRuns(canvas *paint.Canvas, bins *rebin.Bins, paintRun runPainter) {
	var lines []stripe                   // of all the bins met so far
	type span struct{ start, end int32 } // in lines
	spanOf := make([]span, bins.Len)
	eachRun(canvas, bins, func(bin, x, y int, pixels []byte) {
		own := &spanOf[bin]
		if own.end == 0 { // A bin that is not empty has at least one stripe.
			own.start = int32(len(lines))
			lines = s.appendStripes(lines, bins.Vector(bin))
			own.end = int32(len(lines))
		}
		paintRun(lines[own.start:own.end], bin, x, y, pixels)
	})
}

func (s *stripes) blended() Assembly { return newMean(s.Setting) }

func (s *stripes) Legend() LegendParts {
	parts := LegendParts{Follows: followsEach}
	if s.Compose.ColProp {
		parts.Shade = s.shade
		parts.Follows = s.follows(followsEach)
	}
	// In a bin whose total is 1, a value is also a share.
	size := func(class int, value float64) float64 { return s.width(class, value, 1) * s.period() }
	switch {
	case s.showsShares():
		parts.Sizes = &Sizes{Of: "width", Size: size, Shares: []float64{0.1, 0.25, 0.5}}
	case s.showsValues():
		parts.Sizes = &Sizes{Of: "width", Size: size, Positions: []float64{0.2, 0.5}}
	}
	return parts
}
