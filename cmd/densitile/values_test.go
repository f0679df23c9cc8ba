package main

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// buildRides returns a dataset of three weeks. The second is empty, and the first and last share their one bus ride.
func buildRides(t *testing.T) string {
	t.Helper()
	rides := kit.File(t, "rides.csv", `lon,lat,kind,when,fare
1,1,bus,2023-01-02,0.1
3,2,taxi,2023-01-03,0.2
3,2,taxi,2023-01-04,
1,1,bus,2023-01-22,-4
25,1,tram,,9
`)
	path := filepath.Join(t.TempDir(), "rides.dtile")
	succeed(t, "build", rides, "--class", "kind", "--time", "when", "--measure", "fare", "-o", path)
	return path
}

func townsFile(t *testing.T) string {
	const town = `{"type":"Feature","id":"%s","properties":{"name":"%[1]s","people":%d,"zip":"01234"},"geometry":
		{"type":"Polygon","coordinates":[[[%[3]d,0],[%[4]d,0],[%[4]d,9],[%[3]d,9],[%[3]d,0]]]}}`
	towns := fmt.Sprintf(town, "Ash", 8, 0, 9) + "," + fmt.Sprintf(town, "Elm", 5, 10, 19)
	return kit.File(t, "towns.json", `{"type":"FeatureCollection","features":[`+towns+"]}")
}

type answer struct {
	status int
	etag   string
}

func ask(t *testing.T, url string) (string, answer) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	kit.Check(t, err)
	response, err := http.DefaultClient.Do(request)
	kit.Check(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	kit.Check(t, err)
	return string(text), answer{response.StatusCode, response.Header.Get("ETag")}
}

func TestCountsPrintsValues(t *testing.T) {
	rides := buildRides(t)
	for args, want := range map[string]string{
		"--time 2023-W01 --value sum:fare --value mean:fare --value share:kind:bus": "" +
			"count,sum:fare,mean:fare,share:kind:bus\n3,0.3,0.15,0.3333333333333333\n",
		"--time 2023-W03 --since 2023-W01 --value change --by kind": "kind,count,change\nbus,1,0\ntaxi,0,-2\n",
		"--time 2023-W02 --value mean:fare":                         "count,mean:fare\n0,\n",
		"--exclude kind:bus --exclude kind:tram":                    "kind,count\ntaxi,2\n",
		"--value count":                                             "count\n5\n",
		"--value per:people --value mean:fare --exclude kind:bus --regions " + townsFile(t): "" +
			"index,id,name,count,per:people,mean:fare\n,,,1,,9\n0,Ash,Ash,2,0.25,0.2\n1,Elm,Elm,0,0,\n",
	} {
		if got := succeed(t, append([]string{"counts", rides}, strings.Fields(args)...)...); got != want {
			t.Errorf("counts %s:\n%s\nwant\n%s", args, got, want)
		}
	}
}

