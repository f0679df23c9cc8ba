package pipeline_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"image"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
)

// lattice returns a point at each of 300 by 200 steps of 0.1 from (3, -10), with a weight.
func lattice(weight int) string {
	var text strings.Builder
	text.WriteString("x,y,weight\n")
	for i := range 300 * 200 {
		fmt.Fprintf(&text, "%.1f,%.1f,%d\n", 3+float64(i%300)/10, -10+float64(i/300)/10, weight)
	}
	return text.String()
}

// inside returns the pixels of a zoom that lie well within the lattice.
func inside(data *dtile.File, zoom int) image.Rectangle {
	grid := data.Meta().Grid
	grid.MaxZoom = zoom
	return image.Rectangle{grid.Pixel(grid.Project(3.1, 9.8)), grid.Pixel(grid.Project(32.8, -9.9))}.Inset(2)
}

// striping returns the greatest difference between pixels of the lattice that touch, as a share of the larger.
func striping(t *testing.T, data *dtile.File, zoom int) (worst float64) {
	t.Helper()
	window := inside(data, zoom)
	cells, err := data.Read(nil, zoom, window)
	if kit.Check(t, err); len(cells) < 50 {
		t.Fatalf("zoom %d has %d cells", zoom, len(cells))
	}
	counts := map[image.Point]float64{}
	for _, c := range cells {
		counts[c.Pos.Point()] = float64(c.Count)
	}
	for p, count := range counts {
		for _, next := range []image.Point{p.Add(image.Pt(1, 0)), p.Add(image.Pt(0, 1))} {
			if next.In(window) {
				worst = max(worst, math.Abs(count-counts[next])/max(count, counts[next]))
			}
		}
	}
	return worst
}

func TestALatticeHasNoStripesOnAPlaneOrWithAreaBinning(t *testing.T) {
	t.Parallel()
	// On a map the ground of a pixel shrinks a little from one row to the next.
	for tolerance, o := range map[float64]options{0: {CRS: "plane"}, 0.005: {Binning: "area"}} {
		o.Weight = "weight"
		data := kit.Open(t, buildFile(t, lattice(1), o))
		if total := kit.Count(t, data, query.CountQuery{}); len(total) != 1 || slices.Collect(maps.Values(total))[0] != 60_000 {
			t.Errorf("%+v: the total is %v", o, total)
		}
		maxZoom := data.Meta().Grid.MaxZoom
		for zoom := range maxZoom + 1 {
			if got := striping(t, data, zoom); got > tolerance {
				t.Errorf("%+v: at zoom %d neighbours differ by %v", o, zoom, got)
			}
		}
		for zoom := maxZoom; zoom < maxZoom+5; zoom++ {
			middle := inside(data, zoom).Min.Add(inside(data, zoom).Max).Div(2)
			picture := kit.Render(t, kit.Layer(t, data, "default"), zoom, image.Rect(-40, -40, 40, 40).Add(middle), 1)
			for i := 7; i < len(picture.Pix); i += 4 {
				if a, b := picture.Pix[i-4], picture.Pix[i]; a == 0 || max(a, b)-min(a, b) > 1 {
					t.Fatalf("%+v: at zoom %d opacity %d is beside %d", o, zoom, a, b)
				}
			}
		}
	}
}

func TestStandardBinningStripesAMapAndRandomBinningSoftensThat(t *testing.T) {
	t.Parallel()
	standard := kit.Open(t, buildFile(t, lattice(1), options{Weight: "weight"}))
	// A pixel of zoom 3 holds one or two steps each way.
	if stripes, gaps := striping(t, standard, 3), striping(t, standard, 4); stripes != 0.5 || gaps != 1 {
		t.Errorf("neighbours differ by %v at zoom 3 and %v at zoom 4", stripes, gaps)
	}
	text, o := lattice(100), options{Weight: "weight", Binning: "random"}
	random := kit.Open(t, buildFile(t, text, o))
	if got := striping(t, random, 2); random.Meta().Grid.MaxZoom != 3 || got > 0.15 || striping(t, standard, 2) != 0.25 {
		t.Errorf("the pyramid stops at zoom %d, and at zoom 2 neighbours differ by %v", random.Meta().Grid.MaxZoom, got)
	}
	if again := kit.Open(t, buildFile(t, text, o)); again.Meta().ID != random.Meta().ID {
		t.Error("random binning is not repeatable")
	}
}

func TestBuildHintsAtStripesOnlyIfThereWillBeSome(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		text string
		o    options
		want string
	}{
		{lattice(1), options{}, "steps of 0.1 by 0.1, which makes stripes and gaps from about zoom 1;"},
		{lattice(1), options{Binning: "area"}, ""},
		{lattice(1), options{CRS: "plane"}, ""},
		{lattice(1), options{CRS: "plane", MaxZoom: new(5)}, "from about zoom 2;"},
		{kit.CSV(kit.Cloud(1, 500)), options{}, ""},
		{kit.CSV(kit.Cloud(1, 500)), options{Resolution: &[2]float64{0.01, 0.02}}, "steps of 0.01 by 0.02"},
	} {
		hints := strings.Join(mustBuild(t, c.text, c.o).Hints, "\n")
		if strings.Contains(hints, "stripes") != (c.want != "") || !strings.Contains(hints, c.want) {
			t.Errorf("%+v: the hints are %q", c.o, hints)
		}
	}
	_, err := build(t, kit.CSV(kit.Cloud(1, 500)), options{Binning: "area"})
	kit.Fails(t, err, "give --resolution")
}

func TestFlightsHaveNoFalseGapsOrStripes(t *testing.T) {
	text, err := os.ReadFile(kit.Conformance(t, "data/density-maps/flight.csv"))
	kit.Check(t, err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	kit.Check(t, err)
	data := kit.Open(t, buildFile(t, string(text), options{CRS: "plane", X: "DISTANCE", Y: "ARR_DELAY"}))
	const shortest, earliest = 86, -94
	for zoom := range data.Meta().Grid.MaxZoom + 1 {
		// Every pixel holds the same number of whole miles and minutes, and just the flights of those.
		steps, size, owed := 1<<(data.Meta().Grid.MaxZoom-zoom), dtile.TileSize<<zoom, map[image.Point]int{}
		for _, record := range records {
			miles, _ := strconv.ParseFloat(record[2], 64)
			if minutes, err := strconv.ParseFloat(record[1], 64); err == nil {
				owed[image.Pt(int(miles-shortest)/steps, size-1-int(minutes-earliest)/steps)]++
			}
		}
		cells, err := data.Read(nil, zoom, image.Rect(0, 0, size, size))
		kit.Check(t, err)
		for _, c := range cells {
			owed[c.Pos.Point()] -= int(c.Count)
		}
		for p, n := range owed {
			if n != 0 {
				t.Fatalf("zoom %d: pixel %v lacks %d flights", zoom, p, n)
			}
		}
	}
}
