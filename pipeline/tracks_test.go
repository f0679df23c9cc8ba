package pipeline_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// equatorDegree is in kilometres.
const equatorDegree = 111.31949

func tryTracks(t *testing.T, options pipeline.BuildOptions, rows ...string) (*kit.Built, error) {
	t.Helper()
	options.Track = "id"
	if options.MaxZoom == nil {
		options.MaxZoom = new(6)
	}
	return kit.TryBuild(t, options, kit.File(t, "fixes.csv", "id,when,lon,lat,kind\n"+strings.Join(rows, "\n")))
}

func buildTracks(t *testing.T, options pipeline.BuildOptions, rows ...string) *kit.Built {
	t.Helper()
	built, err := tryTracks(t, options, rows...)
	kit.Check(t, err)
	return built
}

func TestTracksHaveTheLengthOfTheirStepsInOrderOfTime(t *testing.T) {
	timed := pipeline.BuildOptions{Time: "when"}
	walk := []string{
		"a,2024-01-01 10:00,0,0,x", "a,2024-01-01 10:10,1,0,x", "a,2024-01-01 10:20,2,0,x", "a,2024-01-01 10:30,3,0,x",
		"a,2024-01-01 10:40,4,0,x", "a,2024-01-01 10:50,90,0,x", "a,2024-01-05 10:00,92,0,x",
	}
	for name, c := range map[string]struct {
		options pipeline.BuildOptions
		rows    []string
		degrees float64
	}{
		"two ids": {timed, []string{
			"a,2024-01-03,2,0,x", "b,2024-01-01,50,0,x", "a,2024-01-01,0,0,x", "b,2024-01-02,51,0,x", "a,2024-01-02,3,0,x",
		}, 5},
		"within a second": {timed, []string{
			"a,2024-01-01T10:00:00.3,1,0,x", "a,2024-01-01T10:00:00.1,0,0,x", "a,2024-01-01T10:00:00.2,2,0,x",
		}, 3},
		"milliseconds from 1970": {timed, []string{
			"a,1700000000300,1,0,x", "a,1700000000100,0,0,x", "a,1700000000200,2,0,x",
		}, 3},
		"frames": {timed, []string{"a,10,1,0,x", "a,0,0,0,x", "a,9.5,2,0,x"}, 3},
		"the clocks go back": {timed, []string{
			"a,2024-10-27T02:10+01:00,1,0,x", "a,2024-10-27T02:05+02:00,0,0,x", "a,2024-10-27T02:50+02:00,2,0,x",
		}, 3},
		"kept by the year": {pipeline.BuildOptions{Time: "when:year"}, []string{
			"a,13/02/2024,1,0,x", "a,02/01/2024,0,0,x", "a,01/02/2024,2,0,x",
		}, 3},
		"the antimeridian":      {timed, []string{"a,2024-01-01,179,0,x", "a,2024-01-02,-179.5,0,x"}, 1.5},
		"the order of the file": {pipeline.BuildOptions{}, []string{"a,,0,0,x", "a,,2,0,x", "a,,1,0,x"}, 3},
		"the default gap":       {timed, walk, 4},
		"no gap":                {pipeline.BuildOptions{Time: "when", MaxGap: "none"}, walk, 92},
		"a pause alone":         {pipeline.BuildOptions{Time: "when", MaxGap: "1h"}, walk, 90},
		"a jump alone":          {pipeline.BuildOptions{Time: "when", MaxGap: "500km"}, walk, 6},
		"out of the extent and back": {
			pipeline.BuildOptions{Time: "when", Extent: &dtile.Box{West: -1, South: -1, East: 1, North: 1}},
			[]string{"a,2024-01-01,0,0,x", "a,2024-01-02,3,0,x", "a,2024-01-03,0.5,0,x"}, 1.5,
		},
	} {
		t.Run(name, func(t *testing.T) {
			got := buildTracks(t, c.options, c.rows...).TotalIn(t, -180, -80, 180, 80)
			if want := c.degrees * equatorDegree; math.Abs(got/want-1) > 1e-4 {
				t.Errorf("the tracks are %v km long; want %v", got, want)
			}
		})
	}
}

func TestAStepHasTheClassOfItsStart(t *testing.T) {
	built := buildTracks(t, pipeline.BuildOptions{Time: "when", Classes: []string{"kind"}},
		"a,2024-01-01,0,0,walk", "a,2024-01-02,1,0,ride", "a,2024-01-03,3,0,rest", ",2024-01-01,5,0,walk", "a,,9,0,walk",
		"b,2024-01-01,7,0,walk")
	got := kit.Count(t, built.Data, query.CountQuery{})
	if math.Abs(got["walk"]-equatorDegree) > 0.01 || math.Abs(got["ride"]-2*equatorDegree) > 0.01 || got["rest"] != 0 {
		t.Errorf("the lengths are %v", got)
	}
	if len(built.Skipped) != 2 || *built.Tracks != (pipeline.TrackReport{Tracks: 2, Steps: 2, MaxGap: "5d,2000km"}) {
		t.Errorf("skipped %+v, and joined %+v", built.Skipped, built.Tracks)
	}
	built.HasHint(t, "one row", "1 of those")
	kit.Render(t, kit.Layer(t, built.Data, "default"), 0, image.Rect(0, 0, 256, 256), 1)
}

