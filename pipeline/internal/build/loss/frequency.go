package loss

import (
	"maps"
	"math"
	"slices"
)

// Counts is how many occupied bins have each count. An empty bin has no ink,
// and so loses nothing. The zero value is ready to use.
type Counts struct {
	small [256]float64
	other map[float64]float64
}

// Add takes the count of one bin. It keeps 17 bits of it, which bounds memory.
func (c *Counts) Add(count float64) {
	const dropped = 36
	if whole := int(min(count, 1<<20)); whole < len(c.small) && float64(whole) == count {
		c.small[whole]++
		return
	}
	if c.other == nil {
		c.other = map[float64]float64{}
	}
	c.other[math.Float64frombits(math.Float64bits(count)>>dropped<<dropped)]++
}

// A histogram is distinct values in rising order, and how many bins have each.
type histogram struct {
	values, bins []float64
	total        float64
}

func (c *Counts) histogram(transform func(float64) float64) (h histogram) {
	all := map[float64]float64{}
	maps.Copy(all, c.other)
	for count, bins := range c.small {
		if bins > 0 {
			all[float64(count)] += bins
		}
	}
	for _, count := range slices.Sorted(maps.Keys(all)) {
		h.values, h.bins, h.total = append(h.values, transform(count)), append(h.bins, all[count]), h.total+all[count]
	}
	return h
}

func identity(v float64) float64 { return v }

// equal returns the bounds of levels that are equally wide.
func (h histogram) equal(levels int) (bounds []float64) {
	lo, hi := h.values[0], h.values[len(h.values)-1]
	for i := range levels {
		bounds = append(bounds, lo+(hi-lo)*float64(i)/float64(levels))
	}
	return append(bounds, hi)
}

// quantiles returns the bounds of levels that hold equally many bins, as far as ties allow.
func (h histogram) quantiles(levels int) (bounds []float64) {
	var below float64
	for i, v := range h.values {
		for below += h.bins[i]; float64(len(bounds))*h.total <= below*float64(levels); {
			bounds = append(bounds, v)
		}
	}
	return bounds
}

// loss adds up the squared distances from values to the middles of their levels.
func (h histogram) loss(bounds []float64) (sum float64) {
	for i, v := range h.values {
		for v > bounds[1] {
			bounds = bounds[1:]
		}
		miss := v - (bounds[0]+bounds[1])/2
		sum += h.bins[i] * miss * miss
	}
	return sum
}

// Frequency is what is lost when counts are shown in a few shades: Equation 6
// and, of their natural logarithms, Equation 7.
type Frequency struct {
	Levels      int     `json:"levels"`
	Equal       float64 `json:"equal"`
	Quantile    float64 `json:"quantile"`
	LogEqual    float64 `json:"logEqual"`
	LogQuantile float64 `json:"logQuantile"`
}

// Frequencies returns the losses of 2 to 10 levels. There must be a bin.
func (c *Counts) Frequencies() (losses []Frequency) {
	plain, logs := c.histogram(identity), c.histogram(math.Log)
	for n := 2; n <= 10; n++ {
		losses = append(losses, Frequency{
			Levels: n,
			Equal:  plain.loss(plain.equal(n)), Quantile: plain.loss(plain.quantiles(n)),
			LogEqual: logs.loss(logs.equal(n)), LogQuantile: logs.loss(logs.quantiles(n)),
		})
	}
	return losses
}

// A Rescale is that block of a style.
type Rescale struct {
	Type   string `json:"type"`
	Levels int    `json:"levels"`
}

// Rescale follows Section 5.2: four to seven levels, at quantiles if the counts
// are skewed. Where ties would merge quantiles it takes logarithms instead.
func (c *Counts) Rescale() Rescale {
	const fewest, most = 4, 7
	h, kind, cut := c.histogram(identity), "equidepth", histogram.quantiles
	switch quartiles := h.quantiles(fewest); {
	case quartiles[2] >= h.equal(fewest)[1]: // The palest shade would hold under half the bins.
		kind, cut = "linear", histogram.equal
	case len(slices.Compact(quartiles[1:])) < fewest:
		h, kind, cut = c.histogram(math.Log), "log", histogram.equal
	}
	// A further level must save a twentieth of what two levels lose.
	levels, worthwhile := fewest, h.loss(cut(h, 2))/20
	for levels < most && h.loss(cut(h, levels))-h.loss(cut(h, levels+1)) > worthwhile {
		levels++
	}
	return Rescale{kind, levels}
}
