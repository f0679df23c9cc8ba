package pipeline_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// tallies builds a dataset from entries such as "oak,north,3": a kind, a site and a count.
func tallies(t *testing.T, entries ...string) string {
	t.Helper()
	text := "lon,lat,kind,site,n\n5,45," + strings.Join(entries, "\n5,45,") + "\n"
	return buildFile(t, text, options{Classes: []string{"kind", "site"}, Weight: "n"})
}

// classKey returns the names of a layer's classes, in order, and the colour of each.
func classKey(t *testing.T, path, style string, filter query.Filter) (names string, colors map[string]string) {
	t.Helper()
	layer, err := kit.Layer(t, kit.Open(t, path), style).With(pipeline.Query{Filter: filter})
	kit.Check(t, err)
	legend, err := layer.Described(0)
	kit.Check(t, err)
	colors = map[string]string{}
	var list []string
	for _, class := range legend.Classes {
		list = append(list, class.Name)
		colors[class.Name] = fmt.Sprint(class.Color)
	}
	return strings.Join(list, " "), colors
}

func assertDistinct(t *testing.T, colors map[string]string) {
	t.Helper()
	owners := map[string]string{}
	for name, color := range colors {
		if owner, taken := owners[color]; taken {
			t.Errorf("%s and %s are both %s", owner, name, color)
		}
		owners[color] = name
	}
}

func assertKept(t *testing.T, before, after map[string]string) {
	t.Helper()
	for name, color := range after {
		if was, known := before[name]; known && was != color {
			t.Errorf("%s went from %s to %s", name, was, color)
		}
	}
}

func numbers(first, n int) string {
	var list []string
	for i := range n {
		list = append(list, fmt.Sprint(first+i))
	}
	return strings.Join(list, " ")
}

func TestNumbersAndDatesKeepTheirOrder(t *testing.T) {
	for _, want := range []string{
		"-10 -2.5 0 9 10 1e3",
		"2023-12-31 2024-01-02 2024-10-01T08:00:00Z",
		"2023-11 2023-12 2024-01 NA (missing)",
		numbers(1995, 13),
		numbers(1, 64),
		numbers(1, 63) + " (missing)",
	} {
		var entries []string
		for i, value := range strings.Fields(want) {
			entries = append(entries, fmt.Sprintf("%s,north,%d", strings.TrimPrefix(value, dtile.Missing), 1+i*7%11))
		}
		path := tallies(t, entries...)
		got, colors := classKey(t, path, "time", nil)
		if got != want {
			t.Errorf("the classes are %s, want %s", got, want)
		}
		delete(colors, "NA")
		assertDistinct(t, colors)

		info, err := query.Describe(kit.Open(t, path))
		kit.Check(t, err)
		sameValue := func(v query.ValueInfo, value string) bool { return v.Value == value }
		if kind := info.Attributes[0]; !kind.Ordered || !slices.EqualFunc(kind.Values, strings.Fields(want), sameValue) {
			t.Errorf("info has %v, want %s", kind, want)
		}
	}
}

func TestOnlyManyNumbersTakeTheSequentialPalette(t *testing.T) {
	for n, want := range map[int][2]string{10: {"#0a6cf8", "#8a89ff"}, 11: {"#e9b812", "#561a80"}, 64: {"#e9b812", "#561a80"}} {
		var entries []string
		for i := range n {
			entries = append(entries, fmt.Sprintf("%d,north,%d", i, 100-i))
		}
		_, colors := classKey(t, tallies(t, entries...), "default", nil)
		if got := [2]string{colors["0"], colors[fmt.Sprint(n-1)]}; got != want {
			t.Errorf("%d numbers go from %s to %s, want %s", n, got[0], got[1], want)
		}
	}
}

func TestMissingIsGreyAndLastUnlessTheStyleIsOlder(t *testing.T) {
	entries := []string{",north,50", "oak,north,2", "NA,north,3"}
	names, colors := classKey(t, tallies(t, entries...), "default", nil)
	if names != "NA oak (missing)" || colors["NA"] != "#0a6cf8" || colors[dtile.Missing] != "#b3b3b3" {
		t.Errorf("got %s in %v", names, colors)
	}
	names, colors = classKey(t, tallies(t, entries...), "{}", nil)
	if names != "(missing) NA oak" || colors[dtile.Missing] != "#1f6fe0" {
		t.Errorf("a style that asks for neither order nor scheme gets %s in %v", names, colors)
	}
	for i := range 12 {
		entries = append(entries, fmt.Sprintf("k%d,north,9", i))
	}
	if names, _ := classKey(t, tallies(t, entries...), "default", nil); !strings.HasSuffix(names, " other (missing)") {
		t.Errorf("among many classes: %s", names)
	}
}

