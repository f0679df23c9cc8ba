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

func TestPicturesAreThoseOfThePapersImplementation(t *testing.T) {
	data := filepath.Join(t.TempDir(), "mn.dtile")
	succeed(t, "build", kit.Conformance(t, "data/density-maps/mn_data.json"), "-o", data)
	references, _ := filepath.Glob(kit.Conformance(t, "conformance/reference/*.json"))
	if len(references) != 13 {
		t.Fatalf("there are %d references", len(references))
	}
	for _, style := range references {
		want, err := os.ReadFile(strings.TrimSuffix(style, "json") + "png")
		kit.Check(t, err)
		for _, command := range [][]string{{"tile", data, "0/0/0"}, {"render"}} {
			if n := differingPixels(t, []byte(succeed(t, append(command, "--style", style, "-o", "-")...)), want, 2); n > 0 {
				t.Errorf("%s %s: %d pixels differ", command[0], filepath.Base(style), n)
			}
		}
	}
}

func TestTheCensusBuffersKeepTheirTotal(t *testing.T) {
	data := filepath.Join(t.TempDir(), "census.dtile")
	succeed(t, "build", kit.Conformance(t, "data/density-maps/census.snappy_data.json"), "-o", data)
	if got := succeed(t, "counts", data); got != "race,count\na,13914371\nb,37643995\nh,50317503\no,8746248\nw,196052887\n" {
		t.Errorf("got:\n%s", got)
	}
}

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
