package e2e

import (
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Every client is asked for the view that the docs' snippets open on.
const (
	viewLon, viewLat, viewZoom = 10, 50, 5
	viewWidth, viewHeight      = 800, 600
)

// landmarks has one point of each class, placed so that no flip or swap of axes maps one onto another.
var landmarks = map[string]struct{ lon, lat float64 }{"oak": {-2.2, 54.1}, "pine": {21.7, 47.3}, "elm": {7.4, 44.9}}

const halfEquator = 20037508.342789244 // metres

func metres(lon, lat float64) (x, y float64) {
	return lon / 180 * halfEquator, math.Asinh(math.Tan(lat*math.Pi/180)) / math.Pi * halfEquator
}

const metresPerPixel = 2 * halfEquator / (256 << viewZoom)

// viewBox returns the view's west, south, east and north in metres.
func viewBox() []string {
	x, y := metres(viewLon, viewLat)
	dx, dy := viewWidth/2*metresPerPixel, viewHeight/2*metresPerPixel
	return strings.Fields(fmt.Sprintf("%f %f %f %f", x-dx, y-dy, x+dx, y+dy))
}

// A landmarkServer serves the landmarks as the dataset "places".
type landmarkServer struct {
	url, dataset string
	colors       map[string]color.NRGBA
}

func serveLandmarks(t *testing.T) *landmarkServer {
	t.Helper()
	rows := []string{"lon,lat,class"}
	for class, p := range landmarks {
		rows = append(rows, fmt.Sprintf("%v,%v,%s", p.lon, p.lat, class))
	}
	dataset := buildCSV(t, t.TempDir(), "places", strings.Join(rows, "\n"), "--attribution", `<a href="https://example.org/">Foresters</a>`)
	s := &landmarkServer{url: serve(t, binary, "serve", dataset), dataset: dataset, colors: map[string]color.NRGBA{}}

	body, _, err := get(http.DefaultClient, s.url+"tiles/places/default/legend.json?z=5")
	check(t, err)
	var legend struct {
		Classes []struct{ Name, Color string }
	}
	check(t, json.Unmarshal([]byte(body), &legend))
	for _, class := range legend.Classes {
		var c color.NRGBA
		_, err := fmt.Sscanf(class.Color, "#%02x%02x%02x", &c.R, &c.G, &c.B)
		check(t, err)
		s.colors[class.Name] = c
	}
	return s
}

func (s *landmarkServer) export(t *testing.T, path string, flags ...string) string {
	t.Helper()
	run(t, binary, append([]string{"export", s.dataset, "--max-zoom", "7", "-o", path}, flags...)...)
	return path
}

// snippet returns the first block of code under a heading of a page of the docs, pointed at the server.
func (s *landmarkServer) snippet(t *testing.T, page, heading string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../docs", page))
	check(t, err)
	found := regexp.MustCompile("(?s)# " + heading + "\n.*?```\\w+\n(.*?)```").FindSubmatch(text)
	if found == nil {
		t.Fatalf("%s has no code under %q", page, heading)
	}
	return strings.ReplaceAll(string(found[1]), "http://127.0.0.1:8080/", s.url)
}

func readPNG(t *testing.T, path string) image.Image {
	t.Helper()
	file, err := os.Open(path)
	check(t, err)
	defer file.Close()
	picture, err := png.Decode(file)
	check(t, err)
	return picture
}

// assertShown checks that in a picture of the view each class's colour is centred on its landmark.
func (s *landmarkServer) assertShown(t *testing.T, path string, ratio int) {
	t.Helper()
	picture := readPNG(t, path)
	centreX, centreY := metres(viewLon, viewLat)
	for class, p := range landmarks {
		x, y := metres(p.lon, p.lat)
		wantX, wantY := viewWidth/2+(x-centreX)/metresPerPixel, viewHeight/2-(y-centreY)/metresPerPixel
		gotX, gotY, n := centroid(picture, picture.Bounds().Inset(50*ratio), s.colors[class]) // Controls lie along the edges.
		gotX, gotY = gotX/float64(ratio), gotY/float64(ratio)
		if n == 0 || math.Hypot(gotX-wantX, gotY-wantY) > 1.5 {
			t.Errorf("%s: %.0f pixels of its colour, round %.1f, %.1f; want them round %.1f, %.1f", class, n, gotX, gotY, wantX, wantY)
		}
	}
}

// centroid returns the middle and the number of the pixels that have about a colour.
func centroid(picture image.Image, within image.Rectangle, want color.NRGBA) (x, y, n float64) {
	near := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 12 }
	for row := within.Min.Y; row < within.Max.Y; row++ {
		for column := within.Min.X; column < within.Max.X; column++ {
			c := color.NRGBAModel.Convert(picture.At(column, row)).(color.NRGBA)
			if c.A > 200 && near(c.R, want.R) && near(c.G, want.G) && near(c.B, want.B) {
				x, y, n = x+float64(column)+0.5, y+float64(row)+0.5, n+1
			}
		}
	}
	return x / n, y / n, n
}
