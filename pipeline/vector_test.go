package pipeline_test

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/styles"
	"github.com/densitile/densitile/tiler"
)

// A tileBin is a feature of the layer "bins", with its shapes in all the tiles of a zoom.
type tileBin struct {
	tileFeature
	shapes orb.MultiPolygon
	tiles  int
}

// binsOfZoom returns the bins by id. It reads the tiles that MayInk, as an export does, and checks that they agree.
func binsOfZoom(t *testing.T, layer *pipeline.Layer, zoom int) map[uint64]*tileBin {
	t.Helper()
	bins := map[uint64]*tileBin{}
	var descend func(pixels image.Rectangle)
	descend = func(pixels image.Rectangle) {
		inked, err := layer.MayInk(t.Context(), zoom, pixels)
		if kit.Check(t, err); !inked {
			return
		}
		if half := pixels.Dx() / 2; half >= 256 {
			for _, quarter := range []image.Point{{0, 0}, {1, 0}, {0, 1}, {1, 1}} {
				descend(image.Rect(0, 0, half, half).Add(pixels.Min.Add(quarter.Mul(half))))
			}
			return
		}
		inTile := map[uint64]bool{}
		for _, f := range vectorTile(t, layer, zoom, pixels.Min.Div(256))["bins"] {
			bin := cmp.Or(bins[f.id], &tileBin{tileFeature: f})
			if inTile[f.id] || f.id == 0 || f.id >= 1<<53 || !maps.Equal(f.numbers, bin.numbers) || !maps.Equal(f.texts, bin.texts) {
				t.Fatalf("in %v at zoom %d, %+v has a bad or repeated id, or differs from %+v", pixels, zoom, f, bin.tileFeature)
			}
			inTile[f.id] = true
			bin.shapes = append(bin.shapes, f.polygons(t)...)
			bin.tiles++
			bins[f.id] = bin
		}
	}
	descend(image.Rect(0, 0, 256<<zoom, 256<<zoom))
	return bins
}

func middleOf(pixel image.Point) orb.Point {
	return orb.Point{float64(pixel.X) + 0.5, float64(pixel.Y) + 0.5}
}

// binsOfTrips finds each trip's bin by the polygons alone. It returns too the bins with a trip too near their edge to tell.
func binsOfTrips(t *testing.T, bins map[uint64]*tileBin, trips []trip, zoom int) (of map[kit.Point]uint64, unsure map[uint64]bool) {
	of, unsure = map[kit.Point]uint64{}, map[uint64]bool{}
	places := make([]orb.Point, len(trips))
	for i, row := range trips {
		places[i] = middleOf(row.Pixel(zoom))
	}
	for id, bin := range bins {
		bound := bin.shapes.Bound().Pad(1)
		for i, p := range places {
			switch {
			case !bound.Contains(p):
			case planar.DistanceFrom(bin.shapes, p) < 0.05:
				unsure[id] = true
			case planar.MultiPolygonContains(bin.shapes, p):
				if of[trips[i].Point] != 0 && of[trips[i].Point] != id {
					t.Fatalf("%v is in two bins", p)
				}
				of[trips[i].Point] = id
			}
		}
	}
	return of, unsure
}

// assertCounts checks that the bins add up to a query's trips, and that each has those in its polygon.
func assertCounts(t *testing.T, bins map[uint64]*tileBin, trips []trip, q pipeline.Query, zoom int) {
	t.Helper()
	binOf, unsure := binsOfTrips(t, bins, trips, zoom)
	want := map[uint64]map[string]float64{}
	left := map[string]float64{}
	for id := range bins {
		want[id] = map[string]float64{}
	}
	for _, row := range trips {
		if now, _ := row.passes(q); now {
			for _, key := range []string{"total", "class:" + row.Kind} {
				left[key] += row.Weight
				if id := binOf[row.Point]; id != 0 {
					want[id][key] += row.Weight
				}
			}
		}
	}
	for id, bin := range bins {
		for key := range left {
			left[key] -= bin.numbers[key]
			if !unsure[id] && bin.numbers[key] != want[id][key] {
				t.Fatalf("zoom %d: %v has %v, not %v", zoom, bin.shapes, bin.numbers, want[id])
			}
		}
		if q.Value == "" || unsure[id] {
			continue
		}
		value, count := bruteValue(trips, q, func(row trip) float64 { return one(binOf[row.Point] == id) }, 0)
		if got, has := bin.numbers["value"]; has != (count > 0) || has && math.Abs(got-value) > 1e-6 {
			t.Fatalf("%+v: a bin has %v, and not the value %v of %v", q, bin.numbers, value, count)
		}
	}
	if slices.ContainsFunc(slices.Collect(maps.Values(left)), func(v float64) bool { return v != 0 }) || len(unsure) > len(bins)/2 {
		t.Errorf("zoom %d: the bins lack %v, and %d of %d were not checked", zoom, left, len(unsure), len(bins))
	}
}

