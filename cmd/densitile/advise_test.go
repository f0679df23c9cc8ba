package main

import (
	"encoding/json"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// advice is the JSON that docs/binning.md promises.
type advice struct {
	spatialLoss
	Total       float64
	Skipped     int
	Resolution  [2]float64
	StripesFrom *int
	Zooms       []spatialLoss
	Bins        [][3]float64
	Frequency   []struct{}
	Flags       []string
	Rescale     json.RawMessage
}

type spatialLoss struct {
	Standard float64 `json:"spatialLoss"`
	Random   float64 `json:"randomLoss"`
	Net      float64 `json:"netLoss"`
}

func advise(t *testing.T, args ...string) (a advice) {
	t.Helper()
	kit.Check(t, json.Unmarshal([]byte(succeed(t, append([]string{"advise", "--json"}, args...)...)), &a))
	return a
}

func TestAdviseGivesTable2OfThePaper(t *testing.T) {
	text, want := "x,y\n", 0.0
	for _, p := range [][2]float64{
		{-7.7325, -9.6340}, {-8.1176, -1.4529}, {-5.8996, -3.2033}, {-7.0375, -5.5563}, {-3.6354, -3.9315}, {-8.7639, 0.9874},
		{-2.9781, 8.6802}, {0.8210, -8.6118}, {5.4477, -8.4555}, {4.6849, -5.6620}, {9.4785, 1.1133}, {1.7579, 5.3759},
	} {
		text, want = text+fmt.Sprintf("%v,%v\n", p[0], p[1]), want+math.Hypot(math.Abs(p[0])-5, math.Abs(p[1])-5)
	}
	input := kit.File(t, "table2.csv", text)
	for _, crs := range []string{"plane", "4326"} {
		a := advise(t, input, "--crs", crs, "--bin-size", "10,10", "--origin", "-10,-10")
		if !slices.Equal(a.Bins, [][3]float64{{-5, -5, 5}, {-5, 5, 2}, {5, -5, 3}, {5, 5, 2}}) || math.Abs(a.Standard-want) > 1e-9 || a.Resolution != [2]float64{} {
			t.Errorf("%s: got %+v, want a loss of %v", crs, a, want)
		}
	}
}

func TestAdviseStandardisesAxesOfDifferentUnits(t *testing.T) {
	// The standard deviations are 300 and 2, and one bin holds all the points, with its centre at their mean.
	input := kit.File(t, "trips.csv", "miles,minutes\n100,1\n700,1\n100,5\n700,5\n")
	flags := []string{input, "--crs", "plane", "--x", "miles", "--y", "minutes", "--bin-size", "800,6", "--origin", "0,0"}
	for more, want := range map[string]float64{"": math.Sqrt2, "--units same": math.Hypot(300, 2), "--aspect equal": math.Hypot(300, 2)} {
		args := slices.Concat(flags, strings.Fields(more))
		if got := advise(t, args...).Standard / 4; math.Abs(got-want) > 1e-9 {
			t.Errorf("%q: the mean loss is %v, want %v", more, got, want)
		}
		out := succeed(t, append([]string{"advise"}, args...)...)
		if strings.Contains(out, "standardised: divided by 300 and 2") != (more == "") {
			t.Errorf("%q: the advice is:\n%s", more, out)
		}
	}

	// The unit of an axis then makes no difference to any zoom.
	lossesIn := func(unit float64) []spatialLoss {
		text := "x,y\n"
		for i := range 200 {
			text += fmt.Sprintf("%v,%v\n", unit*math.Sin(float64(i)), math.Sqrt(float64(i)))
		}
		return advise(t, kit.File(t, "a.csv", text), "--crs", "plane", "--max-zoom", "3", "--units", "different").Zooms
	}
	alike := func(a, b spatialLoss) bool { return a.Standard > 0 && math.Abs(a.Standard/b.Standard-1) < 1e-3 }
	if a, b := lossesIn(4), lossesIn(4000); len(a) != 4 || !slices.EqualFunc(a, b, alike) {
		t.Errorf("the losses are %v, and in another unit %v", a, b)
	}
}

func TestAdviseCuresCoarseData(t *testing.T) {
	var text strings.Builder
	for i := range 40 * 40 {
		fmt.Fprintf(&text, "%v,%v\n", float64(i%40)/2, float64(i/40)/4)
	}
	input, dir := kit.File(t, "coarse.csv", "x,y\n1,\n"+text.String()), t.TempDir()

	onMap := advise(t, input, "--plot", filepath.Join(dir, "loss.png"))
	if onMap.Resolution != [2]float64{0.5, 0.25} || onMap.StripesFrom == nil || onMap.Total != 1600 || onMap.Skipped != 1 || len(onMap.Frequency) != 9 {
		t.Errorf("on a map: %+v", onMap)
	}
	for i, z := range onMap.Zooms {
		if z.Standard > z.Net || z.Net > z.Random || i > 0 && z.Standard >= onMap.Zooms[i-1].Standard {
			t.Errorf("zoom %d loses %+v", i, z)
		}
	}
	if _, log, status := densitile(t, append([]string{"build", input, "-o", filepath.Join(dir, "cured.dtile")}, onMap.Flags...)...); status != 0 || strings.Contains(log, "stripes") {
		t.Errorf("with %v, build says:\n%s", onMap.Flags, log)
	}
	succeed(t, "styles", "--check", kit.File(t, "style.json", `{"rescale": `+string(onMap.Rescale)+`}`))
	plot, err := os.Open(filepath.Join(dir, "loss.png"))
	kit.Check(t, err)
	defer plot.Close()
	if size, err := png.DecodeConfig(plot); err != nil || size.Width < 3*size.Height {
		t.Errorf("the plot is %+v: %v", size, err)
	}

	// Each point is the centre of a pixel, and of a bin that is one step large.
	onPlane := advise(t, input, "--crs", "plane", "--bin-size", "0.5,0.25")
	if onPlane.StripesFrom != nil || len(onPlane.Zooms) != 1 || onPlane.Zooms[0].Random != 0 || onPlane.Random != 0 || len(onPlane.Bins) != 1600 {
		t.Errorf("on a plane: %+v", onPlane)
	}
	if out := succeed(t, "advise", input); !strings.Contains(out, "x is rounded to steps of 0.5") || !strings.Contains(out, "--binning area --resolution 0.5,0.25") {
		t.Errorf("the advice is:\n%s", out)
	}
}

func TestAdviseNamesWhatIsWrong(t *testing.T) {
	input := kit.File(t, "one.csv", "x,y\n1,2\n")
	for args, want := range map[string]string{
		"--origin 0,0":                  "--origin needs --bin-size",
		"--bin-size 0,1":                "each above 0",
		"--bin-size 1e-30 --origin 0,0": "give a larger --bin-size",
		"--plot loss.svg":               "must name a .png",
		"--x z":                         `"z"`,
	} {
		if out, log, status := densitile(t, append([]string{"advise", input}, strings.Fields(args)...)...); status == 0 || out != "" || !strings.Contains(log, want) {
			t.Errorf("%s: exit %d, output %q, log %q", args, status, out, log)
		}
	}
	if a := advise(t, input, "--crs", "plane", "--plot", filepath.Join(t.TempDir(), "loss.png")); a.Total != 1 {
		t.Errorf("one point gives %+v", a)
	}
}
