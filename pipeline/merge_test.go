package pipeline_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func buildFile(t *testing.T, text string, o options) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "part.dtile")
	_, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "in.csv", text)}, o)
	kit.Check(t, err)
	return path
}

func TestWholeSpilledAndMergedAreTheSameDataset(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(7, 7))
	const header = "x,y,kind,day,n,v\n"
	parts := make([]string, 3)
	for i := range parts { // Each has kinds and months of its own, and the last has fractions.
		var text strings.Builder
		for range 110_000 {
			fmt.Fprintf(&text, "%.4f,%.4f,%c,2024-%02d-01,%v,%d\n", r.NormFloat64(), r.NormFloat64(), 'a'+i+r.IntN(2), 12-4*i-r.IntN(2), 1+float64(i/2*r.IntN(3))/4, r.IntN(100))
		}
		parts[i] = text.String()
	}
	o := options{Classes: []string{"kind", "day:month"}, Weight: "n", Measures: []string{"v"}}
	whole := kit.Open(t, buildFile(t, header+strings.Join(parts, ""), o))
	wholeSample, err := whole.Sample()
	kit.Check(t, err)
	same := func(name, path string) {
		data := kit.Open(t, path)
		data.Meta().Attributes[0].ColorOrder = nil // It follows the order of the parts.
		data.Meta().Parts = nil
		if sample, err := data.Sample(); err != nil || !reflect.DeepEqual(data.Meta(), whole.Meta()) || !reflect.DeepEqual(sample, wholeSample) || sample.Complete() {
			t.Errorf("%s: the id is %s, want %s; %v", name, data.Meta().ID, whole.Meta().ID, err)
		}
	}

	files := []string{buildFile(t, header+parts[0], o), buildFile(t, header+parts[1], o), buildFile(t, header+parts[2], o)}
	o.Memory, o.TempDir = 1, t.TempDir()
	same("spilled", buildFile(t, header+strings.Join(parts, ""), o))
	if left, _ := os.ReadDir(o.TempDir); len(left) > 0 {
		t.Errorf("spilling left %v", left)
	}
	merged := filepath.Join(t.TempDir(), "merged.dtile")
	err = pipeline.Merge(t.Context(), merged, []string{files[2], files[0], files[1]}, pipeline.MergeOptions{})
	kit.Check(t, err)
	same("merged", merged)
	for _, file := range files[1:] {
		err = pipeline.Merge(t.Context(), files[0], []string{files[0], file}, pipeline.MergeOptions{})
		kit.Check(t, err)
	}
	same("appended", files[0])
}

func TestDatasetsThatDifferAreRefusedWithTheFlags(t *testing.T) {
	const first, second = "x,y,a,n\n1,2,p,1\n3,4,p,5\n", "x,y,a,n\n1,2,q,7\n5,6,q,9\n"
	for want, pair := range map[string][2]options{
		"build it with --max-zoom 9":                   {{MaxZoom: new(9)}, {}},
		"one is a map and the other a plane":           {{}, {CRS: "plane"}},
		"--extent 0.92,1.92,5.08,6.08":                 {{CRS: "plane"}, {CRS: "plane"}},
		"build it with --class a --class n":            {{Classes: []string{"a", "n"}}, {Classes: []string{"n", "a"}}},
		"n:breaks=9; build it with --class n:breaks=5": {{Classes: []string{"n:quantiles=2"}}, {Classes: []string{"n:quantiles=2"}}},
		"use select.top":                               {{Classes: []string{"a:top=1"}}, {Classes: []string{"a:top=1"}}},
		"build it with --measure n":                    {{Measures: []string{"n"}, Classes: []string{"a"}}, {Classes: []string{"a"}}},
	} {
		output := kit.File(t, "out.dtile", "yesterday's")
		err := pipeline.Merge(t.Context(), output, []string{buildFile(t, first, pair[0]), buildFile(t, second, pair[1])}, pipeline.MergeOptions{})
		kit.Fails(t, err, want)
		assertUntouched(t, output, "yesterday's")
	}
}

func TestAMergeOfTooManySetsNamesTheLimit(t *testing.T) {
	var files []string
	for _, prefix := range []string{"a", "b"} {
		var text strings.Builder
		for i := range 33_000 {
			fmt.Fprintf(&text, "1,2,%s%d\n", prefix, i)
		}
		files = append(files, buildFile(t, "x,y,class\n"+text.String(), options{}))
	}
	kit.Fails(t, pipeline.Merge(t.Context(), files[0], files, pipeline.MergeOptions{}), "66000 combinations of values, over the limit")
}

func TestPixelsAreTakenAsTheyAre(t *testing.T) {
	want := kit.Dataset(t, []kit.Point{kit.At(3, 2047, 0, "ash").Times(2), kit.At(3, 5, 9, "elm")}, 3).Meta().ID
	report := mustBuild(t, "x,y,kind,shade,count\n2047,0,ash,light,2\n5,9,elm,light,1\n2048,0,elm,light,1\n0.5,0,elm,light,1\n", options{Pixels: true, MaxZoom: new(3)})
	if report.ID != want || report.Skipped[0].Rows != 2 || report.Meta.Grid != (dtile.Grid{MaxZoom: 3}) {
		t.Errorf("got %+v", report)
	}
}
