package loss

import (
	"fmt"
	"slices"
)

// Frequency is what is lost when counts are shown in a few shades, which are either
// equally wide or at quantiles. It is Equation 6 for the counts, and Equation 7 for
// their natural logarithms.
type Frequency struct {
	Levels      int     `json:"levels"`
	Equal       float64 `json:"equal"`
	Quantile    float64 `json:"quantile"`
	LogEqual    float64 `json:"logEqual"`
	LogQuantile float64 `json:"logQuantile"`
}

// Frequencies returns the losses of 2 to 10 levels. There must be at least one bin.
func (c *Counts) Frequencies() []Frequency {
	counts := c.histogram()
	logs := counts.logarithms()
	var losses []Frequency
	for levels := 2; levels <= 10; levels++ {
		losses = append(losses, Frequency{
			Levels:      levels,
			Equal:       counts.equalLoss(levels),
			Quantile:    counts.quantileLoss(levels),
			LogEqual:    logs.equalLoss(levels),
			LogQuantile: logs.quantileLoss(levels),
		})
	}
	return losses
}

// A Rescale is the "rescale" block of a style.
type Rescale struct {
	Type   string  `json:"type"`
	Levels int     `json:"levels"`
	Floor  float64 `json:"floor,omitempty"`
}

// String writes the block as it is typed into a style.
func (r Rescale) String() string {
	floor := ""
	if r.Floor > 0 {
		floor = fmt.Sprintf(`, "floor": %v`, r.Floor)
	}
	return fmt.Sprintf(`{"type": %q, "levels": %d%s}`, r.Type, r.Levels, floor)
}

// lowestBandInk is the floor of an equi-depth scale. With none, its lowest band, where the outliers are, is not drawn.
const lowestBandInk = 0.15

// Section 5.2 recommends this range of levels.
const (
	fewestLevels = 4
	mostLevels   = 7
)

// Rescale returns the scale that suits the counts. As in Section 5.2, the levels are at
// quantiles if the counts are skewed. Where ties would merge quantiles it takes
// logarithms instead. There must be at least one bin.
func (c *Counts) Rescale() Rescale {
	counts := c.histogram()
	quartiles := counts.quantileBounds(4)

	// Counts are skewed if the palest of four equal shades would hold half the bins or more.
	median := quartiles[2]
	isSkewed := median < counts.equalBounds(4)[1]
	hasTies := len(slices.Compact(quartiles[1:])) < 4
	switch {
	case !isSkewed:
		return Rescale{Type: "linear", Levels: worthwhileLevels(counts.equalLoss)}
	case hasTies:
		return Rescale{Type: "log", Levels: worthwhileLevels(counts.logarithms().equalLoss)}
	default:
		return Rescale{Type: "equidepth", Levels: worthwhileLevels(counts.quantileLoss), Floor: lowestBandInk}
	}
}

// worthwhileLevels adds levels for as long as each saves over a twentieth of what two levels lose.
func worthwhileLevels(lossOf func(levels int) float64) int {
	leastSaving := lossOf(2) / 20
	levels := fewestLevels
	for levels < mostLevels && lossOf(levels)-lossOf(levels+1) > leastSaving {
		levels++
	}
	return levels
}
