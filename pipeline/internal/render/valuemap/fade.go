package valuemap

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/numfmt"
)

const (
	// enoughRows is the most rows that an automatic fade asks of a bin.
	enoughRows = 20
	// fullShare is the share of a zoom's bins that an automatic fade draws in full, however sparse the zoom is.
	fullShare = 1.0 / 3
	// fewestRows is the least that it asks, where bins are areas and any has so many.
	fewestRows = 4
	// faintest is the opacity below which a bin's colour could not be read.
	faintest = 0.25
)

// A Fade makes a bin fainter for resting on few rows. All its fields are counts.
type Fade struct {
	// Full is the count from which a bin is opaque. Below it, opacity is in proportion to the square root of the count,
	// as the precision of a mean is.
	Full float64
	// Least is the count below which a bin is not drawn, and has no value.
	Least float64

	// one is the count of one row, or of the lightest bins if they hold less.
	one float64
	// skirt is the count below which smoothed ink trails off to nothing, or 0 if there is no smoothing.
	skirt float64
}

// newFade returns the fade that a style asks for, over the counts of a zoom's bins.
func newFade(look *grammar.ValueScale, f *Formula, units Units, arePoints bool, counts sample) Fade {
	fade := Fade{Full: look.Fade.Number, Least: look.Least, one: units.Small}
	if len(counts) > 0 {
		fade.one = min(fade.one, counts.quantile(1))
	}
	if units.Smoothed {
		fade.skirt = fade.one
		counts = counts.above(fade.skirt / 2)
	}
	// An amount is exact, and as small as its rows are few.
	if look.Fade.Word == auto && !f.IsAmount() && len(counts) > 0 {
		fade.Full = min(enoughRows*units.Small, counts.quantile(1-fullShare))
		if !arePoints {
			fade.Full = max(fade.Full, min(fewestRows*units.Small, counts.quantile(1)))
		}
		fade.Full = numfmt.Round(fade.Full, 1)
		if fade.Full <= fade.one {
			fade.Full = 0
		}
	}
	return fade
}

// shows reports whether a bin with some count has a value.
func (f *Fade) shows(count float64) bool {
	const roundingError = 1e-9 // A sum of weights must not fall just short of a count that it meets.
	return count > 0 && count >= f.Least*(1-roundingError)
}

// Opacity returns the opacity of a bin that has a value.
func (f *Fade) Opacity(count float64) float64 {
	opacity := 1.0
	if count < f.Full {
		opacity = max(math.Sqrt(count/f.Full), faintest)
	}
	if count < f.skirt {
		opacity *= count / f.skirt
	}
	return opacity
}

// examples returns a few rising counts that show the fade and end in Full, or nil if no bin is faded.
func (f *Fade) examples() []float64 {
	first := max(numfmt.Round(f.one, 1), f.Least)
	if first >= f.Full {
		return nil
	}
	middle := numfmt.Round(math.Sqrt(max(first, f.Full*faintest*faintest)*f.Full), 1)
	return slices.Compact([]float64{first, max(first, min(middle, f.Full)), f.Full})
}
