package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// buildPlane builds rows of x, y and class.
func buildPlane(t *testing.T, rows string, flags ...string) (path, log string) {
	t.Helper()
	return buildText(t, "x,y,class\n"+rows, append(flags, "--crs", "plane")...)
}

// classesIn returns the counts of a dataset within a box, as "a,1 b,2".
func classesIn(t *testing.T, data, box string) string {
	t.Helper()
	return strings.Join(strings.Fields(succeed(t, "counts", data, "--bbox", box))[1:], " ")
}

// pixelsOf returns the pixel of tile 0/0/0 that each class lies in. Each must have one point.
func pixelsOf(t *testing.T, data string) map[string][2]int {
	t.Helper()
	var tile struct {
		Classes []string
		Cells   [][4]int
	}
	kit.Check(t, json.Unmarshal([]byte(fetch(t, start(t, "serve", data)+"datasets/points/0/0/0.json")), &tile))
	pixels := map[string][2]int{}
	for _, c := range tile.Cells {
		pixels[tile.Classes[c[2]]] = [2]int{c[0], c[1]}
	}
	return pixels
}

// assertLabels checks that a figure has some texts.
func assertLabels(t *testing.T, data string, labels ...string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "figure.svg")
	succeed(t, "render", data, "-o", path)
	figure, err := os.ReadFile(path)
	kit.Check(t, err)
	for _, label := range labels {
		if !strings.Contains(string(figure), ">"+label+"<") {
			t.Errorf("the figure lacks the label %s", label)
		}
	}
}

func TestEverythingFollowsALogAxis(t *testing.T) {
	const rows = "2,3,a\n20,30,b\n200,3000,c\n0,5,zero\n5,-1,negative\n"
	data, log := buildPlane(t, rows, "--log", "x", "--log", "y", "--extent", "1,1,10000,10000")
	if !strings.Contains(log, "Skipped 2 rows: not positive on a log axis") {
		t.Errorf("the build said:\n%s", log)
	}
	// A power of ten is 64 pixels, and the logarithms of 2 and 3 are 0.301 and 0.477.
	if got := fmt.Sprint(pixelsOf(t, data)); got != "map[a:[19 225] b:[83 161] c:[147 33]]" {
		t.Errorf("the pixels are %s", got)
	}
	for box, want := range map[string]string{"0,0,25,31": "a,1 b,1", "19.9,29.9,20.1,30.1": "b,1", "-5,-5,0,99": ""} {
		if got := classesIn(t, data, box); got != want {
			t.Errorf("%s holds %q, want %q", box, got, want)
		}
	}
	if bin := fetch(t, start(t, "serve", data)+"tiles/points/default/inspect?z=4&x=200&y=3000"); !strings.Contains(bin, `"total":1`) {
		t.Errorf("at a point there is %s", bin)
	}
	if dots := succeed(t, "sample", data, "--zoom", "3"); !regexp.MustCompile(`(?m)^(199\.99|200\.00)\d*,(2999\.99|3000\.00)\d*,c$`).MatchString(dots) {
		t.Errorf("the sample is:\n%s", dots)
	}
	gate := kit.File(t, "gate.geojson", `{"type": "Feature", "properties": {"name": "gate"},
		"geometry": {"type": "Polygon", "coordinates": [[[0, 10], [100, 10], [100, 100], [0, 100], [0, 10]]]}}`)
	if counts := succeed(t, "counts", data, "--regions", gate); strings.Count(counts, "gate") != 1 || !strings.Contains(counts, "gate,b,1") {
		t.Errorf("by region:\n%s", counts)
	}
	assertLabels(t, data, "10", "100", "1,000")
	succeed(t, "render", data, "--bbox", "0,0,100,100", "-o", "-")
}

func TestDatesAndTimesAreAxes(t *testing.T) {
	for name, c := range map[string]struct {
		a, b, c string
		flags   []string
		box     string // round b alone
		labels  []string
	}{
		"years":     {"1961-04-12", "1969-07-20", "1998-11-20", nil, "1969-07,0,1969-08,9", []string{"1970", "1990"}},
		"day first": {"13/01/2023", "02/03/2023", "05/11/2023", nil, "2023-03-01,0,2023-03-03,9", []string{"2023-03"}},
		"stated":    {"01/02/2023", "02/03/2023", "02/06/2023", []string{"--date-order", "mdy"}, "2023-02-02,0,2023-02-04,9", []string{"2023-01-09"}},
		"instants":  {"2023-05-01T20:00Z", "2023-05-02T01:30+02:00", "2023-05-02T04:00Z", nil, "2023-05-01T23:29,0,2023-05-01T23:31,9", []string{"2023-05-02", "02:00"}},
		"in a zone": {"2023-05-01T20:00Z", "2023-05-01T23:30Z", "2023-05-02T04:00Z", []string{"--time-zone", "Asia/Tokyo"}, "2023-05-02T08:29,0,2023-05-02T08:31,9", []string{"12:00"}},
		"fractions": {"2023-05-01 10:00:00.1", "2023-05-01 10:00:00.25", "2023-05-01 10:00:00.9", nil, "2023-05-01T10:00:00.24,0,2023-05-01T10:00:00.26,9", []string{"10:00:00.5"}},
		"clock":     {"6:15", "1:45 PM", "22:00", nil, "13:44,0,13:46,9", []string{"12:00", "18:00"}},
	} {
		t.Run(name, func(t *testing.T) {
			data, log := buildPlane(t, fmt.Sprintf("%s,1,a\n%s,2,b\n%s,3,c\nsoon,2,d\n", c.a, c.b, c.c), c.flags...)
			if !strings.Contains(log, "Skipped 1 row: coordinate is not a date or time") {
				t.Errorf("the build said:\n%s", log)
			}
			if got := classesIn(t, data, c.box); got != "b,1" {
				t.Errorf("%s holds %q", c.box, got)
			}
			assertLabels(t, data, c.labels...)
		})
	}
}

