package query_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// measured builds points whose Weight is not a weight but a measure.
func measured(t *testing.T, points []kit.Point) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trees.dtile")
	options := pipeline.BuildOptions{Classes: []string{"kind", "shade"}, Measures: []string{"weight"}}
	_, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "trees.csv", kit.CSV(points))}, options)
	kit.Check(t, err)
	return path
}

func summaries(t *testing.T, path string, q query.StatsQuery) *query.Stats {
	t.Helper()
	stats, err := query.Summarize(t.Context(), kit.Open(t, path), q)
	kit.Check(t, err)
	slices.SortFunc(stats.Groups, func(a, b query.Summary) int { return strings.Compare(a.Value, b.Value) })
	return stats
}

func merged(t *testing.T, parts ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "merged.dtile")
	err := pipeline.Merge(t.Context(), path, parts, pipeline.MergeOptions{})
	kit.Check(t, err)
	return path
}

func TestQuartilesAreExactOnSmallDataWholeOrMerged(t *testing.T) {
	points, r := kit.Cloud(2, 900), rand.New(rand.NewPCG(2, 2))
	for i := range points {
		points[i].Weight = math.Round(r.NormFloat64() * 40)
	}
	points = append(points, points[:50]...) // Rows that repeat count again.
	values := map[string][]float64{}
	for _, p := range points {
		if p.Shade == "dark" && (p.Lon > 10 || p.Lon < -60) {
			values[p.Kind] = append(values[p.Kind], p.Weight)
		}
	}
	want := new(query.Stats)
	for _, kind := range []string{"ash", "birch", "cedar", "elm"} {
		v, mean := slices.Sorted(slices.Values(values[kind])), 0.0
		for _, value := range v {
			mean += value / float64(len(v))
		}
		at := func(share float64) float64 {
			h := share * float64(len(v)-1)
			return v[int(h)] + (h-math.Floor(h))*(v[int(math.Ceil(h))]-v[int(h)])
		}
		want.Groups = append(want.Groups, query.Summary{Value: kind, Count: float64(len(v)), Mean: mean, Min: at(0), Q1: at(0.25), Median: at(0.5), Q3: at(0.75), Max: at(1)})
	}
	q := query.StatsQuery{By: "kind", Filter: query.Filter{"shade": {"dark"}}, Box: &dtile.Box{West: 10, South: -90, East: -60, North: 90}}
	for _, path := range []string{measured(t, points), merged(t, measured(t, points[400:]), measured(t, points[:400]))} {
		if diff := cmp.Diff(want, summaries(t, path, q), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestLargeDataIsSampledEvenlyAcrossAMerge(t *testing.T) {
	t.Parallel()
	points := kit.Cloud(3, 320_000)
	for i := range points {
		points[i].Weight, points[i].Kind = float64(i)/float64(len(points)), "ash"
	}
	stats := summaries(t, merged(t, measured(t, points[:290_000]), measured(t, points[290_000:])), query.StatsQuery{})
	want := &query.Stats{Sampled: true, Groups: []query.Summary{{Value: "ash", Count: 320_000, Mean: 0.5, Q1: 0.25, Median: 0.5, Q3: 0.75, Max: 1}}}
	if diff := cmp.Diff(want, stats, cmpopts.EquateApprox(0.01, 0.001)); diff != "" {
		t.Error(diff)
	}
	if got := stats.Groups[0]; got.Count != 320_000 || math.Abs(got.Mean-319_999.0/640_000) > 1e-12 {
		t.Errorf("the count and the mean are estimates: %+v", got)
	}
}

func TestAGroupThatTheSampleMissesKeepsItsMean(t *testing.T) {
	t.Parallel()
	const rare = 100
	points := kit.Cloud(3, 320_000)
	want := map[string]float64{"ash": 1}
	for i := range points {
		points[i].Weight, points[i].Kind = 1, "ash"
		if i < rare {
			points[i].Weight, points[i].Kind = float64(i+2), fmt.Sprint("rare ", i)
			want[points[i].Kind] = points[i].Weight
		}
	}
	stats := summaries(t, measured(t, points), query.StatsQuery{})
	got := map[string]float64{}
	for _, group := range stats.Groups {
		got[group.Value] = group.Mean
	}
	for _, group := range stats.Unsampled {
		got[group.Value] += group.Mean * group.Count // Each has one row, and is in one list only.
	}
	if diff := cmp.Diff(want, got); diff != "" || len(stats.Unsampled) == 0 {
		t.Errorf("%d groups are unsampled: %s", len(stats.Unsampled), diff)
	}
}

func TestStatisticsNeedAMeasure(t *testing.T) {
	_, err := query.Summarize(t.Context(), kit.Dataset(t, kit.Cloud(1, 9), 8), query.StatsQuery{})
	kit.Fails(t, err, "no measures", "--measure")
	_, err = query.Summarize(t.Context(), kit.Open(t, measured(t, kit.Cloud(1, 9))), query.StatsQuery{Measure: "wieght"})
	kit.Fails(t, err, `"wieght"`, "weight")
}

func TestATextureShowsTheSecondAttribute(t *testing.T) {
	dark, light := kit.At(0, 20, 20, "ash"), kit.At(0, 60, 20, "ash")
	dark.Shade = "dark"
	data := kit.Dataset(t, []kit.Point{dark, light}, 4)
	// change adds up the differences from each pixel of a bin to another a step away.
	change := func(pattern string, left int, step image.Point) (sum float64) {
		layer := kit.Layer(t, data, fmt.Sprintf(`{"rebin": {"type": "square", "size": 40}, "compose": {"mix": "max", "texture": {"by": "shade", "pattern": %q}}}`, pattern))
		picture := kit.Render(t, layer, 0, image.Rect(left, 0, left+40, 40), 1)
		for i := range 30 * 30 {
			x, y := i%30, i/30
			sum += math.Abs(float64(picture.NRGBAAt(x, y).B) - float64(picture.NRGBAAt(x+step.X, y+step.Y).B))
		}
		return sum
	}
	across, down := image.Pt(1, 0), image.Pt(0, 1)
	if change("lines", 0, across) != 0 || change("lines", 0, down) == 0 || change("lines", 40, down) != 0 || change("lines", 40, across) == 0 {
		t.Error("the first value's lines are not level, or the last value's not upright")
	}
	if first, last := change("dots", 0, across), change("dots", 40, across); first == 0 || last < 5*first {
		t.Errorf("the dots have contrasts of %v and %v", first, last)
	}
}