func TestRoutesTakeValuesAndRanges(t *testing.T) {
	rides := buildRides(t)
	styles := filepath.Dir(kit.File(t, "rise.json", `{"value": "change"}`))
	url := strings.TrimSuffix(start(t, "serve", rides, "--regions", townsFile(t), "--styles", styles), "/")
	for path, want := range map[string]string{
		"/catalog.json": `"properties":{"towns":["people"]}`,
		"/datasets/rides/counts?value=mean:fare&time=2023-W02":      `"sets":[{"values":[],"count":0,"value":{"mean:fare":null}}]`,
		"/datasets/rides/counts?value=per:people&regions=towns":     `"name":"Ash"},"values":[],"count":4,"value":{"per:people":0.5}}`,
		"/datasets/rides/stats?time=2023-W03":                       `[{"value":"bus","count":1,"mean":-4,`,
		"/datasets/rides/0/0/0.json?time=2023-W01&exclude=kind:bus": `"cells":[[130,126,1,2]]`,
		"/datasets/rides/timeline?bars=3&exclude=kind:taxi": `{"unit":"day","step":7,"bars":[` +
			`{"from":"2023-01-02","to":"2023-01-08","count":1},{"from":"2023-01-09","to":"2023-01-15","count":0},`,
		"/tiles/rides/rise/legend.json?time=2023&since=2022":  `"since":"2022-01-01/2022-12-31"`,
		"/tiles/rides/hex.json?time=2023-W01&value=mean:fare": "time=2023-01-02%2F2023-01-08",
		"/wmts/1.0.0/WMTSCapabilities.xml?exclude=kind:bus":   "exclude=kind%3Abus",
	} {
		if got, _ := ask(t, url+path); !strings.Contains(got, want) {
			t.Errorf("%s is %s, which lacks %s", path, got, want)
		}
	}
	for path, want := range map[string]string{
		"/datasets/rides/counts?value=change&time=2023":      "give time and since",
		"/datasets/rides/counts?since=2023":                  "since: ",
		"/datasets/rides/counts?value=per:people":            "give regions",
		"/datasets/rides/counts?value=per:x&regions=towns":   "people",
		"/datasets/rides/timeline?time=2023-01-02T10":        "cuts through one of the days",
		"/datasets/rides/timeline?bars=0":                    "bars is 0",
		"/datasets/rides/stats?exclude=kind:cab":             "exclude: kind has no value",
		"/tiles/rides/hex/0/0/0.png?time=2023&time=2023":     "time is given 2 times",
		"/tiles/rides/rise/0/0/0.png":                        "needs two ranges",
		"/tiles/rides/hex/legend.json?hold=soon":             "hold: ",
		"/tiles/rides/hex/figure.gif?every=hour":             "not made of the days",
		"/tiles/rides/hex/figure.gif?every=day&time=2020/..": "over the limit of 400",
		"/tiles/rides/hex/figure.png?every=day":              "GIF",
	} {
		if got, response := ask(t, url+path); response.status != http.StatusBadRequest || !strings.Contains(got, want) {
			t.Errorf("%s is %d %s, want %s", path, response.status, got, want)
		}
	}

	for _, file := range []string{"0/0/0.png", "figure.png"} {
		etag := func(query string) string {
			_, response := ask(t, url+"/tiles/rides/hex/"+file+"?"+query)
			return response.etag
		}
		week := etag("time=2023-W01&exclude=kind:bus&exclude=kind:tram")
		if same := etag("exclude=kind:tram&exclude=kind:bus&time=../2023-01-08&hold="); week == "" || same != week {
			t.Errorf("%s: two spellings have the ETags %s and %s", file, week, same)
		}
		seen := map[string]bool{}
		for _, query := range []string{
			"", "time=2023", "hold=2023", "value=sum:fare", "exclude=kind:bus", "filter=kind:bus",
			"value=change&time=2023&since=2023", "value=change&time=2023&since=2022",
		} {
			tag := etag(query)
			if tag == "" || seen[tag] {
				t.Errorf("%s?%s has the ETag %q", file, query, tag)
			}
			seen[tag] = true
		}
	}
	served, _ := ask(t, url+"/tiles/rides/hex/0/0/0.png?value=mean:fare&time=2023-W01&hold=2023&exclude=kind:bus")
	drawn := succeed(t, "tile", rides, "0/0/0", "-o", "-", "--style", "hex",
		"--value", "mean:fare", "--time", "2023-W01", "--hold", "2023", "--exclude", "kind:bus")
	if served != drawn {
		t.Error("the verb and the route draw different tiles")
	}
}