func TestAFilterNamesTheRareValuesThatItLeaves(t *testing.T) {
	entries := []string{"c0,south,1", "c2,south,1", "yew,south,4", "box,south,3", "fir,south,2"}
	for i := range 9 {
		entries = append(entries, fmt.Sprintf("c%d,north,%d", i, 100-5*i))
	}
	for i := range 15 {
		entries = append(entries, fmt.Sprintf("r%d,east,%d", i, 30-i))
	}
	path := tallies(t, entries...)
	_, unfiltered := classKey(t, path, "default", nil)
	_, south := classKey(t, path, "default", query.Filter{"site": {"south"}})
	for want, filter := range map[string]query.Filter{
		"c0 c2 yew box fir":                {"site": {"south"}},
		"c2 fir":                           {"site": {"south"}, "kind": {"c2", "fir"}},
		"r7":                               {"kind": {"r7"}},
		"r0 r1 r2 r3 r4 r5 r6 r7 r8 other": {"site": {"east"}},
		"c0 c1 c2 c3 c4 c5 c6 c7 c8 other": {"site": {"north", "east"}},
	} {
		got, colors := classKey(t, path, "default", filter)
		if got != want {
			t.Errorf("%v: the classes are %s, want %s", filter, got, want)
		}
		assertDistinct(t, colors)
		assertKept(t, unfiltered, colors)
		assertKept(t, south, colors)
	}
}

func TestAfterAMergeTheFirstClassesKeepTheirColours(t *testing.T) {
	var ten []string
	for i := range 10 {
		ten = append(ten, fmt.Sprintf("k%d,north,%d", i, 20-i))
	}
	for name, days := range map[string][][]string{
		"overtaken": {{"bus,north,3", "tram,north,2"}, {"tram,north,9", "boat,north,50"}, {"cab,north,99"}},
		"numbers":   {{"5,north,1", "7,north,2"}, {"1,north,9", "5,north,9"}},
		"eleventh":  {ten, {"new,north,99"}},
	} {
		for _, style := range []string{"default", "{}"} {
			t.Run(name+" "+style, func(t *testing.T) {
				all := tallies(t, days[0]...)
				for _, day := range days[1:] {
					_, before := classKey(t, all, style, nil)
					merged := filepath.Join(t.TempDir(), "merged.dtile")
					kit.Check(t, pipeline.Merge(t.Context(), merged, []string{all, tallies(t, day...)}, pipeline.MergeOptions{}))
					all = merged
					_, after := classKey(t, all, style, nil)
					assertKept(t, after, before)
					assertDistinct(t, after)
					if len(after) != len(before)+1 {
						t.Errorf("the classes went from %v to %v", before, after)
					}
				}
				if kit.Open(t, all).Meta().ID != kit.Open(t, tallies(t, slices.Concat(days...)...)).Meta().ID {
					t.Error("the colour order has changed the id")
				}
			})
		}
	}
}

func TestTooManyNumbersAreDrawnInRuns(t *testing.T) {
	var points []kit.Point
	for age := range 100 {
		points = append(points, kit.At(0, age, 9, fmt.Sprint(age)))
	}
	layer := kit.Layer(t, kit.Dataset(t, points, 0), "default")
	classes := legendOf(t, layer, 0).Classes
	if len(classes) != 17 || classes[0].Name != "0 to 5" || classes[0].Total != 6 || classes[16].Name != "96 to 99" {
		t.Errorf("the classes are %+v", classes)
	}
	few, err := layer.With(pipeline.Query{Filter: map[string][]string{"kind": {"70", "71"}}})
	kit.Check(t, err)
	if classes := legendOf(t, few, 0).Classes; len(classes) != 2 || classes[0].Color == classes[1].Color {
		t.Errorf("the filter leaves %+v", classes)
	}
}