func TestVectorBinsHoldTheirOwnRowsUnderEveryStyle(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	trips := randomTrips(3, 500)
	data := tripDataset(t, trips)
	names := []string{
		`{"rebin": {"type": "hex", "size": 15, "aggregation": "max"}, "spread": {"radius": 3}, "smooth": {"radius": 4}}`,
		`{"rebin": {"type": "rect", "width": 30, "height": 7, "aggregation": "density"}, "select": {"normalize": true}}`,
		`{"rebin": {"type": "square", "size": 500}}`,
	}
	for _, style := range styles.Builtins() {
		names = append(names, style.Name())
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			layer := queried(t, data, name, pipeline.Query{Value: "count"})
			for _, zoom := range []int{0, 2} {
				assertCounts(t, binsOfZoom(t, layer, zoom), trips, pipeline.Query{}, zoom)
			}
		})
	}
}

func TestVectorBinsFollowFiltersValuesAndTime(t *testing.T) {
	t.Parallel()
	trips := randomTrips(4, 300)
	data := tripDataset(t, trips)
	for _, style := range []string{"smooth", "hex", "quadtree"} {
		for _, q := range valueQueries() {
			assertCounts(t, binsOfZoom(t, queried(t, data, style, q), 1), trips, q, 1)
		}
		if empty := vectorTile(t, queried(t, data, style, pipeline.Query{Time: "2030"}), 0, image.Point{}); len(empty) > 0 {
			t.Errorf("%s: a range with no rows has %v", style, empty)
		}
	}
}

func TestVectorBinsAddUpAtTheEdgesAndDepthsOfTheWorld(t *testing.T) {
	t.Parallel()
	const maxZoom = 20
	const last = 256<<maxZoom - 1
	points := []kit.Point{
		kit.At(maxZoom, 0, 0, "ash").Times(0.1), kit.At(maxZoom, 0, 0, "elm").Times(0.2), kit.At(maxZoom, last, 0, "ash"),
		kit.At(maxZoom, last, last, "ash"), kit.At(maxZoom, 0, last/2, "elm"), kit.At(maxZoom, last, last/2, "elm"),
	}
	data := kit.Dataset(t, points, maxZoom)
	huge := `{"rebin": {"type": "hex", "size": 512}}`
	for _, style := range []string{"default", "hex", "triangles", "voronoi", "quadtree", "bars", huge} {
		for _, zoom := range []int{0, 1, 19, 24} {
			var total float64
			for _, bin := range binsOfZoom(t, kit.Layer(t, data, style), zoom) {
				total += bin.numbers["total"]
			}
			if math.Abs(total-4.3) > 1e-12 {
				t.Errorf("%s at zoom %d adds up to %v", style, zoom, total)
			}
		}
	}
}

func TestPixelsBecomeSquaresOfFourOrWholeCells(t *testing.T) {
	points := []kit.Point{kit.At(3, 1001, 502, "ash").Times(0.1), kit.At(3, 1001, 502, "elm").Times(0.2)}
	layer := kit.Layer(t, kit.Dataset(t, points, 3), "heat")
	for zoom, width := range map[int]float64{0: 4, 3: 4, 5: 4, 6: 8, 11: 256, 12: 512} {
		bins := slices.Collect(maps.Values(binsOfZoom(t, layer, zoom)))
		if len(bins) != 1 || bins[0].numbers["total"] != 0.3 || bins[0].numbers["class:elm"] != 0.2 {
			t.Fatalf("zoom %d has %+v", zoom, bins)
		}
		bound := bins[0].shapes.Bound()
		if got := bound.Max.X() - bound.Min.X(); got != width || !bound.Contains(middleOf(points[0].Pixel(zoom))) {
			t.Errorf("zoom %d has the square %v", zoom, bound)
		}
	}
}

func TestASquareIsFainterForHavingFewPixelsInked(t *testing.T) {
	points := []kit.Point{kit.At(0, 0, 0, "ash")}
	for i := range 16 {
		points = append(points, kit.At(0, 8+i%4, i/4, "ash"))
	}
	layer := kit.Layer(t, kit.Dataset(t, points, 0), "{}")
	ink := kit.Render(t, layer, 0, image.Rect(0, 0, 1, 1), 1).NRGBAAt(0, 0)
	faint := ink
	faint.A = 64
	bins := vectorTile(t, layer, 0, image.Point{})["bins"]
	if len(bins) != 2 || bins[0].texts["color"] != cssOf(faint) || bins[1].texts["color"] != cssOf(ink) {
		t.Errorf("pixels of %v make %+v", ink, bins)
	}
}