func TestFormat1SaysWhichFlagToRebuildWith(t *testing.T) {
	const old = "../../testdata/format1/trees.dtile"
	url := strings.TrimSuffix(start(t, "serve", old), "/")
	out := t.TempDir()
	for _, c := range []struct{ name, text, flag string }{
		{"value", "mean:height", "--measure height"},
		{"time", "2023", "--time COLUMN"},
	} {
		for _, verb := range [][]string{
			{"counts", old},
			{"tile", old, "0/0/0", "-o", "-"},
			{"render", old, "-o", "-"},
			{"export", old, "-o", filepath.Join(out, "a.pmtiles")},
		} {
			if _, log, status := densitile(t, append(verb, "--"+c.name, c.text)...); status == 0 || !strings.Contains(log, c.flag) {
				t.Errorf("%s --%s: exit %d, %s", verb[0], c.name, status, log)
			}
		}
		for _, path := range []string{"/datasets/trees/counts", "/tiles/trees/hex/0/0/0.png", "/tiles/trees/hex.json"} {
			got, response := ask(t, url+path+"?"+c.name+"="+c.text)
			if response.status != http.StatusBadRequest || !strings.Contains(got, c.flag) {
				t.Errorf("%s with %s: %d %s", path, c.name, response.status, got)
			}
		}
	}
	for _, path := range []string{"/datasets/trees/timeline", "/tiles/trees/hex/figure.gif?every=day"} {
		if got, _ := ask(t, url+path); !strings.Contains(got, "--time COLUMN") {
			t.Errorf("%s: %s", path, got)
		}
	}
}

func TestAnExportSaysWhatItShows(t *testing.T) {
	out := filepath.Join(t.TempDir(), "tiles")
	succeed(t, "export", buildRides(t), "-o", out, "--max-zoom", "1",
		"--value", "mean:fare", "--time", "2023-W01", "--exclude", "kind:bus")
	document, err := os.ReadFile(filepath.Join(out, "tiles.json"))
	kit.Check(t, err)
	if want := "Shows value mean:fare; time 2023-W01; without kind:bus."; !strings.Contains(string(document), want) {
		t.Errorf("%s lacks %s", document, want)
	}
}

func TestAGIFStepsThroughTimeUnderOneScale(t *testing.T) {
	out := filepath.Join(t.TempDir(), "rides.gif")
	style := kit.File(t, "squares.json", `{"rebin": {"type": "square", "size": 16}, "rescale": {"type": "linear"}}`)
	succeed(t, "render", buildRides(t), "-o", out, "--every", "week", "--style", style,
		"--bbox", "0,0,4,3", "--zoom", "7")
	file, err := os.ReadFile(out)
	kit.Check(t, err)
	animation, err := gif.DecodeAll(bytes.NewReader(file))
	kit.Check(t, err)
	if len(animation.Image) != 3 {
		t.Fatalf("%d frames, want 3", len(animation.Image))
	}
	// The frames are laid over one another, and compared below the clock.
	shown := image.NewNRGBA(animation.Image[0].Rect)
	var frames [][]byte
	for _, frame := range animation.Image {
		draw.Draw(shown, shown.Rect, frame, image.Point{}, draw.Over)
		frames = append(frames, bytes.Clone(shown.Pix[90*shown.Stride:]))
	}
	differing := func(a, b []byte) (pixels int) {
		for i := 0; i < len(a); i += 4 {
			if !bytes.Equal(a[i:i+4], b[i:i+4]) {
				pixels++
			}
		}
		return pixels
	}
	// If the last frame had a scale of its own, its one ride would be stronger than the same ride in the first.
	const square = 16 * 16
	got := [...]int{differing(frames[0], frames[1]), differing(frames[1], frames[2]), differing(frames[0], frames[2])}
	if got != [...]int{2 * square, square, square} {
		t.Errorf("the frames differ in %v pixels", got)
	}
}

func TestAStillFigureStatesItsRangeOnce(t *testing.T) {
	rides := buildRides(t)
	for _, style := range []string{"default", kit.File(t, "bare.json", `{"legend": false}`)} {
		out := filepath.Join(t.TempDir(), "week.svg")
		succeed(t, "render", rides, "-o", out, "--time", "2023-W01", "--style", style)
		figure, err := os.ReadFile(out)
		kit.Check(t, err)
		if times := bytes.Count(figure, []byte(">2 to 8 January 2023<")); times != 1 {
			t.Errorf("%s states the range %d times", style, times)
		}
	}
}
