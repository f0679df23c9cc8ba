package pipeline_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"image"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// A built is a report, and the description of the dataset.
type built struct {
	*pipeline.Report
	Meta *dtile.Meta
}

func build(t *testing.T, text string, options pipeline.BuildOptions) (built, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.dtile")
	report, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "in.csv", text)}, options)
	if err != nil {
		return built{}, err
	}
	return built{report, kit.Open(t, path).Meta()}, nil
}

func mustBuild(t *testing.T, text string, options pipeline.BuildOptions) built {
	t.Helper()
	report, err := build(t, text, options)
	kit.Check(t, err)
	return report
}

func TestCountsAtEveryZoomEqualBruteForce(t *testing.T) {
	t.Parallel()
	points := kit.Cloud(1, 90_000) // enough for nodes with children
	for i := range points {
		points[i].Weight = float64(1 + i%3)
	}
	data := kit.Dataset(t, points, 16)
	meta := data.Meta()
	type key struct {
		pixel       image.Point
		kind, shade string
	}
	for zoom := range 17 {
		want, got := map[key]uint64{}, map[key]uint64{}
		for _, p := range points {
			want[key{p.Pixel(zoom), p.Kind, p.Shade}] += uint64(p.Weight)
		}
		cells, err := data.Read(nil, zoom, image.Rect(0, 0, 1<<30, 1<<30))
		kit.Check(t, err)
		for _, c := range cells {
			set := meta.Sets[c.Set]
			got[key{c.Pos.Point(), meta.Attributes[0].Values[set[0]], meta.Attributes[1].Values[set[1]]}] = c.Count
		}
		if !maps.Equal(got, want) {
			t.Errorf("zoom %d has %d cells that differ from the %d of brute force", zoom, len(got), len(want))
		}
	}
}

