package assemble

import (
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() {
	register("margin", definition{new: func(s Setting) Assembly { return margin{s} }, traits: marginTraits})
}

// leastLeadIntensity is the intensity of the narrowest leads, at which hues can still be told apart.
const leastLeadIntensity = 0.18

// tieColor is that of a bin whose two largest classes are equal.
var tieColor = paint.RGB(0x8c8c8c).Times(0.35)

// A margin shows the class with the largest value too, but as strongly as it leads the second.
// A lead is a share of the bin's total, and compose.breaks sorts leads into bands.
type margin struct{ Setting }

func marginTraits(*grammar.Spec) Traits { return Traits{ScalesTotals: true} }

func (m margin) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	return m.flat(m.color, "").Draw(canvas, bins)
}

func (m margin) color(values []float64) paint.Color {
	winner := 0
	var first, second, total float64
	for class, value := range values {
		total += value
		if value > first {
			winner = class
			second = first
			first = value
		} else if value > second {
			second = value
		}
	}
	if total == 0 {
		return paint.Color{}
	}
	const roundingError = 1e-9 // Weights and areas must not break a tie, nor leave a lead just short of a break.
	ink := tieColor
	if lead := (first - second) / total; lead > roundingError {
		band, _ := slices.BinarySearch(m.Compose.Breaks, lead+roundingError)
		ink = m.bandColor(winner, band)
	}
	return ink.Times(m.Scale.Presence(total))
}

func (m margin) bandColor(class, band int) paint.Color {
	along := float64(band) / float64(len(m.Compose.Breaks))
	return m.Classes[class].At(leastLeadIntensity + (1-leastLeadIntensity)*along)
}

func (m margin) Legend() LegendParts {
	note := "as a share of all classes; grey is a tie"
	if slices.ContainsFunc(m.Classes, func(c buffer.Class) bool { return c.Name == dtile.Other }) {
		note += `, or where "other" leads`
	}
	return LegendParts{
		Bands: &Bands{Quantity: "lead of the largest class over the second", Breaks: m.Compose.Breaks, Color: m.bandColor},
		Note:  note,
	}
}