func TestVectorRegionsKeepHolesSpecksAndTheAntimeridian(t *testing.T) {
	const maxZoom = 14
	speck := kit.At(maxZoom, 3000000, 1000000, "elm").Times(7)
	inHole := kit.Point{Lon: 1, Lat: 1, Kind: "ash", Weight: 100}
	points := []kit.Point{
		speck, inHole, {Lon: 15, Lat: 15, Kind: "ash", Weight: 2},
		{Lon: 175, Lat: 41, Kind: "ash", Weight: 3}, {Lon: -175, Lat: 59, Kind: "elm", Weight: 5},
	}
	for i := range points {
		points[i].Shade = "dark"
	}
	document := geoJSON(
		orb.Polygon{box(-20, -20, 20, 20), box(-10, -10, 10, 10)},
		orb.Polygon{box(170, 40, -170, 60)},
		orb.Polygon{box(speck.Lon-1e-4, speck.Lat-1e-4, speck.Lon+1e-4, speck.Lat+1e-4)},
		orb.Polygon{box(50, -50, 60, -40)},
	)
	data := kit.Dataset(t, points, maxZoom)
	regions, err := pipeline.LoadRegions(kit.File(t, "regions.geojson", document), "")
	kit.Check(t, err)
	for _, q := range []pipeline.Query{{Regions: regions}, {Regions: regions, Value: "share:kind:ash"}} {
		for zoom := range 5 {
			bins := binsOfZoom(t, queried(t, data, "heat", q), zoom)
			if len(bins) != 3 {
				t.Fatalf("zoom %d has %d regions", zoom, len(bins))
			}
			for i, want := range [][2]float64{{2, 0}, {3, 5}, {0, 7}} {
				bin := bins[uint64(i+1)]
				numbers := map[string]float64{"total": want[0] + want[1], "class:ash": want[0], "class:elm": want[1]}
				if q.Value != "" {
					numbers["value"] = want[0] / (want[0] + want[1])
				}
				if !maps.Equal(bin.numbers, numbers) || bin.texts["id"] != fmt.Sprint(i) || bin.texts["name"] != fmt.Sprint("R", i) {
					t.Errorf("zoom %d: region %d has %v and %v", zoom, i, bin.numbers, bin.texts)
				}
			}
			holds := func(id uint64, p kit.Point) bool {
				return planar.MultiPolygonContains(bins[id].shapes, middleOf(p.Pixel(zoom)))
			}
			if holds(1, inHole) || !holds(1, points[2]) || !holds(2, points[3]) || !holds(2, points[4]) || holds(2, kit.Point{Lat: 50}) {
				t.Errorf("zoom %d has the shapes %v and %v", zoom, bins[1].shapes, bins[2].shapes)
			}
			if distance := planar.DistanceFrom(bins[3].shapes, middleOf(speck.Pixel(zoom))); distance > 1 {
				t.Errorf("at zoom %d the speck is %v pixels from its place", zoom, distance)
			}
		}
	}
}

func cssOf(ink color.NRGBA) string {
	if ink.A == 255 {
		return fmt.Sprintf("#%02x%02x%02x", ink.R, ink.G, ink.B)
	}
	return fmt.Sprintf("#%02x%02x%02x%02x", ink.R, ink.G, ink.B, ink.A)
}

func TestAVectorBinHasTheColourOfThePicture(t *testing.T) {
	t.Parallel()
	data := tripDataset(t, randomTrips(5, 400))
	const hexagons = `{"rebin": {"type": "hex", "size": 20}, "compose": {"mix": %q}}`
	for _, c := range []struct {
		style, picture, value string
		zoom                  int
	}{
		{style: "hex"}, {style: "margin"}, {style: "triangles"}, {style: "hex", value: "mean:fare"},
		{style: `{"rebin": {"type": "quadtree", "size": 8}}`},
		{style: `{"rebin": {"type": "hex", "size": 20}, "smooth": {"radius": 5}}`},
		{style: "default", zoom: tripsMaxZoom + 3}, {style: "default", value: "sum:fare", zoom: tripsMaxZoom + 3},
		{style: fmt.Sprintf(hexagons, "weavinghex"), picture: fmt.Sprintf(hexagons, "mean")},
		{style: fmt.Sprintf(hexagons, "hatching"), picture: fmt.Sprintf(hexagons, "mean")},
	} {
		zoom, q := cmp.Or(c.zoom, 2), pipeline.Query{Value: c.value}
		tile := image.Pt(1, 1).Mul(1 << (zoom - 1))
		pixels := image.Rect(0, 0, 256, 256).Add(tile.Mul(256))
		picture := kit.Render(t, queried(t, data, cmp.Or(c.picture, c.style), q), zoom, pixels, 1)
		compared := 0
		for _, f := range vectorTile(t, queried(t, data, c.style, q), zoom, tile)["bins"] {
			centre, _ := planar.CentroidArea(f.polygons(t))
			if pixel := image.Pt(int(centre[0]), int(centre[1])); pixel.In(pixels) {
				compared++
				if want := cssOf(picture.NRGBAAt(pixel.X-pixels.Min.X, pixel.Y-pixels.Min.Y)); f.texts["color"] != want {
					t.Errorf("%+v: the bin at %v is %s, not %s", c, pixel, f.texts["color"], want)
				}
			}
		}
		if compared < 3 {
			t.Errorf("%+v: only %d bins were compared", c, compared)
		}
	}
}

