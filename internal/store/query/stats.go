package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A StatsQuery says which measure to summarise, and over what.
type StatsQuery struct {
	// By is the attribute to group by; by default the first.
	By string
	// Measure is the column to summarise; by default the first.
	Measure string
	Filter  Filter
	// Box, if not nil, keeps the rows whose finest pixels it touches.
	Box *dtile.Box
}

// Stats summarise a measure for each value of an attribute.
type Stats struct {
	// Sampled is true if the dataset keeps only a sample of its rows, so that these are estimates. Counts and
	// means are exact even then, if the dataset has the measure's sums.
	Sampled bool      `json:"sampled"`
	Groups  []Summary `json:"groups"`
	// Unsampled are the groups that have the measure, but no row in the sample. Only a dataset with sums knows of them.
	Unsampled []Average `json:"unsampled,omitempty"`
}

// An Average is what the sums alone tell of a group.
type Average struct {
	Value string  `json:"value"`
	Count float64 `json:"count"`
	Mean  float64 `json:"mean"`
}

// A Summary describes the rows of one group that have the measure. A row counts as often as its weight says, and
// quartiles interpolate linearly between order statistics.
type Summary struct {
	Value  string  `json:"value"`
	Count  float64 `json:"count"`
	Mean   float64 `json:"mean"`
	Min    float64 `json:"min"`
	Q1     float64 `json:"q1"`
	Median float64 `json:"median"`
	Q3     float64 `json:"q3"`
	Max    float64 `json:"max"`
}

// Summarize computes statistics from the sample of rows that a dataset keeps for its measures. Groups with no rows
// are left out.
func Summarize(ctx context.Context, data *dtile.File, q StatsQuery) (*Stats, error) {
	meta := data.Meta()
	sample, err := data.Sample()
	if err != nil {
		return nil, err
	}
	measure, err := measureIndex(meta, q.Measure)
	if err != nil {
		return nil, err
	}
	groups, err := groupByOne(meta, q.By, q.Filter)
	if err != nil {
		return nil, err
	}
	within, err := areaOf(meta.Grid, q.Box)
	if err != nil {
		return nil, err
	}

	byGroup := make([][]observation, len(groups.values))
	for _, row := range sample.Rows {
		group := groups.ofSet[row.Set]
		value := row.Values[measure]
		if group != filteredOut && !math.IsNaN(value) && within.holds(row.Pos) {
			byGroup[group] = append(byGroup[group], observation{value: value, weight: row.WeightMillionths / 1e6})
		}
	}

	var sums totals
	summed := slices.Index(meta.SumNames(), meta.Measures[measure])
	if summed >= 0 {
		c := &counter{data: data, within: within}
		if sums, err = c.tally(ctx, data.Measure(summed), groups); err != nil {
			return nil, err
		}
	}

	stats := &Stats{Sampled: !sample.Complete(), Groups: []Summary{}}
	for group, observations := range byGroup {
		if err := gate.Pause(ctx); err != nil {
			return nil, err
		}
		exact := Average{Value: groups.name(group)}
		if sum := sums[tallyKey{region: boundary.None, group: group}]; sum.measured() > 0 {
			exact.Count = meta.Amount(sum.measured())
			exact.Mean, _ = sum.mean(meta, summed).Float64()
		}
		if len(observations) == 0 {
			if exact.Count > 0 {
				stats.Unsampled = append(stats.Unsampled, exact)
			}
			continue
		}
		summary := newDistribution(observations).summary(exact.Value)
		if stats.Sampled {
			// Hashes are spread evenly, so the share of rows that were kept is the share of hashes up to the limit.
			summary.Count = math.Round(summary.Count * math.MaxUint64 / float64(sample.Limit))
		}
		if exact.Count > 0 {
			summary.Count = exact.Count
			summary.Mean = exact.Mean
		}
		stats.Groups = append(stats.Groups, summary)
	}
	return stats, nil
}

// measureIndex returns the index of the named measure, or by default of the first.
func measureIndex(meta *dtile.Meta, name string) (int, error) {
	if name == "" {
		return 0, nil
	}
	if i := slices.Index(meta.Measures, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("there is no measure %s; %s", words.Quote(name), words.Choices(name, meta.Measures))
}

// An observation is one row's value of a measure, and the row's weight.
type observation struct {
	value, weight float64
}

// A distribution treats each observation as repeated in proportion to its weight.
type distribution struct {
	sorted      []observation // by value; never empty
	totalWeight float64
	// unitWeight is the weight that counts as one repeat: 1, or the least weight if that is less.
	unitWeight float64
}

// newDistribution sorts observations in place, and keeps them.
func newDistribution(observations []observation) distribution {
	slices.SortFunc(observations, func(a, b observation) int { return cmp.Compare(a.value, b.value) })
	d := distribution{sorted: observations, unitWeight: 1}
	for _, o := range observations {
		d.totalWeight += o.weight
		d.unitWeight = min(d.unitWeight, o.weight)
	}
	return d
}

func (d distribution) summary(name string) Summary {
	return Summary{
		Value:  name,
		Count:  d.totalWeight,
		Mean:   d.mean(),
		Min:    d.sorted[0].value,
		Q1:     d.quantile(0.25),
		Median: d.quantile(0.5),
		Q3:     d.quantile(0.75),
		Max:    d.sorted[len(d.sorted)-1].value,
	}
}

func (d distribution) mean() float64 {
	var mean float64
	for _, o := range d.sorted {
		mean += o.value * (o.weight / d.totalWeight) // Dividing first keeps the sum from overflowing.
	}
	return mean
}

// quantile interpolates between the two repeats on either side of a share of the way from the first to the last.
func (d distribution) quantile(share float64) float64 {
	repeats := d.totalWeight / d.unitWeight
	rank, fraction := math.Modf(share * (repeats - 1))
	return d.valueAt(rank)*(1-fraction) + d.valueAt(rank+1)*fraction
}

// valueAt returns the value of the repeat with a rank, counted from 0.
func (d distribution) valueAt(rank float64) float64 {
	const roundingError = 1e-9
	for _, o := range d.sorted {
		rank -= o.weight / d.unitWeight
		if rank < -roundingError {
			return o.value
		}
	}
	return d.sorted[len(d.sorted)-1].value
}
