package pipeline_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A trip is a row with a day of March 2023, or 0 for none, and a fare, or NaN for none.
type trip struct {
	kit.Point
	day  int
	fare float64
}

const tripsMaxZoom = 5

func randomTrips(seed uint64, n int) []trip {
	r := rand.New(rand.NewPCG(seed, 2))
	var trips []trip
	for _, p := range kit.Cloud(seed, n) {
		t := trip{Point: p.Times(float64(1+r.IntN(12)) / 4), day: r.IntN(21), fare: math.Round(r.NormFloat64()*2000+500) / 100}
		if r.IntN(5) == 0 {
			t.fare = math.NaN()
		}
		trips = append(trips, t)
	}
	return trips
}

func tripDataset(t testing.TB, trips []trip) *dtile.File {
	t.Helper()
	var csv strings.Builder
	csv.WriteString("lon,lat,kind,shade,riders,when,fare\n")
	for _, row := range trips {
		var when, fare string
		if row.day > 0 {
			when = fmt.Sprintf("2023-03-%02d", row.day)
		}
		if !math.IsNaN(row.fare) {
			fare = fmt.Sprintf("%.2f", row.fare)
		}
		fmt.Fprintf(&csv, "%v,%v,%s,%s,%v,%s,%s\n", row.Lon, row.Lat, row.Kind, row.Shade, row.Weight, when, fare)
	}
	path := filepath.Join(t.TempDir(), "trips.dtile")
	_, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "trips.csv", csv.String())}, pipeline.BuildOptions{
		Classes: []string{"kind", "shade"}, Weight: "riders", Time: "when", Measures: []string{"fare"}, MaxZoom: new(tripsMaxZoom),
	})
	kit.Check(t, err)
	return kit.Open(t, path)
}

func queried(t testing.TB, data *dtile.File, style string, q pipeline.Query) *pipeline.Layer {
	t.Helper()
	layer, err := kit.Layer(t, data, style).With(q)
	kit.Check(t, err)
	return layer
}

// passes reports whether a trip is one that a query draws. Its ranges are days 8 to 14, and before that 1 to 7.
func (row trip) passes(q pipeline.Query) (now, before bool) {
	shades, filtered := q.Filter["shade"]
	if filtered && !slices.Contains(shades, row.Shade) || slices.Contains(q.Exclude["kind"], row.Kind) {
		return false, false
	}
	return q.Time == "" || row.day >= 8 && row.day <= 14, row.day >= 1 && row.day <= 7
}

const secondWeek, firstWeek = "2023-03-08/2023-03-14", "../2023-03-07"

// bruteValue works a query's value out from the rows, each of which the bin holds some part of. It returns the count
// that the value rests on too, which is 0 if there is no value.
func bruteValue(trips []trip, q pipeline.Query, part func(trip) float64, seats float64) (value, count float64) {
	var all, earlier, ash, birch, fared, fares float64
	for _, row := range trips {
		now, before := row.passes(q)
		w := row.Weight * part(row)
		if before {
			earlier += w
		}
		if !now {
			continue
		}
		all += w
		switch row.Kind {
		case "ash":
			ash += w
		case "birch":
			birch += w
		}
		if !math.IsNaN(row.fare) {
			fared += w
			fares += w * row.fare
		}
	}
	switch q.Value {
	case "share:kind:ash":
		return ash / all, all
	case "difference:kind:ash:birch":
		return (ash - birch) / (ash + birch), ash + birch
	case "mean:fare":
		return fares / fared, fared
	case "sum:fare":
		return fares, fared
	case "per:seats":
		return all / seats, all * min(seats, 1)
	default:
		return all - earlier, all + earlier
	}
}

// valueQueries returns each value, plain and then under a filter, an exclusion and a range.
func valueQueries(values ...string) (queries []pipeline.Query) {
	for _, value := range append(values, "share:kind:ash", "difference:kind:ash:birch", "mean:fare", "sum:fare", "change") {
		plain := pipeline.Query{Value: value}
		if value == "change" {
			plain.Time, plain.Since = secondWeek, firstWeek
		}
		narrow := plain
		narrow.Time = secondWeek
		narrow.Filter = map[string][]string{"shade": {"dark"}}
		narrow.Exclude = map[string][]string{"kind": {"elm"}}
		queries = append(queries, plain, narrow)
	}
	return queries
}

