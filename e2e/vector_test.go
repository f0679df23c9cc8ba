package e2e

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// hemispheres has two regions that hold all of trees: one with a hole, and one across the antimeridian.
const hemispheres = `{"type": "FeatureCollection", "features": [
	{"type": "Feature", "properties": {"name": "Europe"}, "geometry": {"type": "Polygon", "coordinates": [
		[[-20, 20], [-30, 70], [60, 70], [50, 20], [-20, 20]], [[0, 25], [0, 30], [10, 30], [0, 25]]]}},
	{"type": "Feature", "properties": {"name": "Pacific"}, "geometry": {"type": "Polygon", "coordinates": [
		[[170, 20], [-170, 25], [-160, 70], [160, 70], [170, 20]]]}}]}`

// treeSums returns what the properties of all the bins of trees should add up to.
func treeSums() map[string]float64 {
	sums := map[string]float64{}
	for _, row := range strings.Split(strings.TrimSpace(trees()), "\n")[1:] {
		sums["total"]++
		sums["class:"+strings.Split(row, ",")[2]]++
	}
	return sums
}

func TestMapboxDecodesVectorTiles(t *testing.T) {
	node, dir := need(t, "node"), t.TempDir()
	need(t, "../node_modules/@mapbox/vector-tile")
	dataset := buildCSV(t, dir, "trees", trees(), "--class", "kind")
	server := serve(t, binary, "serve", dataset, "--regions", write(t, dir, "halves.geojson", hemispheres))
	for layer, drawn := range map[string]string{
		"hex/vector.json":                "bins",
		"default/vector.json":            "bins",
		"voronoi/vector.json":            "bins",
		"hex/vector.json?regions=halves": "bins",
		"contours/vector.json":           "contours",
		"sample/vector.json":             "points",
		"dots/vector.json":               "points",
	} {
		t.Run(layer, func(t *testing.T) {
			t.Parallel()
			var found struct{ Features, Sums map[string]float64 }
			check(t, json.Unmarshal([]byte(run(t, node, "clients/decode.js", server+"tiles/trees/"+layer, "2")), &found))
			if found.Features[drawn] == 0 || !maps.Equal(found.Sums, treeSums()) {
				t.Errorf("it has the features %v, which add up to %v; want %v", found.Features, found.Sums, treeSums())
			}
		})
	}
}

// askGDAL returns the one row of numbers that a query of a source gives, by column.
func askGDAL(t *testing.T, query string, source ...string) map[string]float64 {
	t.Helper()
	args := append([]string{"-f", "CSV", "/vsistdout/", "-dialect", "SQLite", "-sql", query}, source...)
	rows, err := csv.NewReader(strings.NewReader(run(t, need(t, "ogr2ogr"), args...))).ReadAll()
	check(t, err)
	numbers := map[string]float64{}
	for i, name := range rows[0] {
		numbers[name], err = strconv.ParseFloat(rows[1][i], 64)
		check(t, err)
	}
	return numbers
}