func TestAVectorContourIsACircleRoundALonePoint(t *testing.T) {
	const sigma, weight, level = 8, 1000, 0.5
	point := kit.At(2, 500, 300, "ash").Times(weight) // Its circle crosses into the next tile.
	style := fmt.Sprintf(`{"compose": {"mix": "none"}, "contour": {"blur": %d, "values": [%v]}}`, sigma, level)
	layer := kit.Layer(t, kit.Dataset(t, []kit.Point{point}, 2), style)
	radius := sigma * math.Sqrt(2*math.Log(weight/(2*math.Pi*sigma*sigma)/level))
	var turned float64
	for x := 1; x <= 2; x++ {
		lines := vectorTile(t, layer, 2, image.Pt(x, 1))["contours"]
		if len(lines) != 1 || len(lines[0].paths) != 1 || lines[0].kind != 2 {
			t.Fatalf("the contours are %+v", lines)
		}
		if lines[0].numbers["level"] != level || lines[0].texts["class"] != "ash" {
			t.Errorf("the line has %v and %v", lines[0].numbers, lines[0].texts)
		}
		for _, p := range lines[0].paths[0] {
			if got := planar.Distance(p, middleOf(point.Pixel(2))); math.Abs(got-radius) > 0.15 {
				t.Errorf("%v is %v from the point, not %v", p, got, radius)
			}
		}
		turned += planar.Length(lines[0].paths[0]) / radius
	}
	if turned < 2*math.Pi {
		t.Errorf("the lines go %v radians round", turned)
	}
}

func TestVectorPointsAndOutlinesAreWhereThePictureHasThem(t *testing.T) {
	t.Parallel()
	const zoom = 1
	data := kit.Dataset(t, kit.Cloud(6, 3000), 6)
	const plainDots = `{"rescale": {"type": "auto", "floor": 0.3}, "compose": {"mix": "dotdensity", "size": 1}}`
	for _, style := range []string{"sample", "splatter", "dots", plainDots} {
		layer := kit.Layer(t, data, style)
		picture := kit.Render(t, layer, zoom, image.Rect(0, 0, 512, 512), 1)
		counts := map[string]int{}
		for i := range 4 {
			features := vectorTile(t, layer, zoom, image.Pt(i%2, i/2))
			for _, name := range []string{"points", "contours"} {
				for _, f := range features[name] {
					for _, p := range slices.Concat(f.paths...) {
						counts[name]++
						pixel := image.Pt(int(math.Floor(p[0])), int(math.Floor(p[1])))
						ink := picture.NRGBAAt(pixel.X, pixel.Y)
						if pixel.In(picture.Rect) && ink.A == 0 || style == plainDots && cssOf(ink) != f.texts["color"] {
							t.Fatalf("%s: %s has %v at %v, where the picture has %v", style, name, f.texts, p, ink)
						}
					}
				}
			}
		}
		want := counts["points"]
		switch style {
		case "sample":
			want = len(sampleOf(t, layer, zoom).Dots)
		case plainDots:
			want = 512*512 - inks(picture)[color.NRGBA{}]
		}
		if counts["points"] != want || want < 20 || (counts["contours"] > 0) != (style == "splatter") {
			t.Errorf("%s has %v, and should have %d points", style, counts, want)
		}
	}
}

func TestAVectorTileIsOneTile(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 10), 2), "hex")
	_, err := tiler.MVT(t.Context(), layer, pipeline.Window{Zoom: 1, Pixels: image.Rect(0, 0, 300, 256)})
	kit.Fails(t, err, "not one tile")
	_, err = tiler.MVT(t.Context(), layer, pipeline.Window{Zoom: 30, Pixels: image.Rect(0, 0, 256, 256)})
	kit.Fails(t, err, "30")
}
