package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// hostile would run if the page ever took a name for markup.
const hostile = `<img src=x onerror=alert(1)>`

// trees returns points in Europe, and a few on each side of the antimeridian. They
// lie in the middle of whole degrees, so that a test can tell which a rectangle holds.
func trees() string {
	random := rand.New(rand.NewPCG(1, 2))
	skewed := func(n int) int { return min(random.IntN(n), random.IntN(n)) }
	var csv strings.Builder
	csv.WriteString("lon,lat,kind,age,plot,height\n")
	for i := range 2000 {
		lon, lat := random.IntN(50)-10, 35+random.IntN(25)
		if i < 16 {
			lon = []int{177, -178}[i%2]
		}
		kind, plot := skewed(3), skewed(12)
		fmt.Fprintf(&csv, "%g,%g,%s,%s,plot %c,%d\n", float64(lon)+0.5, float64(lat)+0.5,
			[]string{"oak", "pine", hostile}[kind], []string{"young", "old"}[skewed(2)], 'A'+plot, 5+plot*7%12*3+random.IntN(20))
	}
	return csv.String()
}

// visits returns points like those of trees, in the 52 weeks from Monday 2 January 2023, and most in summer. Some
// have no day, and some no spend.
func visits() string {
	random := rand.New(rand.NewPCG(3, 4))
	var csv strings.Builder
	csv.WriteString("lon,lat,kind,day,spend\n")
	for i := range 3000 {
		days := (random.IntN(364) + random.IntN(364)) / 2
		if i < 2 {
			days = 363 * i
		}
		day := time.Date(2023, 1, 2+days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		if i%100 == 99 {
			day = ""
		}
		spend := strconv.Itoa(random.IntN(90) - 10)
		if i%10 == 5 {
			spend = ""
		}
		kind := []string{"walk", "by: bus", hostile}[min(random.IntN(3), random.IntN(3))]
		fmt.Fprintf(&csv, "%d.5,%d.5,%s,%s,%s\n", random.IntN(40), 35+random.IntN(25), kind, day, spend)
	}
	return csv.String()
}

// yields returns points on a few spots, with a month as a number, and a mass that is larger to the east.
func yields() string {
	random := rand.New(rand.NewPCG(5, 6))
	var csv strings.Builder
	csv.WriteString("lon,lat,crop,mass,month\n")
	for range 900 {
		lon := random.IntN(10)
		crop := []string{"rye", "oats", "flax", "hops"}[random.IntN(4)]
		fmt.Fprintf(&csv, "%d.5,%d.5,%s,%d,%d\n", lon, 44+random.IntN(3), crop, 10+6*lon+random.IntN(30), 1+random.IntN(12))
	}
	return csv.String()
}

// varieties returns points of so many classes that no URL could list them.
func varieties() string {
	var csv strings.Builder
	csv.WriteString("lon,lat,variety\n2,48,common\n2,48,common\n")
	for i := range 4000 {
		fmt.Fprintf(&csv, "%d,%d,variety number %d\n", i%40, 35+i%25, i)
	}
	return csv.String()
}

// TestViewer runs the Playwright tests of the viewer folder, which work out from the CSV what the page should say.
func TestViewer(t *testing.T) {
	node, chromium := needBrowser(t)
	need(t, "../viewer/static/leaflet/leaflet.js")
	data, styles := t.TempDir(), t.TempDir()
	buildCSV(t, data, "trees", trees(), "--class", "kind", "--class", "age", "--class", "plot", "--measure", "height", "--attribution",
		`<a href="https://example.org/">Foresters</a> &amp; <a href="javascript:alert(1)">friends</a>`+hostile)
	buildCSV(t, data, "scatter", trees(), "--crs", "plane", "--x", "height", "--y", "lat", "--class", "age")
	buildCSV(t, data, "trades", "day,price\n2021-03-01,2\n2022-07-01,300\n2024-01-01,40000\n",
		"--crs", "plane", "--x", "day", "--y", "price", "--log", "y")
	buildCSV(t, data, "unlabelled", "lon,lat\n2,48\n2,48\n13,52\n")
	buildCSV(t, data, "visits", visits(), "--class", "kind", "--measure", "spend", "--time", "day")
	buildCSV(t, data, "yields", yields(),
		"--class", "crop", "--class", "mass:quantiles=3", "--class", "month", "--measure", "mass")
	buildCSV(t, data, "varieties", varieties(), "--class", "variety")
	write(t, styles, "north.json", `{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "`+hostile+`", "people": 250},
		"geometry": {"type": "Polygon", "coordinates": [[[0, 45], [30, 45], [30, 60], [0, 60], [0, 45]]]}}]}`)
	write(t, styles, "regions.json", `{"description": "`+hostile+`", "rebin": {"type": "geojson", "url": "north.json"}}`)

	editable := serve(t, binary, "serve", data, "--styles", styles, "--edit")
	plain := serve(t, binary, "serve", data)
	demo := serve(t, binary, "demo")
	env := append(os.Environ(), "VIEWER_URL="+editable, "VIEWER_PLAIN_URL="+plain, "VIEWER_DEMO_URL="+demo,
		"VIEWER_DATA="+data, "VIEWER_CHROMIUM="+chromium)
	files, err := filepath.Glob("viewer/*.test.js")
	check(t, err)
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".test.js"), func(t *testing.T) {
			t.Parallel()
			cmd := exec.Command(node, "--test", "--test-reporter=spec", file)
			cmd.Env = env
			report, err := attempt(cmd)
			check(t, err)
			t.Log(report)
		})
	}
}
