// Package testkit makes the small datasets and styles that tests share, and
// bins points the slow and obvious way to check against.
package testkit

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// A Point is a row of test data.
type Point struct {
	Lon, Lat    float64
	Kind, Shade string
	Weight      float64
}

// Pixel returns the world pixel of p, by the textbook formula.
func (p Point) Pixel(zoom int) image.Point {
	size := math.Ldexp(256, zoom)
	y := (1 - math.Asinh(math.Tan(p.Lat*math.Pi/180))/math.Pi) / 2
	return image.Pt(int(min((p.Lon+180)/360*size, size-1)), int(y*size))
}

// At returns a point of weight 1 in the middle of a world pixel.
func At(zoom, x, y int, kind string) Point {
	size := math.Ldexp(256, zoom)
	lon, lat := dtile.Grid{}.Unproject((float64(x)+0.5)/size, (float64(y)+0.5)/size)
	return Point{Lon: lon, Lat: lat, Kind: kind, Shade: "light", Weight: 1}
}

// Times returns p with another weight.
func (p Point) Times(weight float64) Point {
	p.Weight = weight
	return p
}

// Cloud returns seeded points in clusters of every tightness, among them one
// on the antimeridian and one at 0, 0, where four tiles of every zoom meet.
func Cloud(seed uint64, n int) []Point {
	r := rand.New(rand.NewPCG(seed, 1))
	clusters := [][3]float64{{0, 0, 8}, {0, 0, 0.1}, {0, 0, 0.001}, {180, 10, 5}, {180, 0, 0.05}, {-70, 40, 20}, {20, -30, 1}}
	points := make([]Point, n)
	for i := range points {
		which := r.IntN(len(clusters))
		c := clusters[which]
		points[i] = Point{
			Lon:    math.Remainder(c[0]+c[2]*r.NormFloat64(), 360),
			Lat:    max(-85, min(c[1]+c[2]*r.NormFloat64(), 85)),
			Kind:   []string{"ash", "birch", "cedar", "elm"}[(which+r.IntN(2)*r.IntN(4))%4],
			Shade:  []string{"dark", "light"}[r.IntN(2)],
			Weight: 1,
		}
	}
	return points
}

// CSV returns points with the columns lon, lat, kind, shade and weight.
func CSV(points []Point) string {
	var b strings.Builder
	b.WriteString("lon,lat,kind,shade,weight\n")
	for _, p := range points {
		fmt.Fprintf(&b, "%v,%v,%s,%s,%v\n", p.Lon, p.Lat, p.Kind, p.Shade, p.Weight)
	}
	return b.String()
}

// File writes text to a new temporary folder.
func File(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// Build bins points by kind and shade, and returns the path of trees.dtile.
func Build(t testing.TB, points []Point, maxZoom int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trees.dtile")
	options := pipeline.BuildOptions{Classes: []string{"kind", "shade"}, Weight: "weight", MaxZoom: &maxZoom}
	report, err := pipeline.Build(t.Context(), path, []string{File(t, "trees.csv", CSV(points))}, options)
	Check(t, err)
	if report.Binned != int64(len(points)) {
		t.Fatalf("binned %d of %d points: %v", report.Binned, len(points), report.Skipped)
	}
	return path
}

// Open opens a dataset until the test ends, and verifies it.
func Open(t testing.TB, path string) *dtile.File {
	t.Helper()
	data, err := dtile.Open(path)
	Check(t, err)
	t.Cleanup(func() { Check(t, data.Close()) })
	Check(t, data.Verify())
	return data
}

// Dataset is Build and then Open.
func Dataset(t testing.TB, points []Point, maxZoom int) *dtile.File {
	t.Helper()
	return Open(t, Build(t, points, maxZoom))
}

// Layer takes the name of a built-in style, or a style's JSON.
func Layer(t testing.TB, data *dtile.File, style string) *pipeline.Layer {
	t.Helper()
	parsed := styles.Builtin(style)
	if parsed == nil {
		var err error
		parsed, err = styles.Parse("test", []byte(style))
		Check(t, err)
	}
	layer, err := pipeline.NewLayer((*store.Dataset)(data), parsed)
	Check(t, err)
	return layer
}

// Render draws a window.
func Render(t testing.TB, layer *pipeline.Layer, zoom int, pixels image.Rectangle, scale int) *image.NRGBA {
	t.Helper()
	return Draw(t, layer, pipeline.Window{Zoom: zoom, Pixels: pixels, Scale: scale})
}

// Draw is Render for any window.
func Draw(t testing.TB, layer *pipeline.Layer, window pipeline.Window) *image.NRGBA {
	t.Helper()
	picture := new(image.NRGBA)
	Check(t, layer.Draw(t.Context(), picture, window))
	return picture
}

// Count returns the sums by "REGION:VALUE/VALUE".
func Count(t testing.TB, data *dtile.File, q query.CountQuery) map[string]float64 {
	t.Helper()
	counts, err := query.CountSets(t.Context(), data, q)
	Check(t, err)
	sums := map[string]float64{}
	for _, set := range counts.Sets {
		key := strings.Join(set.Values, "/")
		if set.Region != nil {
			key = fmt.Sprint(set.Region.Index, ":", key)
		}
		sums[key] = set.Count.Float()
	}
	return sums
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Fails checks that there is an error, and that it has each of the phrases.
func Fails(t testing.TB, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error; want one with %q", phrases)
		return
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q:\n%v", phrase, err)
		}
	}
}

// Conformance returns a path within the folder of answers from other software,
// or skips the test if DENSITILE_CONFORMANCE does not name one.
func Conformance(t testing.TB, path string) string {
	t.Helper()
	root := os.Getenv("DENSITILE_CONFORMANCE")
	if root == "" {
		t.Skip("DENSITILE_CONFORMANCE is not set")
	}
	return filepath.Join(root, filepath.FromSlash(path))
}

// SweepsPictures marks a test that goes through many pictures, each on one goroutine. It is skipped with -short, as
// under the race detector, which would spend minutes on it and has nothing to find there.
func SweepsPictures(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it draws many pictures")
	}
}