func TestTheIDIgnoresRowOrderCoresAndFiles(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 5))
	rows := make([]string, 600_000) // several runs
	for i := range rows {
		rows[i] = fmt.Sprintf("%d.%d,%d.5,%c,%d\n", r.IntN(20), r.IntN(1000), r.IntN(80), 'a'+r.IntN(5), 1+r.IntN(3))
	}
	rows[len(rows)-1] = "1,1,z,0.1\n" // The only fraction comes last, or anywhere.
	id := func(parts ...[]string) string {
		var inputs []string
		for _, part := range parts {
			inputs = append(inputs, kit.File(t, "part.csv", "x,y,class,n\n"+strings.Join(part, "")))
		}
		report, err := pipeline.Build(t.Context(), filepath.Join(t.TempDir(), "out.dtile"), inputs, pipeline.BuildOptions{Weight: "n"})
		kit.Check(t, err)
		return report.ID
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := id(rows)
	runtime.GOMAXPROCS(5)
	r.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	if got := id(rows[1000:], rows[:1000]); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func TestTheEdgesOfTheWorldAreInIt(t *testing.T) {
	meta := mustBuild(t, "lon,lat\n180,85.0511288\n-180,-85.0511288\n", pipeline.BuildOptions{MaxZoom: new(0)}).Meta
	if meta.Bounds != image.Rect(0, 0, 256, 256) || meta.Totals[0] != 2 {
		t.Errorf("got %v in %v", meta.Totals, meta.Bounds)
	}
}

func TestAPlaneCoversItsPointsWithAMarginAndYUp(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plane.dtile")
	input := kit.File(t, "in.csv", "-1000,5,low\n3000,7,high\n1001,6.5,middle\n")
	_, err := pipeline.Build(t.Context(), path, []string{input}, pipeline.BuildOptions{CRS: "plane"})
	kit.Check(t, err)
	tile, _ := pipeline.Tile(0, 0, 0)
	h, err := query.CountTile(kit.Open(t, path), 0, tile.Pixels, "", nil)
	kit.Check(t, err)
	got := map[string]image.Point{}
	for _, c := range h.Cells {
		got[h.Classes[c.Class]] = image.Pt(c.X, c.Y)
	}
	if want := (map[string]image.Point{"low": {4, 251}, "high": {251, 4}, "middle": {128, 66}}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadRowsAreCountedByReasonWithTheirLines(t *testing.T) {
	report := mustBuild(t, `lon,lat,class,n
1,1,"two
lines",1
,1,a,1
NaN,1,a,1
1,inf,a,1
361,1,a,1
1,140.2,a,1
1,89,a,1
1,1,a,-2
1,1,a,
1,1,a,many
1,1,a,1e300
1,1
1,5,1,5,a,1
1,1,,2
`, pipeline.BuildOptions{Weight: "n"})
	got := map[string][]int64{}
	for _, skip := range report.Skipped {
		for _, e := range skip.First {
			got[skip.Reason] = append(got[skip.Reason], e.Line)
		}
	}
	want := map[string][]int64{
		"empty coordinate": {4}, "coordinate is not a number": {5, 6}, "longitude out of range": {7},
		"latitude out of range": {8}, "latitude beyond Web Mercator": {9}, "negative weight": {10}, "empty weight": {11},
		"weight is not a number": {12}, "weight out of range": {13}, "too few fields": {14}, "too many fields": {15},
	}
	if diff := cmp.Diff(want, got); diff != "" || report.Rows != 14 || report.Binned != 2 {
		t.Errorf("%d of %d rows binned\n%s", report.Binned, report.Rows, diff)
	}
	if got := report.Meta.Attributes[0].Values; !slices.Equal(got, []string{"(missing)", "two\nlines"}) {
		t.Errorf("the classes are %q", got)
	}
}

func TestAFailedBuildNamesTheCauseAndKeepsTheOutput(t *testing.T) {
	var ids strings.Builder
	for i := range 70_000 {
		fmt.Fprintf(&ids, "1,1,%d\n", i)
	}
	for want, c := range map[string]struct {
		text    string
		options options
	}{
		"in.csv: line 2: latitude 140.2 is outside -90..90; are --x and --y swapped?": {text: "lon,lat\n35,140.2\n"},
		"as --crs EPSG:N":                         {text: "x,y\n-8238310,4970071\n"},
		`city "Oslo" is not a number; is --x the`: {"city,lat\nOslo,60\n", options{X: "city"}},
		"give --x and --y two of: east, north":    {text: "east,north\n1,2\n"},
		`no column "knid"; did you mean "kind"?`:  {"x,y,kind\n1,2,a\n", options{Classes: []string{"knid"}}},
		`columns 1 and 3 are both named "x"`:      {text: "x,y,x\n1,2,3\n"},
		"the file is empty":                       {text: "\n"},
		"no rows below the header":                {text: "x,y\n"},
		"every weight is 0":                       {"x,y,n\n1,2,0\n", options{Weight: "n"}},
		"add up to more than a dataset holds":     {"x,y,n\n1,2,9e15\n1,2,0.5\n", options{Weight: "n"}},
		"line 3: a quote opens here and never":    {text: "x,y,class\n1,2,a\n1,\"2,b,\n3,4,c\n"},
		"line 2: a quote opens here and is not":   {text: "x,y,class\n1,2,\"a,\n1,2,b\n3,4,\"c\"\n"},
		"the data ends early":                     {text: gzipped("x,y\n" + ids.String())[:5000]},
		"id alone has 65,535 values":              {"x,y,id\n" + ids.String(), options{Classes: []string{"id"}}},
		"--max-zoom 21 is outside 0..20":          {"x,y\n1,2\n", options{MaxZoom: new(21)}},
		"give an EPSG code, or plane":             {"x,y\n1,2\n", options{CRS: "99"}},
	} {
		output := kit.File(t, "out.dtile", "yesterday's")
		_, err := pipeline.Build(t.Context(), output, []string{kit.File(t, "in.csv", c.text)}, c.options)
		kit.Fails(t, err, want)
		assertUntouched(t, output, "yesterday's")
	}
}

func assertUntouched(t *testing.T, path, want string) {
	t.Helper()
	kept, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(filepath.Dir(path)); string(kept) != want || len(files) != 1 {
		t.Errorf("%s was changed, or is not alone among %v", path, files)
	}
}

func TestABuildNeverWritesOverItsInput(t *testing.T) {
	input := kit.File(t, "in.csv", "x,y\n1,2\n")
	folder, elsewhere := filepath.Dir(input), filepath.Join(t.TempDir(), "out.dtile")
	for _, c := range []struct{ input, output, rejects string }{{input, input, ""}, {folder, input, ""}, {folder, elsewhere, input}} {
		_, err := pipeline.Build(t.Context(), c.output, []string{c.input}, pipeline.BuildOptions{Rejects: c.rejects})
		kit.Fails(t, err, "would be lost")
		assertUntouched(t, input, "x,y\n1,2\n")
	}
}

func TestABuildNeverWritesOverAnInputThatIsNamedAsADataset(t *testing.T) {
	input := kit.File(t, "in.dtile", "x,y\n1,2\n")
	_, err := pipeline.Build(t.Context(), input, []string{input}, pipeline.BuildOptions{})
	kit.Fails(t, err, "both an input and the output")
	assertUntouched(t, input, "x,y\n1,2\n")
}

func TestRejectsNeverReplaceTheOutput(t *testing.T) {
	output := kit.File(t, "out.dtile", "yesterday's")
	rejects := filepath.Dir(output) + "/./out.dtile"
	_, err := pipeline.Build(t.Context(), output, []string{kit.File(t, "in.csv", "x,y\n1,\n")}, pipeline.BuildOptions{Rejects: rejects})
	kit.Fails(t, err, "the same file")
	assertUntouched(t, output, "yesterday's")
}

func TestAnInterruptedBuildKeepsTheOutput(t *testing.T) {
	input := kit.File(t, "in.csv", kit.CSV(kit.Cloud(3, 80_000)))
	for _, at := range []string{"reading", "writing"} {
		output := kit.File(t, "out.dtile", "yesterday's")
		ctx, cancel := context.WithCancel(t.Context())
		_, err := pipeline.Build(ctx, output, []string{input}, pipeline.BuildOptions{Progress: func(stage string, _, _ int64) {
			if stage == at {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("while %s: %v", at, err)
		}
		assertUntouched(t, output, "yesterday's")
	}
}

func TestTheClassIsGuessedOrHinted(t *testing.T) {
	for text, want := range map[string]string{
		"x,y,id,Label\n1,2,7,a\n":                         "Label",
		"x,y,species\n1,2,oak\n3,4,elm\n":                 "species",
		"x,y,wkt\n1,2,POINT(1 2)\n3,4,POINT(3 4)\n":       "",
		"x,y,wkt,k\n1,2,POINT(1 2),a\n3,4,POINT(3 4),b\n": "hint: k",
		"x,y,height\n1,2,3.5\n3,4,7.25\n":                 "",
		"x,y,species,soil\n1,2,oak,clay\n3,4,elm,sand\n":  "hint: species, soil",
		"1.5,2,7\n3,4,7\n5,6,8\n7,8,8\n9,9,8\n":           "class",
	} {
		report, got := mustBuild(t, text, pipeline.BuildOptions{}), ""
		for _, a := range report.Meta.Attributes {
			got += a.Name
		}
		for _, hint := range report.Hints {
			if _, names, ok := strings.Cut(hint, "give --class one of"); ok {
				got += "hint" + names
			}
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
