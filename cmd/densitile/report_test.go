package main

import (
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestABuildReportsItsTimeAndSuggestsARangeThatWorks(t *testing.T) {
	rows := kit.File(t, "trips.csv", "lon,lat,t,the fare,n\n1,2,2023-03-10 08:15,-2,1\n1,2,2023-05-03 17:40,4.5,2\n1,2,,,4\n")
	output := filepath.Join(t.TempDir(), "trips.dtile")
	for flag, want := range map[string]struct{ span, example string }{
		"t":       {"t by the hour, 2023-03-10T08/2023-05-03T17", "2023-05"},
		"t:day":   {"t by the day, 2023-03-10/2023-05-03", "2023-05"},
		"t:week":  {"t by the week, 2023-03-06/2023-05-07", "2023-05-01/2023-05-07"},
		"t:month": {"t by the month, 2023-03/2023-05", "2023-05"},
	} {
		_, log, _ := densitile(t, "build", rows, "--time", flag, "--measure", "the fare", "--weight", "n", "-o", output)
		for _, part := range []string{
			want.span, "Means and sums of: the fare", "Weight: n, 7 in all", "no time for 1 of the rows",
			"--value 'mean:the fare' --time " + want.example + " ",
		} {
			if !strings.Contains(log, part) {
				t.Errorf("--time %s: no %q in:\n%s", flag, part, log)
			}
		}
		if info := succeed(t, "info", output); !strings.Contains(info, want.span) || !strings.Contains(info, "weight       n") {
			t.Errorf("--time %s: info is:\n%s", flag, info)
		}
		if counts := succeed(t, "counts", output, "--time", want.example); !strings.HasSuffix(counts, "2\n") {
			t.Errorf("--time %s: the example counts %s", flag, counts)
		}
	}
}

func TestLengthsAreRoundedForPeople(t *testing.T) {
	const lines = "geometry,kind\n" + `"LINESTRING(0 0, 10 0)",long` + "\n" + `"LINESTRING(0 0, 0.01 0)",short`
	output := filepath.Join(t.TempDir(), "lines.dtile")
	input := kit.File(t, "lines.csv", lines)
	_, built, _ := densitile(t, "build", input, "--class", "kind", "--max-zoom", "2", "-o", output)
	_, merged, _ := densitile(t, "merge", output, "-o", output)
	// A degree of the equator is 111.31949 km.
	for _, part := range []string{"long (1,113), short (1.113)", "Lines: 1,114 km in all", "a total of 1,114 km"} {
		if !strings.Contains(built+merged, part) {
			t.Errorf("no %q in:\n%s%s", part, built, merged)
		}
	}
}