type shownValue struct {
	Value                 *float64
	ValueLabel, ValueName string
	Total                 float64
}

func valueAt(t *testing.T, layer *pipeline.Layer, zoom int, p kit.Point) (shown shownValue) {
	t.Helper()
	text, err := layer.Inspect(t.Context(), zoom, p.Lon, p.Lat)
	kit.Check(t, err)
	kit.Check(t, json.Unmarshal(text, &shown))
	return shown
}

type valueLegend struct {
	Quantity, Time, Since, Hold string
	Notes                       []string
	Classes                     []struct {
		Name, Color string
		Total       float64
	}
	Scale struct {
		Type   string
		Lo, Hi float64
		Stops  []float64
		Ticks  []struct {
			Value, Position float64
			Label           string
		}
	}
	Value struct {
		Name string
		Fade []struct{ Value, Opacity float64 }
	}
}

func valueLegendOf(t *testing.T, layer *pipeline.Layer, zoom, scale int) (legend valueLegend) {
	t.Helper()
	made, err := layer.LegendAt(t.Context(), zoom, scale)
	kit.Check(t, err)
	text, err := json.Marshal(made)
	kit.Check(t, err)
	kit.Check(t, json.Unmarshal(text, &legend))
	return legend
}

// inkAt returns the device pixel that holds a point.
func inkAt(t *testing.T, layer *pipeline.Layer, zoom, scale int, p kit.Point) color.NRGBA {
	t.Helper()
	picture := kit.Render(t, layer, zoom, image.Rect(0, 0, 1, 1).Add(p.Pixel(zoom)), scale)
	device := p.Pixel(zoom + scale - 1)
	return picture.NRGBAAt(device.X%scale, device.Y%scale)
}

// greyValue is the look under which a pixel's red is its position along the ramp.
const greyValue = `"valueScale": {"ramp": ["black", "white"], "fade": 9}`

// assertInk checks that a reader of the legend would get a value back from a pixel, and its count from its opacity.
func assertInk(t *testing.T, ink color.NRGBA, legend valueLegend, value, count float64) {
	t.Helper()
	if opacity := max(0.25, min(math.Sqrt(count/9), 1)); count == 0 && ink.A != 0 || count > 0 && math.Abs(float64(ink.A)-255*opacity) > 1.5 {
		t.Fatalf("a count of %v has the ink %v", count, ink)
	}
	stops := legend.Scale.Stops
	along := float64(ink.R) / 255 * float64(len(stops)-1)
	low := stops[max(int(math.Floor(along-0.2)), 0)]
	high := stops[min(int(math.Ceil(along+0.2)), len(stops)-1)]
	if clamped := max(legend.Scale.Lo, min(value, legend.Scale.Hi)); count > 0 && (clamped < low-1e-9 || clamped > high+1e-9) {
		t.Fatalf("%v has the ink %v, which the legend reads as %v to %v", value, ink, low, high)
	}
}

func assertValue(t *testing.T, got shownValue, want, count, tolerance float64) {
	t.Helper()
	if (got.Value != nil) != (count > 0) {
		t.Fatalf("got %+v, where the count is %v", got, count)
	}
	if count > 0 && math.Abs(*got.Value-want) > tolerance {
		t.Fatalf("got %v (%s), want %v", *got.Value, got.ValueName, want)
	}
}

func TestValuesEqualBruteForceInEveryBinShape(t *testing.T) {
	t.Parallel()
	const zoom = 2
	trips := randomTrips(1, 1200)
	data := tripDataset(t, trips)
	for name, c := range localBins(zoom) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			binOf := map[kit.Point]image.Point{}
			for _, row := range trips {
				binOf[row.Point] = c.binOf(row.Pixel(zoom))
			}
			for _, q := range valueQueries() {
				layer := queried(t, data, `{"rebin": `+c.rebin+`, `+greyValue+`}`, q)
				legends := [...]valueLegend{1: valueLegendOf(t, layer, zoom, 1), 2: valueLegendOf(t, layer, zoom, 2)}
				for _, at := range trips[:40] {
					if math.Abs(at.Lon) > 150 && name != "pixel" { // binOf gives a bin across the antimeridian two keys.
						continue
					}
					want, count := bruteValue(trips, q, func(row trip) float64 { return one(binOf[row.Point] == binOf[at.Point]) }, 0)
					assertValue(t, valueAt(t, layer, zoom, at.Point), want, count, 1e-9)
					middle := at.Pixel(zoom)
					assertInk(t, inkAt(t, layer, zoom, 1, at.Point), legends[1], want, count)

					// At 2x a pixel bin is a pixel of the next zoom, and other bins have finer edges.
					if name == "pixel" {
						want, count = bruteValue(trips, q, func(row trip) float64 { return one(row.Pixel(zoom+1) == at.Pixel(zoom+1)) }, 0)
					} else if isOnEdge(c.binOf, middle) {
						continue
					}
					assertInk(t, inkAt(t, layer, zoom, 2, at.Point), legends[2], want, count)
				}
			}
		})
	}
}