func TestGDALReadsBinsAndRegions(t *testing.T) {
	dir := t.TempDir()
	dataset, regions := buildCSV(t, dir, "trees", trees(), "--class", "kind"), write(t, dir, "halves.geojson", hemispheres)
	want := map[string]float64{"total": treeSums()["total"], "oaks": treeSums()["class:oak"], "invalid": 0}
	const sums = `SELECT sum(total) AS total, sum("class:oak") AS oaks, sum(invalid) AS invalid FROM `

	for name, flags := range map[string][]string{
		"hex.mbtiles":     {"--style", "hex"},
		"default.mbtiles": nil,
		"regions.mbtiles": {"--regions", regions},
		"folder":          {"--style", "triangles"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(dir, name)
			run(t, binary, append([]string{"export", dataset, "--format", "mvt", "--max-zoom", "4", "-o", path}, flags...)...)
			source := []string{path, "-oo", "CLIP=NO"}
			if name == "folder" {
				source = []string{"MVT:" + filepath.Join(path, "4"), "-oo", "CLIP=NO", "-oo", "TILE_EXTENSION=mvt"}
			}
			const bins = `(SELECT total, "class:oak", sum(ST_IsValid(geometry) != 1) AS invalid FROM bins GROUP BY mvt_id)`
			if got := askGDAL(t, sums+bins, source...); !maps.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}

	t.Run("GeoJSON", func(t *testing.T) {
		path := filepath.Join(dir, "counts.geojson")
		run(t, binary, "counts", dataset, "--regions", regions, "-o", path)
		const rows = `(SELECT *, ST_IsValid(geometry) != 1 OR ST_IsPolygonCCW(geometry) != 1 AS invalid FROM counts)`
		if got := askGDAL(t, sums+rows, path); !maps.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// pixelOf returns where a landmark is in the view.
func pixelOf(class string) image.Point {
	centreX, centreY := metres(viewLon, viewLat)
	x, y := metres(landmarks[class].lon, landmarks[class].lat)
	return image.Pt(int(viewWidth/2+(x-centreX)/metresPerPixel), int(viewHeight/2-(y-centreY)/metresPerPixel))
}

// hexagonWidth is in pixels, where a tile is 256.
const hexagonWidth = 12

// assertHexagons checks that a picture of the view has a hexagon of each of some classes at its landmark, and no other.
func (s *landmarkServer) assertHexagons(t *testing.T, path string, widest int, classes ...string) {
	t.Helper()
	picture := readPNG(t, path)
	for class := range landmarks {
		near := image.Rectangle{Min: pixelOf(class), Max: pixelOf(class)}.Inset(-2 * widest)
		_, _, n := centroid(picture, near, s.colors[class])
		isHexagon := n > hexagonWidth*hexagonWidth/2 && int(n) < widest*widest
		if wanted := slices.Contains(classes, class); wanted && !isHexagon || !wanted && n > 0 {
			t.Errorf("%s has %.0f pixels of its colour round its landmark", class, n)
		}
	}
}

func TestVectorTilesInBrowsers(t *testing.T) {
	node, chromium := needBrowser(t)
	s, dir := serveLandmarks(t), t.TempDir()
	host := hostFiles(t, dir)
	vector := []string{"--format", "mvt", "--style", "hex", "--exclude", "class:elm"}
	s.export(t, filepath.Join(dir, "places.pmtiles"), vector...)
	s.export(t, filepath.Join(dir, "map"), append(vector, "--public-url", host+"/map")...)

	const mapLibreView, tileView = "/#4/50/10", "/#5/50/10"
	const servedStyle = "tiles/places/hex/maplibre.json"
	documented := s.snippet(t, "vector.md", "Hover in MapLibre")
	blankTile := regexp.MustCompile(`404.*/map/\d+/\d+/\d+\.mvt`)
	for name, page := range map[string]func(*testing.T) string{
		"the viewer's snippet": func(t *testing.T) string {
			viewer := s.url + "#style=hex&exclude=class:elm"
			html := run(t, node, "clients/snippet.js", chromium, viewer, "MapLibre with hover")
			if strings.Replace(html, "?exclude=class%3Aelm", "", 1) != documented {
				t.Errorf("the docs have another page than\n%s", html)
			}
			return hostPage(t, html) + mapLibreView
		},
		"a folder's style": func(t *testing.T) string {
			return hostPage(t, strings.ReplaceAll(documented, s.url+servedStyle, host+"/map/maplibre.json")) + mapLibreView
		},
		"a folder's page": func(*testing.T) string { return host + "/map" + tileView },
		"PMTiles": func(t *testing.T) string {
			style := strings.ReplaceAll(s.snippet(t, "vector.md", "PMTiles in MapLibre"), "https://example.org", host)
			html := regexp.MustCompile(`const style = .*\n`).ReplaceAllLiteralString(documented, style)
			return hostPage(t, html+`<script src="https://unpkg.com/pmtiles@4.5.0/dist/pmtiles.js"></script>`) + mapLibreView
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			picture, oak := filepath.Join(t.ArtifactDir(), "page.png"), pixelOf("oak")
			out := run(t, node, "clients/screenshot.js", chromium, page(t), "1", picture, "hover", fmt.Sprint(oak.X), fmt.Sprint(oak.Y))
			var v visit
			check(t, json.Unmarshal([]byte(out), &v))
			if errors := slices.DeleteFunc(v.Errors, blankTile.MatchString); len(errors) > 0 {
				t.Errorf("the console has %q", errors)
			}
			s.assertHexagons(t, picture, hexagonWidth, "oak", "pine")
			if !strings.HasPrefix(v.Tip, "total: 1\nclass:oak: 1") {
				t.Errorf("on hover it shows %q", v.Tip)
			}
		})
	}
}

func TestQGISOpensVectorTiles(t *testing.T) {
	s, dir := serveLandmarks(t), t.TempDir()
	mbtiles := s.export(t, filepath.Join(dir, "places.mbtiles"), "--format", "mvt", "--style", "hex")
	picture := filepath.Join(t.ArtifactDir(), "view.png")
	runQGIS(t, append([]string{"clients/vector_qgis.py", mbtiles, picture}, viewBox()...)...)
	s.assertHexagons(t, picture, 2*hexagonWidth, "oak", "pine", "elm") // QGIS may show a tile at 512 pixels.
}
