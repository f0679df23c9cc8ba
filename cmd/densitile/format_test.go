package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// Every release must pass this, with the files as they are. The expected
// numbers were added up from the rows by another program.
func TestAFileOfFormat1OpensWhole(t *testing.T) {
	const dir, file = "../../testdata/format1/", "../../testdata/format1/trees.dtile"
	succeed(t, "verify", file)
	if info := succeed(t, "info", "--json", file); !strings.Contains(info, "528c18f1415ac355e51ea8072c26c876") || !strings.Contains(info, "Made-up trees") {
		t.Errorf("the id or the credit is lost: %s", info)
	}
	for name, box := range map[string]string{"counts.csv": "-180,-90,180,90", "counts-east.csv": "2.30019,0,100,80"} {
		want, err := os.ReadFile(dir + name)
		kit.Check(t, err)
		_, got, _ := strings.Cut(succeed(t, "counts", file, "--bbox", box), "\n")
		if !slices.Equal(slices.Sorted(strings.Lines(got)), slices.Sorted(strings.Lines(string(want)))) {
			t.Errorf("got, unlike %s:\n%s", name, got)
		}
	}

	var stats struct {
		Groups []struct{ Count, Mean float64 }
	}
	kit.Check(t, json.Unmarshal([]byte(fetch(t, start(t, "serve", file)+"datasets/trees/stats?by=site&filter=site:park")), &stats))
	if len(stats.Groups) != 1 || stats.Groups[0].Count != 4555.5 || math.Abs(stats.Groups[0].Mean-14.344363955658) > 1e-9 {
		t.Errorf("the heights in parks are %+v", stats)
	}
}

func TestAFileOfFormat1MergesWithANewOneAndKeepsItsColours(t *testing.T) {
	const old = "../../testdata/format1/trees.dtile"
	const rows = "lon,lat,kind,site,age,height,n\n2.3,48.8,007,park,7,3,9000\n2.4,48.9,yew,park,70,5,8000\n"
	dir := t.TempDir()
	added, merged := filepath.Join(dir, "added.dtile"), filepath.Join(dir, "merged.dtile")
	succeed(t, "build", kit.File(t, "added.csv", rows), "-o", added, "--weight", "n", "--measure", "height",
		"--class", "kind", "--class", "site", "--class", "age:breaks=50")
	succeed(t, "merge", old, added, "-o", merged)
	succeed(t, "verify", merged)

	meta := kit.Open(t, merged).Meta()
	if order := strings.Join(meta.ColorOrder(0), " "); meta.Format != 2 || order != "ash élm (missing) 007 yew" {
		t.Errorf("format %d, with colours in the order %s", meta.Format, order)
	}
	if counts := succeed(t, "counts", merged, "--by", "site"); !strings.Contains(counts, "park,22603\n") {
		t.Errorf("5,603 and 17,000 in parks make:\n%s", counts)
	}
}

// As above. The file has small pages, so that it has several segments, summaries and snapshots.
func TestAFileOfFormat2OpensWhole(t *testing.T) {
	const dir, file = "../../testdata/format2/", "../../testdata/format2/trips.dtile"
	succeed(t, "verify", file)
	if id := kit.Open(t, file).Meta().ID; id != "5f5d1657f29773103c6a7d8caf81a3fa" {
		t.Errorf("the id is %s", id)
	}
	for name, flags := range map[string][]string{"all.csv": nil, "spring.csv": {"--time", "2023-03-10/2023-06-02"}} {
		want, err := os.ReadFile(dir + name)
		kit.Check(t, err)
		table := succeed(t, append([]string{"counts", file, "--by", "kind", "--value", "sum:fare"}, flags...)...)
		if _, got, _ := strings.Cut(table, "\n"); got != string(want) {
			t.Errorf("got, unlike %s:\n%s", name, got)
		}
	}
}

func TestAMeasureThatHasOnlyASampleMergesWithAHint(t *testing.T) {
	const old = "../../testdata/format2/sampled.dtile"
	succeed(t, "verify", old)
	added, _ := buildText(t, "lon,lat,kind,fare,n\n2.3,48.8,cab,7,3\n",
		"--class", "kind", "--measure", "fare", "--weight", "n", "--max-zoom", "8")
	merged := filepath.Join(t.TempDir(), "merged.dtile")
	if _, log, status := densitile(t, "merge", added, old, "-o", merged); status != 0 || !strings.Contains(log, "sampled.dtile has no sums of fare, so the result has no means") {
		t.Errorf("status %d: %s", status, log)
	}
	if counts := succeed(t, "counts", merged); counts != "kind,count\nbike,118.5\ncab,122\nvan,118.5\n" {
		t.Errorf("got\n%s", counts)
	}
	if _, log, status := densitile(t, "counts", merged, "--value", "mean:fare"); status == 0 || !strings.Contains(log, "--measure fare") {
		t.Errorf("status %d: %s", status, log)
	}
}

func TestARangeOutsideTheDataGetsAHint(t *testing.T) {
	const file = "../../testdata/format2/trips.dtile"
	for _, args := range [][]string{{"counts", file}, {"render", file, "-o", filepath.Join(t.TempDir(), "o.png")}} {
		if _, log, status := densitile(t, append(args, "--time", "2024")...); status != 0 || !strings.Contains(log, "no row is in 2024; the dataset spans 2023-01-01/2023-12-31") {
			t.Errorf("%s: status %d: %s", args[0], status, log)
		}
	}
}
