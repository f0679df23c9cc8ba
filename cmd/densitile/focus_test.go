package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// buildText builds some CSV, and returns the dataset's path and what the build said.
func buildText(t *testing.T, text string, flags ...string) (path, log string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "points.dtile")
	_, log, status := densitile(t, append([]string{"build", kit.File(t, "points.csv", text), "-o", path}, flags...)...)
	if status != 0 {
		t.Fatalf("the build with %s failed:\n%s", flags, log)
	}
	return path, log
}

// town returns 200 rows of x, y and class that fill a square unevenly.
func town(west, south, side float64) string {
	var text strings.Builder
	for i := range 200 {
		fmt.Fprintf(&text, "%v,%v,home\n", west+side*float64(i*i%211)/211, south+side*float64(i)/199)
	}
	return text.String()
}

func TestRowsAtTheOriginAreCountedAndLeftOutOfView(t *testing.T) {
	rows := "lon,lat,class\n" + town(-58.5, -34.7, 0.2)
	clean, _ := buildText(t, rows)
	data, log := buildText(t, rows+strings.Repeat("0,0,lost\n", 7))
	if !strings.Contains(log, "7 rows lie at 0,0") {
		t.Errorf("the build said:\n%s", log)
	}

	var info struct{ Bounds, Focus [4]float64 }
	kit.Check(t, json.Unmarshal([]byte(succeed(t, "info", "--json", data)), &info))
	if info.Bounds[2] < 0 || info.Focus[2] > -58.29 || info.Focus[3] > -34.49 {
		t.Errorf("got %+v", info)
	}
	for want, args := range map[string][]string{
		"7 of a total of 207": {data},
		"7 of a total of 7":   {data, "--filter", "class:lost"},
		"":                    {data, "--filter", "class:home"},
		" ":                   {clean},
		"  ":                  {data, "--bbox=-59,-35,-58,-34"},
	} {
		want = strings.TrimSpace(want)
		_, log, _ := densitile(t, append([]string{"render", "-o", "-"}, args...)...)
		if !strings.Contains(log, want) || want == "" && log != "" {
			t.Errorf("render %s said %q, want %q", args[1:], log, want)
		}
	}
}

func TestTheOriginIsHintedAtOnlyWhereItIsAStray(t *testing.T) {
	if _, log := buildText(t, "lon,lat,class\n0,0,buoy\n"+town(-5, -5, 10)); strings.Contains(log, "at 0,0") {
		t.Errorf("amid the points:\n%s", log)
	}
	_, log := buildText(t, "x,y,class\n0,0,lost\n0,0,lost\n"+town(520e3, 170e3, 9e3), "--crs", "27700")
	if !strings.Contains(log, "2 rows lie at 0,0") {
		t.Errorf("in a national grid:\n%s", log)
	}
}

func TestAnExportOpensOnAnOccupiedPlace(t *testing.T) {
	data, _ := buildText(t, "lon,lat,class\n-58,-34,a\n18,-20,a\n151,-40,a\n")
	for box, want := range map[string]string{"-180,-85,180,85": "[-58 -34]|[18 -20]", "60,-60,170,0": "[151 -40]"} {
		dir := filepath.Join(t.TempDir(), "tiles")
		succeed(t, "export", data, "-o", dir, "--max-zoom", "1", "--bbox="+box)
		text, err := os.ReadFile(filepath.Join(dir, "tiles.json"))
		kit.Check(t, err)
		var document struct{ Center []float64 }
		kit.Check(t, json.Unmarshal(text, &document))
		if got := fmt.Sprintf("%.0f", document.Center[:2]); !strings.Contains(want, got) {
			t.Errorf("within %s the centre is %s, want %s", box, got, want)
		}
	}
}
