package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAQuoteIsTextWhereTheLinesAlreadyHaveTheHeadersFields(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want map[string]float64
	}{
		"two strays that pair up": {
			"note|lat|lon|class\n\"pond|1|1|a\nditch|2|2|a\ndepth 6\"|3|3|b\nwood|4|4|b\n",
			map[string]float64{"a": 2, "b": 2},
		},
		"one that never closes": {"note|lat|lon|class\nwood|4|4|b\n\"pond|1|1|a\n", map[string]float64{"a": 1, "b": 1}},
		"two that both open":    {"note|lat|lon|class\n\"pond|1|1|a\n\"wood|4|4|b\n", map[string]float64{"a": 1, "b": 1}},
		"in the last column": {
			"lat|lon|class\n1|1|\"a\n2|2|b\n3|3|c\"\n",
			map[string]float64{`"a`: 1, "b": 1, `c"`: 1},
		},
		"a true line break": {"lat|lon|class\n1|1|\"a\nb\"\n2|2|c\n", map[string]float64{"a\nb": 1, "c": 1}},
	} {
		for _, delimiter := range []string{"\t", ",", ";"} {
			t.Run(name+delimiter, func(t *testing.T) {
				file := kit.File(t, "in.txt", strings.ReplaceAll(c.text, "|", delimiter))
				kit.MustBuild(t, options{Strict: true}, file).HasCounts(t, c.want)
			})
		}
	}

	address := kit.File(t, "in.csv", "lat,lon,class\n1,1,\"Mill Lane\nFlat 2, Leeds, UK\"\n")
	kit.MustBuild(t, options{Strict: true}, address).HasCounts(t, map[string]float64{"Mill Lane\nFlat 2, Leeds, UK": 1})

	oneLine := kit.File(t, "in.tsv", "note\tlat\tlon\tdepth\tclass\n\"pond\t1\t1\t6\"\ta\n")
	kit.MustBuild(t, options{Strict: true}, oneLine).HasCounts(t, map[string]float64{"a": 1})

	_, err := kit.TryBuild(t, options{}, kit.File(t, "cut.csv", "lat,lon,class\n1,1,\"a\"\n2,2,\"Mill La"))
	kit.Fails(t, err, "line 3", "never closes")
}

func TestStrayQuotesAreTextInEveryChunk(t *testing.T) {
	var text strings.Builder
	text.WriteString("note\tlat\tlon\tclass\n")
	notes := []string{`"pond`, "wood", `6"`, `"two` + "\n" + `lines"`, "a longer note", `"`, "ditch"}
	const rows = 150_000
	for i := range rows {
		fmt.Fprintf(&text, "%s\t%d.5\t2.5\ta\n", notes[i%len(notes)], i%80)
	}
	built := kit.MustBuild(t, options{Strict: true}, kit.File(t, "in.tsv", text.String()))
	built.HasCounts(t, map[string]float64{"a": rows})
}

func TestTheFirstLineIsJudgedByTheRowsBelowIt(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		options options
		rows    int64
		hint    string
	}{
		"pandas with an index":   {",0,1,label\n0,1.5,-2.25,T\n1,3.5,4.25,B\n", options{X: "2", Y: "3"}, 2, ""},
		"pandas with no index":   {"0,1\n1.5,-2.25\n3.5,4.25\n", options{X: "0", Y: "1"}, 2, "--no-header"},
		"whole numbers from 0":   {"0,1\n5,6\n7,8\n", options{X: "1", Y: "2"}, 3, ""},
		"numbers like years":     {"oak,19.5,20.1\nelm,19.6,20.2\n", options{X: "2", Y: "3"}, 2, ""},
		"years as the position":  {"oak,1950,2010\nelm,1960,2020\n", options{X: "2", Y: "3", CRS: "plane"}, 2, ""},
		"years as a header":      {"tree,2019,2020\nelm,16,20\n", options{X: "2", Y: "3"}, 1, ""},
		"names, then numbers":    {"a,b,10,20\n1.5,2.5,3,4\n", options{X: "1", Y: "2"}, 1, ""},
		"a geometry":             {"POINT(1 2);a\nPOINT(3 4);b\n", options{Geometry: "1"}, 2, ""},
		"angles":                 {"a,4°30'E,51°N\nb,5°E,52°N\n", options{X: "2", Y: "3"}, 2, ""},
		"a row with no position": {"oak,a,,\nelm,b,1.5,2.5\n", options{X: "3", Y: "4", Classes: []string{"1"}}, 2, ""},
		"R's row names":          {"\"x\" \"y\"\n\"c1\" 11.5 42\n\"c2\" 13.5 44\n", options{}, 2, ""},
		"the same, unquoted":     {"x y\n1 11.5 42\n2 13.5 44\n", options{}, 2, "one name short"},
		"a last delimiter":       {"x,y\n11,42,\n13,44,\n", options{}, 2, ""},
	} {
		t.Run(name, func(t *testing.T) {
			built := kit.MustBuild(t, c.options, kit.File(t, "in.txt", c.text))
			if built.Rows != c.rows {
				t.Errorf("read %d rows; want %d", built.Rows, c.rows)
			}
			if c.hint == "" {
				built.HasNoHint(t)
			} else {
				built.HasHint(t, c.hint)
			}
		})
	}
}