func one(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func isOnEdge(binOf func(image.Point) image.Point, p image.Point) bool {
	return slices.ContainsFunc([]image.Point{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}}, func(step image.Point) bool {
		return binOf(p.Add(step)) != binOf(p)
	})
}

// seatedRegions are boxes with edges between finest pixels. The third has no seats, and the fourth does not say.
var seatedRegions = []struct {
	pixels image.Rectangle
	seats  string
}{
	{image.Rect(3800, 3900, 4096, 4300), "250"},
	{image.Rect(4096, 3700, 4500, 4097), "12.5"},
	{image.Rect(4400, 4600, 4700, 5000), "0"},
	{image.Rect(1900, 2500, 3100, 3600), "null"},
}

func seatedGeoJSON() string {
	var features []string
	for _, region := range seatedRegions {
		b := dtile.Grid{}.Box(tripsMaxZoom, region.pixels)
		ring, _ := json.Marshal(box(b.West, b.South, b.East, b.North))
		features = append(features, fmt.Sprintf(
			`{"type":"Feature","properties":{"seats":%s},"geometry":{"type":"Polygon","coordinates":[%s]}}`, region.seats, ring))
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
}

func TestValuesEqualBruteForceInRegions(t *testing.T) {
	t.Parallel()
	trips := randomTrips(2, 3000)
	data := tripDataset(t, trips)
	regions, err := pipeline.LoadRegions(kit.File(t, "seats.geojson", seatedGeoJSON()), "")
	kit.Check(t, err)
	for _, q := range valueQueries("per:seats") {
		ofStyle := queried(t, data, regionStyle(seatedGeoJSON(), `, "aggregation": "max"`, ", "+greyValue), q)
		q.Regions = regions
		ofQuery := queried(t, data, `{"smooth": {"radius": 3}, "compose": {"mix": "sample"}, `+greyValue+`}`, q)
		for _, region := range seatedRegions {
			var seats float64
			kit.Check(t, json.Unmarshal([]byte(region.seats), &seats))
			want, count := bruteValue(trips, q, func(row trip) float64 { return one(row.Pixel(tripsMaxZoom).In(region.pixels)) }, seats)
			middle := region.pixels.Min.Add(region.pixels.Max).Div(2)
			at := kit.At(tripsMaxZoom, middle.X, middle.Y, "")
			for _, layer := range []*pipeline.Layer{ofStyle, ofQuery} {
				for zoom, scale := range map[int]int{2: 1, 9: 2} {
					assertValue(t, valueAt(t, layer, zoom, at), want, count, 1e-9)
					assertInk(t, inkAt(t, layer, zoom, scale, at), valueLegendOf(t, layer, zoom, scale), want, count)
				}
			}
		}
	}
}

func TestValuesAreDividedAfterSpreadingAndSmoothing(t *testing.T) {
	t.Parallel()
	const zoom, sigma = 3, 4
	trips := randomTrips(3, 1200)
	data := tripDataset(t, trips)
	distance := func(a, b trip) float64 {
		apart := a.Pixel(zoom).Sub(b.Pixel(zoom))
		return math.Hypot(math.Remainder(float64(apart.X), 256<<zoom), float64(apart.Y))
	}
	for _, q := range valueQueries() {
		smoothed := queried(t, data, fmt.Sprintf(`{"smooth": {"radius": %d}}`, sigma), q)
		for _, at := range trips[:25] {
			want, count := bruteValue(trips, q, func(row trip) float64 {
				return math.Exp(-math.Pow(distance(row, at)/sigma, 2)/2) / (2 * math.Pi * sigma * sigma)
			}, 0)
			if count > 0.01 { // The product's Gaussian ends in a taper, which matters where only far rows count.
				tolerance := cmp.Or(map[string]float64{"mean:fare": 0.2, "sum:fare": 0.2 * count, "change": 0.01 * count}[q.Value], 0.01)
				assertValue(t, valueAt(t, smoothed, zoom, at.Point), want, count, tolerance)
			}
		}
		for _, radius := range []float64{2, 9} {
			spread := queried(t, data, fmt.Sprintf(`{"spread": {"radius": %v}}`, radius), q)
			for _, at := range trips[:25] {
				want, count := bruteValue(trips, q, func(row trip) float64 { return one(distance(row, at) < radius+0.8) }, 0)
				assertValue(t, valueAt(t, spread, zoom, at.Point), want, count, 1e-9)
			}
		}
	}
}

func TestASmoothedMeanKeepsSmallDifferencesOfLargeNumbers(t *testing.T) {
	data := tripDataset(t, []trip{{kit.At(3, 100, 100, "ash"), 1, 1_700_000_001}, {kit.At(3, 102, 100, "ash"), 1, 1_700_000_004}})
	layer := queried(t, data, "smooth", pipeline.Query{Value: "mean:fare"})
	assertValue(t, valueAt(t, layer, 3, kit.At(3, 101, 100, "")), 1_700_000_002.5, 1, 1e-3)
	if ticks := valueLegendOf(t, layer, 3, 1).Scale.Ticks; !strings.Contains(ticks[0].Label, "1,700,000,001") {
		t.Errorf("the ticks are %v", ticks)
	}
}

func TestValuesAndRangesStitch(t *testing.T) {
	kit.SweepsPictures(t)
	t.Parallel()
	data := tripDataset(t, randomTrips(4, 2500))
	for _, style := range []string{
		"default", "smooth", "voronoi", "triangles", "quadtree", "margin", "splatter", "dots", `{"spread": {"radius": 7}, "background": "#123c"}`,
		`{"rebin": {"type": "rect", "width": 21, "height": 6}, "smooth": {"radius": 2}}`,
		`{"rebin": {"type": "hex", "size": 23, "stroke": "red"}, "compose": {"texture": {}}, "valueScale": {"least": 2}}`,
		regionStyle(seatedGeoJSON(), `, "stroke": "red"`, `, "compose": {"texture": {"pattern": "lines"}}`),
	} {
		t.Run(style[:min(len(style), 24)], func(t *testing.T) {
			t.Parallel()
			for _, q := range []pipeline.Query{
				{Value: "difference:kind:ash:birch"}, {Value: "mean:fare", Time: secondWeek},
				{Value: "change", Time: secondWeek, Since: firstWeek}, {Time: firstWeek, Hold: secondWeek},
			} {
				layer := queried(t, data, style, q)
				inked := false
				for _, p := range []place{{3, 1, true}, {2, 2, false}, {7, 1, false}} {
					inked = assertStitches(t, layer, p) || inked
				}
				if !inked || t.Failed() {
					t.Fatalf("with %+v; inked: %v", q, inked)
				}
			}
		})
	}
}

func TestARangeIsDrawnAsItsRowsAloneWouldBe(t *testing.T) {
	t.Parallel()
	trips := randomTrips(5, 2000)
	q := pipeline.Query{Time: secondWeek, Exclude: map[string][]string{"kind": {"elm"}}}
	week := slices.DeleteFunc(slices.Clone(trips), func(row trip) bool {
		now, _ := row.passes(q)
		return !now
	})
	whole, alone := tripDataset(t, trips), tripDataset(t, week)
	const colors = `"reencoding": {"color": {"scale": {"domain": ["ash", "birch", "cedar"], "range": ["red", "green", "blue"]}}}`
	for _, style := range []string{
		`{"rescale": {"type": "log"}, ` + colors + `}`,
		`{"rebin": {"type": "hex"}, "select": {"normalize": true}, ` + colors + `}`,
		regionStyle(seatedGeoJSON(), "", ", "+colors),
	} {
		window := image.Rect(0, 200, 1024, 700)
		got, want := kit.Render(t, queried(t, whole, style, q), 2, window, 1), kit.Render(t, kit.Layer(t, alone, style), 2, window, 1)
		if !slices.Equal(got.Pix, want.Pix) || slices.Max(want.Pix) == 0 {
			t.Errorf("the pictures differ, or are blank, in %.60s", style)
		}
	}
}

func TestARangeKeepsColoursAndHasItsOwnTotals(t *testing.T) {
	stray := kit.At(2, 9, 9, "birch")
	data := tripDataset(t, []trip{{kit.At(2, 5, 5, "ash").Times(50), 1, 0}, {stray.Times(3), 9, 0}, {stray.Times(4), 0, 0}})
	all := valueLegendOf(t, kit.Layer(t, data, "default"), 2, 1)
	week := valueLegendOf(t, queried(t, data, "default", pipeline.Query{Time: secondWeek}), 2, 1)
	all.Classes[0].Total, all.Classes[1].Total = 0, 3
	if !slices.Equal(week.Classes, all.Classes) || week.Time != secondWeek || !strings.HasPrefix(week.Quantity, "riders ") {
		t.Errorf("the legend of a week is %+v; want the classes %v", week, all.Classes)
	}
}

func TestEveryStyleDrawsEveryValueAndAnEmptyRange(t *testing.T) {
	t.Parallel()
	data := tripDataset(t, randomTrips(6, 300))
	for name, style := range stitchStyles() {
		if strings.HasPrefix(style, "{") {
			style = strings.Replace(style, "{", `{"legend": {"title": "trees"}, `, 1)
		}
		for _, q := range []pipeline.Query{
			{Value: "share:shade:dark"}, {Time: "2024"}, {Value: "mean:fare", Time: "2024"},
			{Time: "2024", Hold: "2023"},
		} {
			layer := queried(t, data, style, q)
			valueLegendOf(t, layer, 0, 1)
			picture := kit.Render(t, layer, 0, image.Rect(0, 0, 256, 256), 1)
			isBuiltIn := name == style
			if inked := slices.Max(picture.Pix) > 0; isBuiltIn && inked != (q.Time != "2024") {
				t.Errorf("%s with %+v: inked is %v", name, q, inked)
			}
		}
	}
}

func TestAHeldScaleIsThatOfItsRange(t *testing.T) {
	t.Parallel()
	trips := randomTrips(7, 1500)
	same := kit.At(1, 40, 400, "ash").Times(2)
	trips = append(trips, trip{same, 2, 9}, trip{same, 9, 9}, trip{kit.At(1, 90, 400, "ash").Times(500), 10, 90})
	data := tripDataset(t, trips)
	for _, style := range []string{"default", "hex", "contours", `{"rescale": {"type": "log"}}`} {
		for _, value := range []string{"", "sum:fare"} {
			own := queried(t, data, style, pipeline.Query{Value: value, Time: secondWeek})
			held := queried(t, data, style, pipeline.Query{Value: value, Time: firstWeek, Hold: secondWeek})
			got, want := valueLegendOf(t, held, 1, 1), valueLegendOf(t, own, 1, 1)
			if !slices.Equal(got.Scale.Stops, want.Scale.Stops) || got.Hold != secondWeek {
				t.Errorf("%s %s: the held scale is %v, want %v", style, value, got.Scale, want.Scale)
			}
			window := image.Rect(20, 380, 60, 420)
			if a, b := kit.Render(t, held, 1, window, 1), kit.Render(t, own, 1, window, 1); !slices.Equal(a.Pix, b.Pix) || slices.Max(a.Pix) == 0 {
				t.Errorf("%s %s: one row is drawn differently in two frames, or not at all", style, value)
			}
		}
	}
}

// faresInARow returns a trip for each fare, each in a pixel of its own.
func faresInARow(n int, fare func(i float64) float64) (trips []trip) {
	for i := range n {
		trips = append(trips, trip{kit.At(2, 2*i, 300, "ash"), 1, fare(float64(i))})
	}
	return trips
}

func TestTheScaleSuitsTheValues(t *testing.T) {
	t.Parallel()
	for want, fare := range map[string]func(float64) float64{
		"linear 20 30 40 50 ≥60":     func(i float64) float64 { return 20 + i/10 + 1e6*one(i > 397) },
		"log 1 10 100 1,000 10k":     func(i float64) float64 { return math.Pow(10, i/100) },
		"linear −20 −10 0 10 20":     func(i float64) float64 { return i/10 - 20 },
		"linear −50 −40 −30 −20 −10": func(i float64) float64 { return i/10 - 50 },
		"linear 0 2 4 6 7":           func(float64) float64 { return 7 },
	} {
		layer := queried(t, tripDataset(t, faresInARow(400, fare)), "{}", pipeline.Query{Value: "mean:fare"})
		legend := valueLegendOf(t, layer, 2, 1)
		got := legend.Scale.Type
		for _, tick := range legend.Scale.Ticks {
			got += " " + tick.Label
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if ink := inkAt(t, layer, 2, 1, kit.At(2, 0, 300, "")); ink.A != 255 || len(legend.Value.Fade) > 0 {
			t.Errorf("where every bin has one row, one is %v, and the fade is %v", ink, legend.Value.Fade)
		}
	}
}

func TestAThinBinFadesOrIsLeftOut(t *testing.T) {
	trips := faresInARow(30, func(i float64) float64 { return i })
	for i := range trips[10:] {
		trips[10+i].Weight = 100
	}
	data := tripDataset(t, trips)
	thin, thick := trips[0].Point, trips[29].Point
	faded := kit.Layer(t, data, `{"value": "mean:fare"}`)
	if a, b := inkAt(t, faded, 2, 1, thin).A, inkAt(t, faded, 2, 1, thick).A; a != 64 || b != 255 {
		t.Errorf("the opacities are %d and %d", a, b)
	}

	strict := kit.Layer(t, data, `{"value": "mean:fare", "valueScale": {"least": 100, "domain": [0, 29, 30], "ramp": ["red", "lime", "blue"]},
		"rebin": {"type": "square", "size": 2}, "compose": {"texture": {}}}`)
	window := image.Rect(0, 290, 20, 310)
	if slices.Max(kit.Render(t, strict, 2, window, 1).Pix) > 0 || valueAt(t, strict, 2, thin).Value != nil {
		t.Error("a bin below the least count has ink or a value")
	}
	if ink := inkAt(t, strict, 2, 1, thick); ink != (color.NRGBA{G: 255, A: 255}) {
		t.Errorf("the middle of the domain is %v", ink)
	}
	counts, err := strict.With(pipeline.Query{Value: "count"})
	kit.Check(t, err)
	if shown := valueAt(t, counts, 2, thick); shown.ValueName != "" || shown.Total != 100 {
		t.Errorf("count leaves %+v", shown)
	}
}

func TestAValueSaysWhatItLacks(t *testing.T) {
	data := tripDataset(t, randomTrips(8, 50))
	layer := kit.Layer(t, data, "default")
	for phrase, q := range map[string]pipeline.Query{
		"needs regions":              {Value: "per:seats"},
		"needs two ranges":           {Value: "change", Time: secondWeek},
		"only for the value change":  {Since: firstWeek},
		"--measure tip":              {Value: "mean:tip"},
		`hold: "soon" is not a time`: {Hold: "soon"},
		"exclude: kind has no value": {Exclude: map[string][]string{"kind": {"oak"}}},
	} {
		_, err := layer.With(q)
		kit.Fails(t, err, phrase)
	}

	// A style may leave the ranges to a query.
	change := kit.Layer(t, data, `{"value": "change", "select": {"exclude": {"kind": "elm"}}}`)
	_, err := change.Legend(t.Context(), 0)
	kit.Fails(t, err, "needs two ranges")
	change, err = change.With(pipeline.Query{Time: "2023-03-08/2023-03-09", Since: "2023-03-07"})
	kit.Check(t, err)
	if notes := valueLegendOf(t, change, 0, 1).Notes; !slices.Contains(notes, "the ranges differ in length: 2 days of data against 1 day") {
		t.Errorf("the notes are %q", notes)
	}
}

// A localBin is a value of rebin, and the key of the bin that holds a world pixel.
type localBin struct {
	rebin string
	binOf func(image.Point) image.Point
}

// localBins takes the outlines of hexagons and cells from package rebin, whose own tests check them.
func localBins(zoom int) map[string]localBin {
	within := func(shape rebin.Shape) func(image.Point) image.Point {
		locate := shape.Locator(shape.Keys(image.Rect(-2, -2, 256<<zoom+2, 256<<zoom+2)))
		return func(p image.Point) image.Point {
			return locate(space.PixelPoint{float64(p.X) + 0.5, float64(p.Y) + 0.5})
		}
	}
	return map[string]localBin{
		"pixel":    {`{}`, func(p image.Point) image.Point { return p }},
		"square":   {`{"type": "square", "size": 7, "aggregation": "density"}`, func(p image.Point) image.Point { return p.Div(7) }},
		"rect":     {`{"type": "rect", "width": 30, "height": 4}`, func(p image.Point) image.Point { return image.Pt(p.X/30, p.Y/4) }},
		"hex":      {`{"type": "hex", "size": 14}`, within(rebin.NewHexagons(14, 256<<zoom, true))},
		"triangle": {`{"type": "triangle", "size": 19}`, within(rebin.NewTriangles(19, 256<<zoom, true))},
		"voronoi":  {`{"type": "voronoi", "size": 80}`, within(rebin.NewScattered(80, 256<<zoom, true))},
	}
}

func TestAValuesLegendSaysWhatIsLeftOutAndInventsNoScale(t *testing.T) {
	const rows = "x,y,kind,site,when\n1,2,ash,park,2023-01-01\n1,2,elm,park,2023-01-02\n1,2,yew,road,2023-01-02\n"
	data := kit.Open(t, buildFile(t, rows, options{Classes: []string{"kind", "site"}, Time: "when"}))
	layer := kit.Layer(t, data, `{"select": {"filter": {"site": "park"}}}`)
	narrowed, err := layer.With(pipeline.Query{Value: "share:kind:ash", Exclude: map[string][]string{"kind": {"yew"}}})
	kit.Check(t, err)
	if notes := valueLegendOf(t, narrowed, 0, 1).Notes; !slices.Contains(notes, "without kind yew") || !slices.Contains(notes, "only site park") {
		t.Errorf("the notes are %q", notes)
	}
	empty, err := layer.With(pipeline.Query{Value: "share:kind:ash", Time: "2030"})
	kit.Check(t, err)
	legend, err := empty.Legend(t.Context(), 0)
	kit.Check(t, err)
	if text, _ := legend.MarshalJSON(); bytes.Contains(text, []byte(`"scale"`)) || legend.Picture(1) == nil {
		t.Errorf("an empty range has the legend %s", text)
	}
	_, err = layer.With(pipeline.Query{Time: "2023", Hold: "2030"})
	kit.Fails(t, err, "hold: no row is in 2030")
}

func TestASumOnAQuadtreeIsADensityAsItsCountIs(t *testing.T) {
	data := kit.Open(t, buildFile(t, "x,y,v\n1,2,5\n1,2,7\n", options{Measures: []string{"v"}}))
	text, err := queried(t, data, "quadtree", pipeline.Query{Value: "sum:v"}).Inspect(t.Context(), 3, 1, 2)
	kit.Check(t, err)
	var bin struct {
		Value, Total float64
		ValueName    string
	}
	kit.Check(t, json.Unmarshal(text, &bin))
	if bin.ValueName != "sum of v per km²" || bin.Total >= 1 || math.Abs(bin.Value/bin.Total-6) > 1e-6 {
		t.Errorf("got %s", text)
	}
}

func TestARegionWithNoRowsHasARateOfZero(t *testing.T) {
	data := kit.Open(t, buildFile(t, "x,y\n1,2\n", options{}))
	const empty = `{"type":"Feature","properties":{"seats":5},"geometry":{"type":"Polygon","coordinates":[[[20,20],[30,20],[30,30],[20,20]]]}}`
	layer := queried(t, data, regionStyle(`{"type":"FeatureCollection","features":[`+empty+"]}", "", ""), pipeline.Query{Value: "per:seats"})
	text, err := layer.Inspect(t.Context(), 2, 28, 22)
	kit.Check(t, err)
	if inked := slices.Max(kit.Render(t, layer, 0, image.Rect(0, 0, 256, 256), 1).Pix) > 0; !inked || !bytes.Contains(text, []byte(`"value":0,`)) {
		t.Errorf("inked is %v, and the bin is %s", inked, text)
	}
}
