package e2e

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// hasLeaves reads the length of the leaf directories from an archive's header.
func hasLeaves(t *testing.T, path string) bool {
	t.Helper()
	archive, err := os.ReadFile(path)
	check(t, err)
	return [8]byte(archive[48:]) != [8]byte{}
}

func TestGoPMTilesAcceptsArchives(t *testing.T) {
	dir := t.TempDir()
	points := run(t, binary, "gen", "--rows", "2000")
	dataset := buildCSV(t, dir, "points", points)
	for name, c := range map[string]struct {
		style  string
		zoom   int
		leaves bool
	}{
		"leaf directories":        {"default", 14, true},
		"runs of identical tiles": {write(t, dir, "paper.json", `{"background": "white"}`), 5, false},
	} {
		t.Run(name, func(t *testing.T) {
			archive := filepath.Join(t.TempDir(), "points.pmtiles")
			run(t, binary, "export", dataset, "--style", c.style, "--max-zoom", fmt.Sprint(c.zoom), "-o", archive)
			if got := hasLeaves(t, archive); got != c.leaves {
				t.Errorf("has leaf directories: %v", got)
			}
			// It prints some faults without failing.
			out, err := exec.Command("go", "tool", "go-pmtiles", "verify", archive).CombinedOutput()
			if err != nil || strings.Contains(strings.ToLower(string(out)), "invalid") {
				t.Fatalf("%v\n%s", err, out)
			}
			for _, row := range strings.Split(points, "\n")[1:4] {
				var lon, lat float64
				_, err := fmt.Sscanf(row, "%f,%f", &lon, &lat)
				check(t, err)
				x, y := metres(lon, lat)
				tile := func(m float64) string { return fmt.Sprint(int(math.Ldexp(1+m/halfEquator, c.zoom-1))) }
				zxy := []string{fmt.Sprint(c.zoom), tile(x), tile(-y)}
				got := run(t, "go", append([]string{"tool", "go-pmtiles", "tile", archive}, zxy...)...)
				if got != run(t, binary, "tile", dataset, strings.Join(zxy, "/"), "--style", c.style, "-o", "-") {
					t.Errorf("go-pmtiles reads other bytes for %v", zxy)
				}
			}
		})
	}
}
