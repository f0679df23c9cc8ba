package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAGeoTIFFHintsAtABoxOnlyWhereThatGainsZooms(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.tif")
	export := func(args ...string) string {
		t.Helper()
		_, log, status := densitile(t, append([]string{"export", "-o", path}, args...)...)
		if status != 0 || !strings.Contains(log, "Wrote "+path) {
			t.Fatalf("exit %d:\n%s", status, log)
		}
		return log
	}
	hint := regexp.MustCompile(`Hint: .* --bbox (\S+), which would get zoom (\d+)`)
	town := func(west float64) (points []kit.Point) {
		for i := range 1000 {
			lon := west + float64(i%40)/100
			if lon > 180 {
				lon -= 360
			}
			points = append(points, kit.Point{Lon: lon, Lat: 40 + float64(i/40)/100, Kind: "ash", Shade: "dark", Weight: 1})
		}
		return points
	}

	if log := export(kit.Build(t, town(-74), 12)); hint.MatchString(log) {
		t.Errorf("a town alone has a hint:\n%s", log)
	}
	for name, points := range map[string][]kit.Point{
		"a stray":          append(town(-74), kit.At(0, 128, 128, "ash")),
		"the antimeridian": town(179.805),
	} {
		data := kit.Build(t, points, 12)
		found := hint.FindStringSubmatch(export(data))
		if found == nil {
			t.Fatalf("%s has no hint", name)
		}
		log := export(data, "--bbox", found[1])
		_, covered, _ := strings.Cut(log, "the box is ")
		covered, _, _ = strings.Cut(covered, "\n")
		counts := succeed(t, "counts", data, "--bbox", covered)
		if !strings.Contains(log, "Exporting zoom "+found[2]) || !strings.Contains(counts, ",1000\n") {
			t.Errorf("with %s, following %q gives:\n%s%s", name, found[0], log, counts)
		}
	}
}
