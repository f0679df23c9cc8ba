package pipeline_test

import (
	"encoding/json"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func box(west, south, east, north float64) orb.Ring {
	return orb.Ring{{west, south}, {east, south}, {east, north}, {west, north}, {west, south}}
}

func geoJSON(polygons ...orb.Polygon) string {
	features := make([]string, len(polygons))
	for i, polygon := range polygons {
		rings, _ := json.Marshal(polygon)
		features[i] = fmt.Sprintf(`{"type":"Feature","id":%d,"properties":{"NAME":"R%[1]d"},"geometry":{"type":"Polygon","coordinates":%s}}`, i, rings)
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
}

func TestRegionCountsEqualPointInPolygon(t *testing.T) {
	t.Parallel()
	const zoom = 12
	r := rand.New(rand.NewPCG(5, 6))
	star := func(lon, lat, size float64) (ring orb.Ring) {
		for a := 0.0; a < 2*math.Pi; a += 0.07 {
			radius := size * (0.5 + r.Float64()/2)
			ring = append(ring, orb.Point{lon + radius*math.Cos(a), lat + radius*math.Sin(a)})
		}
		return append(ring, ring[0])
	}
	polygons := []orb.Polygon{{star(0, 0, 0.1)}, {star(2, 1, 12), star(2, 1, 3)}, {star(-40, 20, 55)}, {star(20, -30, 1)}}
	points := kit.Cloud(5, 80_000)

	regions := geoJSON(polygons...)
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for i, p := range ring {
				ring[i][0], ring[i][1] = dtile.Grid{}.Project(p[0], p[1])
			}
		}
	}
	want := map[string]float64{}
	for _, p := range points {
		pixel, key := p.Pixel(zoom), p.Kind
		for i, polygon := range polygons {
			if planar.PolygonContains(polygon, orb.Point{(float64(pixel.X) + 0.5) / (256 << zoom), (float64(pixel.Y) + 0.5) / (256 << zoom)}) {
				key = fmt.Sprint(i, ":", p.Kind)
				break
			}
		}
		want[key]++
	}
	got := kit.Count(t, kit.Dataset(t, points, zoom), query.CountQuery{By: []string{"kind"}, Regions: kit.File(t, "r.json", regions)})
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRegionsRoundTheAntimeridianAndThePole(t *testing.T) {
	var points []kit.Point
	for kind, p := range map[string]orb.Point{"east": {179, 5}, "west": {-179, 5}, "middle": {0, 5}, "south": {33, -80}} {
		points = append(points, kit.Point{Lon: p[0], Lat: p[1], Kind: kind, Shade: "-", Weight: 1})
	}
	data := kit.Dataset(t, points, 16)
	for name, c := range map[string]struct {
		ring orb.Ring
		want []string
	}{
		"a jump":             {box(170, 0, -170, 10), []string{"east", "west"}},
		"longitudes to 360":  {box(170, 0, 190, 10), []string{"east", "west"}},
		"a step along 180":   {orb.Ring{{170, 0}, {180, 0}, {-180, 0}, {-170, 0}, {-170, 9}, {-180, 9}, {180, 9}, {170, 9}}, []string{"east", "west"}},
		"a band":             {box(-180, 0, 180, 10), []string{"east", "middle", "west"}},
		"a cap cut at 180":   {box(-180, -90, 180, -70), []string{"south"}},
		"a ring round a cap": {orb.Ring{{-120, -70}, {0, -65}, {120, -70}}, []string{"south"}},
	} {
		counts, err := query.CountSets(t.Context(), data, query.CountQuery{Regions: kit.File(t, "r.json", geoJSON(orb.Polygon{c.ring}))})
		kit.Check(t, err)
		var got []string
		for _, set := range counts.Sets {
			if set.Region != nil && *set.Region == (boundary.Region{ID: "0", Name: "R0"}) {
				got = append(got, set.Values[0])
			}
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

// Two squares that share the meridian 10 E, with the oddities of real files.
const topology = `{"type": "Topology", "transform": {"scale": [0.5, 0.25], "translate": [0, 0]},
	"arcs": [[[20,0],[0,40]], [[20,40],[-20,0],[0,-40],[20,0]], [[20,0],[20,0],[0,40],[-20,0]], [[5,5],[0,0]]],
	"objects": {"land": {"type": "MultiPolygon", "arcs": [[[1,2]]]}, "squares": {"type": "GeometryCollection", "geometries": [
		{"type": null}, {"type": "Polygon", "arcs": [[3]]}, {"type": "Polygon", "id": "W", "arcs": [[0,1]]},
		{"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [0,0]}, {"type": "Polygon", "arcs": [[2,-1]]}]}]}}}`

func TestTopoJSONRegionsAreKeyedByIndex(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{{Lon: 5, Lat: 5, Kind: "ash", Shade: "-", Weight: 2}, {Lon: 15, Lat: 5, Kind: "ash", Shade: "-", Weight: 3}}, 8)
	path := kit.File(t, "r.json", topology)
	for object, want := range map[string]map[string]float64{"squares": {"2:ash/-": 2, "3:ash/-": 3}, "land": {"0:ash/-": 5}} {
		if diff := cmp.Diff(want, kit.Count(t, data, query.CountQuery{Regions: path, Feature: object})); diff != "" {
			t.Errorf("%s:\n%s", object, diff)
		}
	}
}

func TestBadBoundariesAreRefusedWithTheCause(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(1, 5), 8)
	for want, c := range map[string][2]string{
		"several objects":             {topology},
		`did you mean "squares"?`:     {topology, "square"},
		"uses arc 9":                  {strings.Replace(topology, "[[3]]", "[[9]]", 1), "squares"},
		"needs the unprojected one":   {geoJSON(orb.Polygon{box(100, 100, 900, 500)})},
		"line 2: not valid JSON":      {"{\n'type'"},
		"neither TopoJSON nor":        {"{}"},
		"lines and no polygons":       {`{"type":"LineString","coordinates":[[0,0],[1,1]]}`},
		"nested as the type requires": {`{"type":"Polygon","coordinates":[[0,0],[1,1]]}`},
	} {
		_, err := query.CountSets(t.Context(), data, query.CountQuery{Regions: kit.File(t, "r.json", c[0]), Feature: c[1]})
		kit.Fails(t, err, "r.json", want)
	}
}

func regionStyle(document, rebin, rest string) string {
	return fmt.Sprintf(`{"rebin": {"type": "geojson", "topojson": %s%s}%s}`, document, rebin, rest)
}

func pixelAt(t *testing.T, layer *pipeline.Layer, zoom int, lon, lat float64) float64 {
	t.Helper()
	p := kit.Point{Lon: lon, Lat: lat}.Pixel(zoom)
	return float64(kit.Render(t, layer, zoom, image.Rect(p.X, p.Y, p.X+1, p.Y+1), 1).Pix[3]) / 255
}

func TestARegionHasOneValueAtEveryZoom(t *testing.T) {
	const zoom = 4
	points := []kit.Point{
		{Lon: 175, Lat: 41, Shade: "dark", Weight: 2}, {Lon: 175, Lat: 41, Shade: "light", Weight: 4},
		{Lon: -175, Lat: 59, Weight: 3}, {Lon: -171, Lat: 45, Weight: 11},
	}
	data := kit.Dataset(t, points, zoom)
	degree := math.Pi / 180
	km2 := 6371.0072 * 6371.0072 * 20 * degree * (math.Sin(60*degree) - math.Sin(40*degree))
	pixels := float64(256<<zoom) * (256 << zoom) * 20 / 360 * (math.Asinh(math.Tan(60*degree)) - math.Asinh(math.Tan(40*degree))) / (2 * math.Pi)
	for aggregation, want := range map[string]float64{"sum": 20, "max": 11, "min": 3, "mean": 20 / pixels, "density": 20 / km2} {
		layer := kit.Layer(t, data, regionStyle(geoJSON(orb.Polygon{box(170, 40, -170, 60)}),
			fmt.Sprintf(`, "aggregation": %q`, aggregation), fmt.Sprintf(`, "rescale": {"domain": [0, %g]}`, want*1.25)))
		for z := range 23 {
			for lon, want := range map[float64]float64{179.9999: 0.8, -179.9999: 0.8, 173: 0.8, 160: 0} {
				if got := pixelAt(t, layer, z, lon, 50); got != want {
					t.Errorf("%s at zoom %d, longitude %v: t = %v, want %v", aggregation, z, lon, got, want)
				}
			}
		}
	}
}

func TestBordersLieWhereTheyShouldAtZoom22(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{{Lon: 5, Lat: 5, Weight: 1}}, 16)
	at := kit.Point{Lon: 10, Lat: 5}.Pixel(22)
	row := image.Rect(at.X-8, at.Y, at.X+8, at.Y+1)
	fill := kit.Render(t, kit.Layer(t, data, regionStyle(topology, `, "feature": "squares"`, "")), 22, row, 1)
	if west, east := fill.NRGBAAt(7, 0).A, fill.NRGBAAt(9, 0).A; west != 255 || east != 0 {
		t.Errorf("beside the border the fill has opacities %d and %d", west, east)
	}
	// The shared border is 3 pixels of half-opaque ink, not twice that.
	style := `{"compose": {"mix": "none"}, "stroke": {"topojson": ` + topology + `, "feature": "squares", "color": "#00000080", "lineWidth": 3}}`
	for scale := 1; scale <= 2; scale++ {
		line, ink := kit.Render(t, kit.Layer(t, data, style), 22, row, scale), 0.0
		for x := range line.Rect.Dx() {
			ink += float64(line.NRGBAAt(x, 0).A) / 255 / float64(scale)
		}
		if math.Abs(ink-1.5) > 0.02 || line.NRGBAAt(8*scale, 0).A != 128 {
			t.Errorf("at scale %d the line has %v pixels of ink: %v", scale, ink, line.Pix)
		}
	}
}

func TestACutAlongTheAntimeridianIsNotStroked(t *testing.T) {
	halves := geoJSON(orb.Polygon{box(170, 0, 180, 10)}, orb.Polygon{box(-180, 0, -170, 10)})
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 5), 4), `{"compose": {"mix": "none"}, "stroke": {"lineWidth": 2, "topojson": `+halves+`}}`)
	if cut, border := pixelAt(t, layer, 3, 180, 5), pixelAt(t, layer, 3, 170, 5); cut != 0 || border == 0 {
		t.Errorf("the cut has %v ink and the border %v", cut, border)
	}
}
