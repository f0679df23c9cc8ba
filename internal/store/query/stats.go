package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A StatsQuery says which measure to summarise, and over what.
type StatsQuery struct {
	// By is the attribute to group by, and Measure the column; by default the first of each.
	By, Measure string
	Filter      Filter
	Box         *dtile.Box
}

// Stats summarise a measure for each value of an attribute.
type Stats struct {
	// Sampled is true if the dataset keeps only a sample of its rows, so that these are estimates.
	Sampled bool      `json:"sampled"`
	Groups  []Summary `json:"groups"`
}

// A Summary is of the rows that have a value. A row counts as often as its
// weight says, and quartiles interpolate linearly between order statistics.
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

type weighed struct{ value, weight float64 }

// Summarize computes statistics from the rows that a dataset keeps for its measures.
func Summarize(data *dtile.File, q StatsQuery) (*Stats, error) {
	meta := data.Meta()
	sample, err := data.Sample()
	if err != nil {
		return nil, err
	}
	measure := slices.Index(meta.Measures, cmp.Or(q.Measure, meta.Measures[0]))
	if measure < 0 {
		return nil, fmt.Errorf("there is no measure %s; %s", words.Quote(q.Measure), words.Choices(q.Measure, meta.Measures))
	}
	g, err := groupsOfOne(meta, q.By, q.Filter)
	if err != nil {
		return nil, err
	}
	within, err := pixelsOf(meta.Grid, q.Box)
	if err != nil {
		return nil, err
	}
	values := make([][]weighed, len(g.values))
	for _, row := range sample.Rows {
		if group := g.of[row.Set]; group >= 0 && !math.IsNaN(row.Values[measure]) && within.holds(row.Pos) {
			values[group] = append(values[group], weighed{row.Values[measure], row.Millionths / 1e6})
		}
	}
	stats := &Stats{Sampled: !sample.Complete(), Groups: []Summary{}}
	for group, rows := range values {
		if len(rows) > 0 {
			summary := summarize(rows)
			summary.Value = g.name(group)
			if stats.Sampled {
				summary.Count = math.Round(summary.Count * math.MaxUint64 / float64(sample.Limit))
			}
			stats.Groups = append(stats.Groups, summary)
		}
	}
	return stats, nil
}

func summarize(rows []weighed) (s Summary) {
	slices.SortFunc(rows, func(a, b weighed) int { return cmp.Compare(a.value, b.value) })
	unit := 1.0 // of weight, that counts as one row
	for _, row := range rows {
		s.Count, unit = s.Count+row.weight, min(unit, row.weight)
	}
	for _, row := range rows {
		s.Mean += row.value * (row.weight / s.Count)
	}
	// at returns the value of the row with an index, from 0, as if each were repeated by its weight.
	at := func(index float64) float64 {
		for _, row := range rows {
			if index -= row.weight / unit; index < -1e-9 {
				return row.value
			}
		}
		return rows[len(rows)-1].value
	}
	quantile := func(share float64) float64 {
		index, between := math.Modf(share * (s.Count/unit - 1))
		return at(index)*(1-between) + at(index+1)*between
	}
	s.Min, s.Q1, s.Median, s.Q3, s.Max = rows[0].value, quantile(0.25), quantile(0.5), quantile(0.75), rows[len(rows)-1].value
	return s
}
