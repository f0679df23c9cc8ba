package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// randomLines returns a CSV of lines that each have a class of their own, and the lengths that PROJ's geod gives them.
// Their steps are from about a metre up to a greatest number of degrees, and their ends are drawn by place.
func randomLines(t *testing.T, degrees float64, place func(*rand.Rand) (lon, lat float64)) (csv string, km []float64) {
	const lines = 200
	r := rand.New(rand.NewPCG(3, 3))
	var table, pairs strings.Builder
	table.WriteString("WKT,class\n")
	for i := range lines {
		lon, lat := place(r)
		step := degrees * math.Pow(1e-4/degrees, r.Float64())
		toLon := math.Remainder(lon+step*(2*r.Float64()-1), 360)
		toLat := lat - math.Copysign(step*r.Float64(), lat)
		fmt.Fprintf(&table, "\"LINESTRING(%.9f %.9f,%.9f %.9f)\",%d\n", lon, lat, toLon, toLat, i)
		fmt.Fprintf(&pairs, "%.9f %.9f %.9f %.9f\n", lat, lon, toLat, toLon)
	}
	geod := exec.Command("geod", "-I", "+ellps=WGS84", "+units=km", "-F", "%.9f")
	geod.Stdin = strings.NewReader(pairs.String())
	out, err := attempt(geod)
	check(t, err)
	for line := range strings.Lines(out) {
		length, err := strconv.ParseFloat(strings.Fields(line)[2], 64)
		check(t, err)
		km = append(km, length)
	}
	return table.String(), km
}

// checkLengths builds a file, and compares each class with its length.
func checkLengths(t *testing.T, input string, km []float64) {
	t.Helper()
	dataset := filepath.Join(t.TempDir(), "lines.dtile")
	run(t, binary, "build", input, "--strict", "--class", "class", "--max-zoom", "6", "-o", dataset)
	var info struct {
		Unit       string
		Attributes []struct {
			Values []struct {
				Value string
				Total float64
			}
		}
	}
	check(t, json.Unmarshal([]byte(run(t, binary, "info", "--json", dataset)), &info))
	values := info.Attributes[0].Values
	if info.Unit != "km" || len(values) != len(km) {
		t.Fatalf("%s: %d classes in %q; want %d in km", input, len(values), info.Unit, len(km))
	}
	for _, v := range values {
		i, err := strconv.Atoi(v.Value)
		check(t, err)
		const millimetre = 1e-6
		if math.Abs(v.Total-km[i]) > 1e-4*km[i]+2*millimetre {
			t.Errorf("%s: line %d is %v km; geod gives %v", input, i, v.Total, km[i])
		}
	}
}

func TestLengthsAgainstGeod(t *testing.T) {
	need(t, "geod")
	csv, km := randomLines(t, 80, func(r *rand.Rand) (lon, lat float64) {
		return 360*r.Float64() - 180, 168*r.Float64() - 84
	})
	checkLengths(t, write(t, t.TempDir(), "world.csv", csv), km)
}

func TestLinesInEveryFormatAndSystem(t *testing.T) {
	need(t, "geod", "ogr2ogr")
	csv, km := randomLines(t, 2, func(r *rand.Rand) (lon, lat float64) { return 12 + 6*r.Float64(), 60 + 20*r.Float64() })
	dir := t.TempDir()
	source := write(t, dir, "north.csv", csv)
	for name, system := range map[string]string{
		"a.geojson": "4326", "a.geojsonl": "4326", "a.kml": "4326", "a.shp": "32633", "a.gpkg": "3857", "a.fgb": "3413",
	} {
		path := filepath.Join(dir, name)
		run(t, "ogr2ogr", "-s_srs", "EPSG:4326", "-t_srs", "EPSG:"+system, "-nlt", "MULTILINESTRING", "-select", "class",
			"-lco", "COORDINATE_PRECISION=9", path, source)
		checkLengths(t, path, km)
	}
}