// wanderings returns the rows of random walks round 0,0 and the antimeridian. Some rows of a walk share a time.
func wanderings(r *rand.Rand) (rows []string) {
	for id := range 60 {
		x, y := float64(id%2)*179.9, 0.0
		for step := range 50 {
			x += r.NormFloat64()
			y += r.NormFloat64()
			rows = append(rows, fmt.Sprintf("%d,2024-01-01 10:%02d,%.4f,%.4f,%c", id, step*2/3, x, y, 'a'+id%3))
		}
	}
	return rows
}

func TestTheOrderOfRowsAndTheBudgetChangeNoTrack(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	rows := wanderings(r)
	options := pipeline.BuildOptions{Time: "when", Classes: []string{"kind"}, MaxZoom: new(3)}
	inOrder := buildTracks(t, options, rows...)
	inOrder.HasHint(t, "nearest first")
	r.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	options.Memory = 50_000
	if shuffled := buildTracks(t, options, rows...); shuffled.ID != inOrder.ID {
		t.Errorf("the id is %s, and was %s", shuffled.ID, inOrder.ID)
	}
}

func TestTheOrderOfRowsThatDifferOnlyInClassChangesNoTrack(t *testing.T) {
	options := pipeline.BuildOptions{Time: "when", Classes: []string{"kind"}, MaxZoom: new(3)}
	const moored, sailing, later = "a,2024-01-01,0,0,moored", "a,2024-01-01,0,0,sailing", "a,2024-01-02,1,0,moored"
	one := buildTracks(t, options, moored, sailing, later)
	if other := buildTracks(t, options, sailing, moored, later); other.ID != one.ID {
		t.Errorf("the id is %s, and was %s", other.ID, one.ID)
	}
}

func TestTracksThatCannotBeJoinedAreRefused(t *testing.T) {
	rows := []string{"a,2024-01-01,0,0,x", "a,2024-01-02,1,0,x"}
	for phrase, options := range map[string]pipeline.BuildOptions{
		"needs --time":      {MaxGap: "1h"},
		"is not a pause":    {Time: "when", MaxGap: "30"},
		"breaks every step": {Time: "when", MaxGap: "1h"},
		"give one of them":  {Lines: true},
	} {
		_, err := tryTracks(t, options, rows...)
		kit.Fails(t, err, phrase)
	}
	_, err := tryTracks(t, pipeline.BuildOptions{}, "a,,0,0,x", "b,,1,0,x")
	kit.Fails(t, err, "no two rows have the same id")
	_, err = kit.TryBuild(t, pipeline.BuildOptions{MaxGap: "1h"}, kit.File(t, "p.csv", "lon,lat\n1,2"))
	kit.Fails(t, err, "--track, which is not given")
}

func TestStrokesStitch(t *testing.T) {
	options := pipeline.BuildOptions{Time: "when", Classes: []string{"kind"}, MaxZoom: new(4)}
	layer := kit.Layer(t, buildTracks(t, options, wanderings(rand.New(rand.NewPCG(5, 6)))...).Data, "default")
	for _, p := range []place{{1, 1, false}, {2, 2, true}, {3, 1, true}, {4, 2, false}, {7, 1, true}} {
		if !assertStitches(t, layer, p) {
			t.Errorf("%+v is blank, which proves nothing", p)
		}
	}
}

func TestMayInkHoldsAtTheRimOfAStroke(t *testing.T) {
	data := buildTracks(t, pipeline.BuildOptions{MaxZoom: new(4)}, "a,1,-1,0,x", "a,2,0,0,x").Data
	for style, zoom := range map[string]int{"default": 8, `{"spread": {"radius": "auto"}, "lines": {"width": 8}}`: 4} {
		layer := kit.Layer(t, data, style)
		window := image.Rect(-128, -128, 128, 128).Add(image.Pt(128<<zoom, 128<<zoom))
		inked := rim(kit.Render(t, layer, zoom, window, 1))
		if len(inked) == 0 {
			t.Errorf("%s drew nothing", style)
		}
		for _, p := range inked {
			may, err := layer.MayInk(t.Context(), zoom, image.Rect(0, 0, 1, 1).Add(window.Min).Add(p))
			if err != nil || !may {
				t.Fatalf("%s: %v has ink, but MayInk says %v, %v", style, p, may, err)
			}
		}
	}
}

func TestABusyRouteIsBrighterAndNoWider(t *testing.T) {
	rows := []string{"quiet,,-10,3,x", "quiet,,10,4,x"}
	for id := range 500 {
		rows = append(rows, fmt.Sprint(id, ",,-10,-3,x"), fmt.Sprint(id, ",,10,-4,x"))
	}
	layer := kit.Layer(t, buildTracks(t, pipeline.BuildOptions{Classes: []string{"kind"}}, rows...).Data, "default")
	picture := kit.Render(t, layer, 3, image.Rect(1000, 984, 1048, 1064), 1)

	// across returns the width of the line in one half of a column, and its greatest light.
	across := func(x, top int) (width float64, light uint8) {
		for y := top; y < top+40; y++ {
			c := picture.NRGBAAt(x, y)
			width += float64(c.A) / 255
			if c.A > 128 {
				light = max(light, c.G)
			}
		}
		return width, light
	}
	for x := range 48 {
		quietWidth, quietLight := across(x, 0)
		busyWidth, busyLight := across(x, 40)
		if quietWidth < 1.2 || quietWidth > 1.7 || math.Abs(busyWidth-quietWidth) > 0.05 || busyLight < quietLight+100 {
			t.Fatalf("at %d the widths are %v and %v, and the lights %d and %d", x, quietWidth, busyWidth, quietLight, busyLight)
		}
	}
}
