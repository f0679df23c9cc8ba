package e2e

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// runQGIS runs a Python script that uses QGIS, with no screen, and returns its output.
func runQGIS(t *testing.T, args ...string) string {
	t.Helper()
	const python = "/usr/bin/python3" // Debian's bindings are for Debian's Python.
	if exec.Command(python, "-c", "import qgis").Run() != nil {
		missing(t, "python3-qgis")
	}
	dir := t.TempDir()
	cmd := exec.Command(python, append([]string{"-B"}, args...)...)
	cmd.Env = append(cmd.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+dir, "XDG_CACHE_HOME="+dir,
		"GDAL_PAM_ENABLED=NO") // or GDAL leaves a file of statistics here
	out, err := attempt(cmd)
	check(t, err)
	return out
}

func TestQGIS(t *testing.T) {
	s, dir, pictures := serveLandmarks(t), t.TempDir(), t.ArtifactDir()
	snippet, mbtiles := write(t, dir, "snippet.py", s.snippet(t, "clients.md", "QGIS")), s.export(t, filepath.Join(dir, "places.mbtiles"))
	out := runQGIS(t, append([]string{"clients/render_qgis.py", snippet, mbtiles, pictures}, viewBox()...)...)
	var extents map[string][4]float64
	check(t, json.Unmarshal([]byte(out), &extents))
	for _, name := range []string{"XYZ", "WMTS", "MBTiles"} {
		t.Run(name, func(t *testing.T) {
			s.assertShown(t, filepath.Join(pictures, name+".png"), 1)
			e := extents[name]
			for class, p := range landmarks {
				if p.lon < e[0] || p.lat < e[1] || p.lon > e[2] || p.lat > e[3] {
					t.Errorf("the extent %v leaves out %s", e, class)
				}
			}
			if name != "XYZ" && (e[2]-e[0] > 40 || e[3]-e[1] > 20) {
				t.Errorf("the extent %v is far larger than the data", e)
			}
		})
	}
}

func TestGDAL(t *testing.T) {
	warp, info := need(t, "gdalwarp"), need(t, "gdalinfo")
	s := serveLandmarks(t)
	t.Setenv("GDAL_ENABLE_WMS_CACHE", "NO")
	wmts := "WMTS:" + s.url + "wmts/1.0.0/WMTSCapabilities.xml"
	for name, source := range map[string]string{
		"MBTiles": s.export(t, filepath.Join(t.TempDir(), "places.mbtiles")),
		"WMTS":    wmts + ",layer=places/default,zoom_level=7",
	} {
		t.Run(name, func(t *testing.T) {
			picture := filepath.Join(t.ArtifactDir(), "view.png")
			args := append([]string{"-ts", strconv.Itoa(viewWidth), strconv.Itoa(viewHeight), "-te"}, viewBox()...)
			run(t, warp, append(args, source, picture)...)
			s.assertShown(t, picture, 1)
		})
	}
	listing := run(t, info, wmts)
	for _, style := range builtinStyles(t) {
		if layer := "layer=places/" + style; !strings.Contains(listing, layer) {
			t.Errorf("GDAL does not list %s:\n%s", layer, listing)
		}
	}
}
