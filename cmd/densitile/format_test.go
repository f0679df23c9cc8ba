package main

import (
	"encoding/json"
	"math"
	"os"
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
