package pipeline_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// storedSum returns the exact sum of a measure over a whole dataset.
func storedSum(t *testing.T, data *dtile.File, name string) *big.Rat {
	t.Helper()
	measure, err := data.Meta().SumIndex(name)
	kit.Check(t, err)
	var total cell.Sum
	kit.Check(t, data.Measure(measure).Walk(func(root dtile.Node) bool {
		for _, sum := range root.Totals().Sums {
			total.Add(sum)
		}
		return false
	}, nil))
	return exact(data.Meta().SumText(measure, total.Total))
}

func exact(text string) *big.Rat {
	n, _ := new(big.Rat).SetString(text)
	return n
}

func mergeFiles(t *testing.T, files ...string) (data *dtile.File, said string) {
	t.Helper()
	merged := filepath.Join(t.TempDir(), "merged.dtile")
	kit.Check(t, pipeline.Merge(t.Context(), merged, files, pipeline.MergeOptions{Notify: func(s string) { said += s }}))
	return kit.Open(t, merged), said
}

func TestSumsAreExactInAnyOrderAndDailyPartsMergeIntoTheWhole(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(8, 8))
	const header = "x,y,kind,when,n,small,large\n"
	o := options{Classes: []string{"kind"}, Weight: "n", Measures: []string{"small", "large"}, Time: "when", MaxZoom: new(6)}
	want := map[string]*big.Rat{"small": new(big.Rat), "large": new(big.Rat)}
	var all, files []string
	for day := range 6 { // Each has more decimal places than the last. The first has no clock, and the last has fractions.
		var rows []string
		for range 2000 {
			when := fmt.Sprintf("2024-%02d-09 %02d:%02d", 1+day, min(day, 1)*r.IntN(24), min(day, 1)*r.IntN(60))
			weight := fmt.Sprint(1 + float64(day/5*r.IntN(8))/8 + float64(r.IntN(1000)))
			values := map[string]string{"small": fmt.Sprintf("%.*f", 2*day, r.NormFloat64()), "large": fmt.Sprint(r.Int64N(1 << 53))}
			if r.IntN(10) == 0 {
				when, values["small"] = "", ""
			}
			for name, value := range values {
				if value != "" {
					want[name].Add(want[name], new(big.Rat).Mul(exact(value), exact(weight)))
				}
			}
			rows = append(rows, fmt.Sprintf("%.1f,%.1f,%c,%s,%s,%s,%s\n",
				r.NormFloat64(), r.NormFloat64(), 'a'+day+r.IntN(2), when, weight, values["small"], values["large"]))
		}
		all = append(all, rows...)
		files = append(files, buildFile(t, header+strings.Join(rows, ""), o))
	}

	whole := kit.Open(t, buildFile(t, header+strings.Join(all, ""), o))
	kit.Check(t, whole.Verify())
	for name, sum := range want {
		if got := storedSum(t, whole, name); got.Cmp(sum) != 0 {
			t.Errorf("%s adds up to %s, want %s", name, got.FloatString(20), sum.FloatString(20))
		}
	}
	r.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	o.Memory = 1
	if id := kit.Open(t, buildFile(t, header+strings.Join(all, ""), o)).Meta().ID; id != whole.Meta().ID {
		t.Error("the id depends on the order of the rows")
	}
	slices.Reverse(files)
	merged, said := mergeFiles(t, files...)
	if merged.Meta().ID != whole.Meta().ID || *merged.Meta().Time != *whole.Meta().Time {
		t.Errorf("merged, the time is %+v, and whole %+v; or the ids differ", merged.Meta().Time, whole.Meta().Time)
	}
	if !strings.Contains(said, "kept by the hour") {
		t.Errorf("the merge does not say that minutes are lost: %q", said)
	}
}

func TestTheNoiseOfBinaryFractionsIsNotAddedUp(t *testing.T) {
	data := kit.Open(t, buildFile(t, "x,y,v\n1,2,0.30000000000000004\n1,2,12.339999999999998\n3,4,-1e-3\n", options{Measures: []string{"v"}}))
	if got := storedSum(t, data, "v"); got.Cmp(exact("12.639")) != 0 || data.Meta().Sums[0].Decimals != 3 {
		t.Errorf("got %s in %+v", got.FloatString(20), data.Meta().Sums)
	}
}

func TestAMeasureThatCannotBeAddedUpIsBuiltWithAHint(t *testing.T) {
	const rows = "x,y,nodata,v,tiny\n1,2,-3.4e38,5,1e-14\n3,4,1.5,6,2e-20\n"
	for want, o := range map[string]options{
		"nodata has values too large":              {Measures: []string{"nodata", "v"}},
		"tiny is added up to 15":                   {Measures: []string{"tiny", "v"}},
		"and not their measures, so v has no mean": {Measures: []string{"v"}, Binning: "random"},
	} {
		path := filepath.Join(t.TempDir(), "out.dtile")
		report, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "in.csv", rows)}, o)
		kit.Check(t, err)
		if hints := strings.Join(report.Hints, "\n"); !strings.Contains(hints, want) {
			t.Errorf("got %q, want %q", hints, want)
		}
		data := kit.Open(t, path)
		kit.Check(t, data.Verify())
		if o.Binning == "" && storedSum(t, data, "v").Cmp(exact("11")) != 0 {
			t.Errorf("beside %s, v does not add up", o.Measures[0])
		}
	}
}

func TestSpreadRowsKeepTheirTimes(t *testing.T) {
	for _, binning := range []string{"random", "area"} {
		const rows = "x,y,when,n\n1,2,2020-01-05,30\n1,2,2021-03-01,7\n3,4,2020-02-01,5\n3,4,,1\n"
		data := kit.Open(t, buildFile(t, rows, options{Time: "when:month", Weight: "n", Binning: binning, Resolution: &[2]float64{1, 1}}))
		year, err := data.Meta().ParseTime("2020")
		kit.Check(t, err)
		during, err := data.During(year)
		kit.Check(t, err)
		if got := data.Meta().Amount(during.Meta().Totals[0]); got != 35 {
			t.Errorf("%s: 2020 has %v", binning, got)
		}
	}
}

func TestDatasetsWhoseTimesDifferAreRefusedWithTheFlag(t *testing.T) {
	const rows = "x,y,kind,when\n1,2,a,2020-01-05 10:00\n"
	for want, times := range map[string][2]string{
		"build it with --time when":      {"when", ""},
		"build both with --time when":    {"", "when"},
		"build all with --time when:day": {"when:day", "when:month"},
	} {
		files := []string{buildFile(t, rows, options{Classes: []string{"kind"}, Time: times[0]}), buildFile(t, rows, options{Classes: []string{"kind"}, Time: times[1]})}
		kit.Fails(t, pipeline.Merge(t.Context(), files[0], files, pipeline.MergeOptions{}), want)
	}
}
