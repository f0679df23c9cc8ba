package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A geoTIFF is what clients/read_geotiff.py finds in a file.
type geoTIFF struct {
	Problems    []string
	Layout, CRS string
	Metadata    map[string]string
	Bands       []struct {
		Name, Type string
		// QGIS and At are the number at the place that was asked for. They are nil for no data, as Corner is.
		QGIS   *float64
		Levels []struct {
			Sum        float64
			At, Corner *float64
		}
	}
}

// awkwardName must survive being written in XML.
const awkwardName = "Über <R&amp;D> & co"

// scatteredRows returns a table whose rows lie in two clouds, and the total weight of each class. Far from those,
// at 10.3, 47.7, are two rows of ash, with the weights 3 and 1 and the heights 10 and 30. Weights are times a unit.
func scatteredRows(unit float64) (csv string, totals map[string]float64) {
	var b strings.Builder
	totals = map[string]float64{}
	add := func(x, y float64, class string, weight, height int) {
		fmt.Fprintf(&b, "%v,%v,%s,%v,%d\n", x, y, class, unit*float64(weight), height)
		totals[class] += unit * float64(weight)
	}
	b.WriteString("x,y,class,weight,height\n")
	add(10.3, 47.7, "ash", 3, 10)
	add(10.3, 47.7, "ash", 1, 30)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 3000 {
		corner := [][2]float64{{1, 50}, {20, 40}}[i%2]
		class := []string{"ash", "elm", awkwardName}[random.IntN(3)]
		add(corner[0]+3*random.Float64(), corner[1]+3*random.Float64(), class, 1+random.IntN(9), random.IntN(50))
	}
	return b.String(), totals
}

func TestGeoTIFFsInGDALAndQGIS(t *testing.T) {
	const python = "/usr/bin/python3" // Debian's bindings are for Debian's Python.
	if exec.Command(python, "-c", "import qgis, osgeo").Run() != nil {
		missing(t, "python3-qgis")
	}
	dir := t.TempDir()
	export := func(name string, unit float64, buildFlags string, exportFlags ...string) string {
		csv, _ := scatteredRows(unit)
		flags := strings.Fields("--x x --y y --class class --weight weight --measure height " + buildFlags)
		path := filepath.Join(dir, name+".tif")
		run(t, binary, append([]string{"export", buildCSV(t, dir, name, csv, flags...), "-o", path}, exportFlags...)...)
		return path
	}
	read := func(x float64, paths ...string) (files []geoTIFF) {
		cmd := exec.Command(python, append([]string{"clients/read_geotiff.py", fmt.Sprint(x), "47.7"}, paths...)...)
		cmd.Env = append(cmd.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+dir, "XDG_CACHE_HOME="+dir)
		cmd.Env = append(cmd.Env, "no_proxy=127.0.0.1")
		out, err := attempt(cmd)
		check(t, err)
		check(t, json.Unmarshal([]byte(out), &files))
		for i, file := range files {
			if len(file.Problems) > 0 || file.Layout != "COG" || len(file.Bands[0].Levels) < 3 {
				t.Errorf("%s is not cloud optimised: %+v", paths[i], file)
			}
		}
		return files
	}

	// Over HTTP, GDAL relies on what the file says of its own layout.
	host := httptest.NewServer(http.FileServer(http.Dir(dir)))
	defer host.Close()
	hosted := func(path string) string { return "/vsicurl/" + host.URL + "/" + filepath.Base(path) }

	maps := read(10.3,
		export("whole", 1, "", "--max-zoom", "7"),
		hosted(export("eighths", 0.125, "", "--max-zoom", "7")),
		export("billions", 1e9, "", "--max-zoom", "7"),
		hosted(export("mean", 1, "", "--max-zoom", "7", "--value", "mean:height")))
	assertClasses(t, maps[0], 1, "UInt32")
	assertClasses(t, maps[1], 0.125, "Float64")
	assertClasses(t, maps[2], 1e9, "Float64")
	if maps[0].CRS != "EPSG:3857" {
		t.Errorf("QGIS takes a map to be in %q", maps[0].CRS)
	}

	mean := maps[3].Bands[0]
	if len(maps[3].Bands) != 1 || mean.Name != "mean height" || !holds(mean.QGIS, 15) {
		t.Errorf("the mean is %+v", maps[3].Bands)
	}
	for i, level := range mean.Levels {
		if !holds(level.At, 15) || level.Corner != nil {
			t.Errorf("level %d of the mean is not 15 at the place, with no data in the corner", i)
		}
	}

	plane := read(math.Log10(10.3), export("plane", 1, "--crs plane --log x", "--max-zoom", "2"))[0]
	assertClasses(t, plane, 1, "UInt32")
	if plane.CRS != "" || plane.Metadata["X_AXIS"] != "log10 of x" {
		t.Errorf("a plane is in %q, with %v", plane.CRS, plane.Metadata)
	}
}

func holds(pixel *float64, want float64) bool { return pixel != nil && *pixel == want }

// assertClasses checks every band and overview against scatteredRows.
func assertClasses(t *testing.T, file geoTIFF, unit float64, sampleType string) {
	t.Helper()
	_, totals := scatteredRows(unit)
	if len(file.Bands) != len(totals) {
		t.Fatalf("there are %d bands", len(file.Bands))
	}
	for _, band := range file.Bands {
		atPlace := map[string]float64{"ash": 4 * unit}[band.Name]
		if band.Type != sampleType || !holds(band.QGIS, atPlace) {
			t.Errorf("%q is %s, or QGIS does not find %v at the place", band.Name, band.Type, atPlace)
		}
		for i, level := range band.Levels {
			if level.Sum != totals[band.Name] || !holds(level.At, atPlace) || !holds(level.Corner, 0) {
				t.Errorf("level %d of %q adds up to %v of %v, or is not %v at the place and 0 in the corner",
					i, band.Name, level.Sum, totals[band.Name], atPlace)
			}
		}
	}
}
