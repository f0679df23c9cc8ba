package pipeline_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// landmarkLayer draws only the landmarks of a file. keys go in the block, after its url.
func landmarkLayer(t *testing.T, name, contents, keys string) (*pipeline.Layer, error) {
	path := kit.File(t, "style.json",
		fmt.Sprintf(`{"compose": {"mix": "none"}, "legend": false, "landmarks": {"url": %q %s}}`, name, keys))
	kit.Check(t, os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(contents), 0o600))
	style, err := styles.Load(path)
	if err != nil {
		return nil, err
	}
	return pipeline.NewLayer((*store.Dataset)(kit.Dataset(t, []kit.Point{kit.At(0, 9, 9, "ash")}, 4)), style)
}

func TestLandmarksOfEveryKindOfFileLieWhereTheyShould(t *testing.T) {
	const properties = `"properties": {"name": "Here"}`
	for name, contents := range map[string]string{
		"columns.csv": "Name,Latitude,Longitude\nHere,40,30\nNowhere,,\n",
		"wkt.csv":     "name,geom\nHere,POINT(30 40)\n",
		"point.json":  `{"type": "Feature", ` + properties + `, "geometry": {"type": "Point", "coordinates": [30, 40]}}`,
		"mercator.json": `{"type": "Feature", "crs": {"type": "name", "properties": {"name": "EPSG:3857"}}, ` + properties +
			`, "geometry": {"type": "MultiPoint", "coordinates": [[3339585, 4865942]]}}`,
		"topology.json": `{"type": "Topology", "arcs": [], "transform": {"scale": [2, 3], "translate": [10, 10]},
			"objects": {"a": {"type": "Point", "coordinates": [10, 10], ` + properties + `}}}`,
	} {
		layer, err := landmarkLayer(t, name, contents, `, "color": "red"`)
		kit.Check(t, err)
		const zoom = 9
		at := kit.Point{Lon: 30, Lat: 40}.Pixel(zoom)
		if pixel := kit.Render(t, layer, zoom, image.Rect(0, 0, 1, 1).Add(at), 1).Pix; pixel[0] != 255 || pixel[3] != 255 {
			t.Errorf("%s: the dot's pixel is %v", name, pixel)
		}
		box := layer.Bounds()
		if box.East < 30 || box.South > 40 {
			t.Errorf("%s: the bounds are %v", name, box)
		}
		around := store.Box{West: 20, South: 30, East: 40, North: 50}
		if got := figureSVG(t, layer, pipeline.FigureOptions{Box: &around}).words(); !slices.Equal(got, []string{"Here"}) {
			t.Errorf("%s: the figure has %q", name, got)
		}
	}
}

func TestOfCrowdedLandmarksTheHighestRankIsKept(t *testing.T) {
	const file = "name,x,y,size\nLeast,1,1,9\nMost,1,1,10\n"
	around := store.Box{West: -5, South: -5, East: 5, North: 5}
	for keys, want := range map[string]string{"": "Least", `, "rank": "size"`: "Most"} {
		layer, err := landmarkLayer(t, "a.csv", file, keys)
		kit.Check(t, err)
		if got := figureSVG(t, layer, pipeline.FigureOptions{Box: &around}).words(); !slices.Equal(got, []string{want}) {
			t.Errorf("with %q the figure has %q", keys, got)
		}
	}
}

func TestBadLandmarksAreRefusedWithTheCause(t *testing.T) {
	for _, c := range []struct{ file, keys, want string }{
		{"name,a,b\nHere,1,2\n", "", "lon and lat"},
		{"name,lon,lat\nHere,1,2\nThere,1,north\n", "", `line 3: the coordinate "north"`},
		{"name,lon,lat\nHere,1,200\n", "", "not a longitude and a latitude"},
		{"what,lon,lat\nHere,1,2\n", "", `give one as "name"`},
		{"name,lon,lat\nHere,1,2\n", `, "name": "title"`, `property "title"`},
		{"name,lon,lat\nHere,1,2\n", `, "rank": "size"`, `property "size"`},
		{"name,lon,lat\nHere,1,2\n", `, "points": [{"x": 1}]`, `landmarks.points[0]`},
	} {
		_, err := landmarkLayer(t, "a.csv", c.file, c.keys)
		kit.Fails(t, err, c.want)
	}
}

func TestNamesOnAMapAreTownsWithTheirCredit(t *testing.T) {
	layer, err := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 100), 8), "default").With(pipeline.Query{Names: true})
	kit.Check(t, err)
	pacific := store.Box{West: 170, South: -45, East: -150, North: 25}
	text := strings.Join(figureSVG(t, layer, pipeline.FigureOptions{Box: &pacific, Zoom: new(5)}).words(), "|")
	for _, want := range []string{"Auckland", "Honolulu", "GeoNames"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in %s", want, text)
		}
	}
	if !strings.Contains(layer.Attribution(), "GeoNames") {
		t.Errorf("the attribution is %q", layer.Attribution())
	}
}

func TestNamesOnAPlaneAreClassesWhereTheyAreDensest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	centres := map[string][2]float64{"left": {25, 70}, "right": {75, 30}}
	rows := "x,y,kind\n" + strings.Repeat("5,5,left\n", 30) // A small pile must not take the name.
	for _, kind := range []string{"left", "right"} {
		for range 2000 {
			rows += fmt.Sprintf("%g,%g,%s\n", centres[kind][0]+4*r.NormFloat64(), centres[kind][1]+4*r.NormFloat64(), kind)
		}
	}
	path := t.TempDir() + "/plane.dtile"
	extent := &store.Box{East: 100, North: 100}
	options := pipeline.BuildOptions{CRS: "plane", Extent: extent, Classes: []string{"kind"}}
	_, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "plane.csv", rows)}, options)
	kit.Check(t, err)
	plain := kit.Layer(t, kit.Open(t, path), `{"legend": false, "compose": {"mix": "total"}}`)
	layer, err := plain.With(pipeline.Query{Names: true})
	kit.Check(t, err)

	names := figureSVG(t, layer, pipeline.FigureOptions{Box: extent, Width: 500}).Texts
	if len(names) != len(centres) {
		t.Fatalf("the names are %v", names)
	}
	for _, name := range names {
		if want := centres[name.Words]; math.Hypot(name.X/5-want[0], 100-name.Y/5-want[1]) > 4 {
			t.Errorf("%+v is not at %v", name, want)
		}
	}
}
