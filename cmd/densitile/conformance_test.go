package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestRegionCountsAreThoseOfOtherSoftware(t *testing.T) {
	rows := func(text string) [][]string {
		records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		kit.Check(t, err)
		slices.SortFunc(records[1:], slices.Compare)
		return records
	}
	for _, c := range []struct{ points, class, regions, answer string }{
		{"places.csv.gz", "kind", "countries-50m.json#countries", "places-by-country.csv"},
		{"zipcodes.csv", "state", "counties-10m.json#counties", "zipcodes-by-county.csv"},
	} {
		data := filepath.Join(t.TempDir(), "points.dtile")
		succeed(t, "build", kit.Conformance(t, "data/geo/"+c.points), "--class", c.class, "-o", data)
		got := succeed(t, "counts", data, "--regions", kit.Conformance(t, "data/geo/"+c.regions))
		want, err := os.ReadFile(kit.Conformance(t, "conformance/regions/"+c.answer))
		kit.Check(t, err)
		if diff := cmp.Diff(rows(string(want)), rows(got)); diff != "" {
			t.Errorf("%s:\n%s", c.answer, diff)
		}
	}
}