func TestAxesThatMakeNoSenseAreRefused(t *testing.T) {
	numbers := kit.File(t, "numbers.csv", "x,y\n1,2\n3,4\n")
	dates := kit.File(t, "dates.csv", "x,y\n01/02/2023,2\n03/04/2023,4\n")
	linear, _ := buildPlane(t, "2,2,a\n", "--extent", "1,1,9,9")
	logged, _ := buildPlane(t, "2,2,a\n", "--extent", "1,1,9,9", "--log", "y")
	out := filepath.Join(t.TempDir(), "out.dtile")
	plane := func(input string, flags ...string) []string {
		return append([]string{"build", input, "-o", out, "--crs", "plane"}, flags...)
	}
	for want, args := range map[string][]string{
		"this is a map; give --crs plane":     {"build", numbers, "-o", out, "--log", "x"},
		"give --crs plane to make it an axis": {"build", dates, "-o", out},
		"--log z is not x or y":               plane(numbers, "--log", "z"),
		"--aspect wide is unknown":            plane(numbers, "--aspect", "wide"),
		"must start above 0":                  plane(numbers, "--log", "x", "--extent", "0,0,9,9"),
		"these are log and linear":            plane(numbers, "--log", "x", "--aspect", "equal"),
		"have no logarithm":                   plane(dates, "--log", "x"),
		"give --date-order":                   plane(dates),
		"cannot bin with --log":               {"sql", "--dialect", "duckdb", "--table", "t", "--log", "x"},
		"leave out --log":                     {"advise", numbers, "--crs", "plane", "--log", "x"},
		"its axes are linear and log":         {"merge", linear, logged, "-o", out},
	} {
		if _, log, status := densitile(t, args...); status == 0 || !strings.Contains(log, want) {
			t.Errorf("%s: exit %d, and no %q in:\n%s", args, status, want, log)
		}
	}
}

func TestEachAxisKeepsItsOwnDetail(t *testing.T) {
	for name, x := range map[string]func(i int) float64{
		"whole numbers": func(i int) float64 { return float64(i * i % 4001) },
		"continuous":    func(i int) float64 { return 4000 * math.Abs(math.Sin(float64(i))) },
	} {
		rows := "2000,40,left\n2003,40,right\n"
		for i := range 900 {
			if math.Abs(x(i)-2001) > 5 {
				rows += fmt.Sprintf("%v,%d,a\n", x(i), i%80)
			}
		}
		data, _ := buildPlane(t, rows)
		for box, want := range map[string]string{"2001,0,2002,99": "", "2000,40,2000,40": "left,1", "1999,41,2004,99": ""} {
			if got := classesIn(t, data, box); got != want {
				t.Errorf("%s: %s holds %q, want %q", name, box, got, want)
			}
		}
	}
}

func TestASentinelIsNamedWithAnExtentThatLeavesItOut(t *testing.T) {
	rows := town(-3, 40, 7)
	if _, log := buildPlane(t, rows); strings.Contains(log, "Hint") {
		t.Errorf("with no sentinel:\n%s", log)
	}
	rows += "1,-9999,lost\n2,-9999,lost\n88888,41,lost\n99999,42,lost\n"
	_, log := buildPlane(t, rows)
	advice := regexp.MustCompile(`x has 88888 and 99999, and y has -9999, .* --extent (\S+)`).FindStringSubmatch(log)
	if advice == nil {
		t.Fatalf("the build said:\n%s", log)
	}
	data, log := buildPlane(t, rows, "--extent", advice[1])
	if got := classesIn(t, data, "-1e6,-1e6,1e6,1e6"); got != "home,200" || strings.Contains(log, "Hint") {
		t.Errorf("--extent %s keeps %s:\n%s", advice[1], got, log)
	}
}

func TestAnEqualAspectMakesAUnitAsLongOnBothAxes(t *testing.T) {
	const rows = "0,0,origin\n10,0,east\n0,10,north\n61,3,far\n"
	for _, flags := range [][]string{nil, {"--extent", "-1,-1,70,11"}, {"--resolution", "0.01,0.01"}} {
		data, _ := buildPlane(t, rows, append(flags, "--aspect", "equal")...)
		at := pixelsOf(t, data)
		across, up := at["east"][0]-at["origin"][0], at["origin"][1]-at["north"][1]
		if across < 30 || max(across, up)-min(across, up) > 1 {
			t.Errorf("%s: ten units are %d pixels across and %d up", flags, across, up)
		}
	}
}

func TestDotsAtTheEdgeOfAPlaneAreWhole(t *testing.T) {
	style := kit.File(t, "discs.json", `{"spread": {"radius": 3}}`)
	inked := func(rows string, flags ...string) (pixels int) {
		data, _ := buildPlane(t, rows, flags...)
		tile, err := png.Decode(bytes.NewReader([]byte(succeed(t, "tile", data, "0/0/0", "--style", style, "-o", "-"))))
		kit.Check(t, err)
		for i := range 256 * 256 {
			if _, _, _, alpha := tile.At(i%256, i/256).RGBA(); alpha > 0 {
				pixels++
			}
		}
		return pixels
	}
	disc := inked("5,5,a\n")
	for _, flags := range [][]string{nil, {"--log", "x"}, {"--aspect", "equal"}} {
		if got := inked("1,1,a\n900,1,a\n1,150,a\n900,150,a\n", flags...); got != 4*disc {
			t.Errorf("%s: four corners ink %d pixels, and one dot %d", flags, got, disc)
		}
	}
}
