package geotiff_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
	"github.com/densitile/densitile/tiler/internal/export/geotiff"
)

// inOrder is a style whose classes are kinds, whatever their sizes.
const inOrder = `{"reencoding": {"label": {"scale": {"domain": ["ash", "birch", "cedar", "elm"], "range": ["A", "B", "C", "E"]}}}}`

var kinds = []string{"ash", "birch", "cedar", "elm"}

func layerOf(t *testing.T, data *dtile.File, style string, q pipeline.Query) *pipeline.Layer {
	t.Helper()
	layer, err := kit.Layer(t, data, style).With(q)
	kit.Check(t, err)
	return layer
}

func export(t *testing.T, layer *pipeline.Layer, options tiler.ExportOptions) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.TIFF")
	size, err := tiler.Export(t.Context(), path, layer, options)
	kit.Check(t, err)
	info, err := os.Stat(path)
	kit.Check(t, err)
	if size.Bytes != info.Size() {
		t.Errorf("%d bytes are reported of %d", size.Bytes, info.Size())
	}
	return path
}

// assertSums checks that each level has the weights of some points, which must be whole numbers of tenths.
func assertSums(t *testing.T, path string, points []kit.Point, zooms ...int) {
	t.Helper()
	var found []int
	for _, l := range readMap(t, path) {
		found = append(found, l.zoom)
		want := map[spot]float64{}
		for _, p := range points {
			want[spot{p.Pixel(l.zoom), slices.Index(kinds, p.Kind)}] += math.Round(10 * p.Weight)
		}
		for at := range want {
			want[at] /= 10
		}
		if len(want) == 0 || !maps.Equal(l.numbers, want) {
			t.Errorf("the %d numbers of zoom %d differ from the %d expected", len(l.numbers), l.zoom, len(want))
		}
	}
	if !slices.Equal(found, zooms) {
		t.Errorf("the zooms are %v, not %v", found, zooms)
	}
}

func TestEveryPixelOfEveryOverviewIsTheSumOfItsRows(t *testing.T) {
	for _, weight := range []float64{1, 0.1, 1 << 33, 1 << 50} {
		points := kit.Cloud(1, 300)
		for i := range points {
			points[i].Weight = weight * float64(1+i%3)
		}
		layer := layerOf(t, kit.Dataset(t, points, 6), inOrder, pipeline.Query{})
		assertSums(t, export(t, layer, tiler.ExportOptions{MaxZoom: new(2)}), points, 2, 1, 0)
	}
}

func TestOnlyAFileThatMustBeIsABigTIFF(t *testing.T) {
	points := kit.Cloud(2, 100)
	layer := layerOf(t, kit.Dataset(t, points, 1), inOrder, pipeline.Query{})
	usual, err := os.ReadFile(export(t, layer, tiler.ExportOptions{}))
	kit.Check(t, err)
	geotiff.LimitClassicFiles(t, int64(len(usual)-1))
	path := export(t, layer, tiler.ExportOptions{})
	big, err := os.ReadFile(path)
	kit.Check(t, err)
	if usual[2] != 42 || big[2] != 43 {
		t.Errorf("the versions are %d and %d", usual[2], big[2])
	}
	assertSums(t, path, points, 1, 0)
}

func TestFiltersBoxesAndZoomsApply(t *testing.T) {
	points := kit.Cloud(3, 600)
	data := kit.Dataset(t, points, 6)
	without := func(drop func(kit.Point) bool) []kit.Point { return slices.DeleteFunc(slices.Clone(points), drop) }

	dark := layerOf(t, data, inOrder, pipeline.Query{Filter: map[string][]string{"shade": {"dark"}}})
	path := export(t, dark, tiler.ExportOptions{MinZoom: 1, MaxZoom: new(2)})
	assertSums(t, path, without(func(p kit.Point) bool { return p.Shade != "dark" }), 2, 1)

	all := layerOf(t, data, inOrder, pipeline.Query{})
	pacific := &dtile.Box{West: 135, South: -40, East: -157.5, North: 40}
	path = export(t, all, tiler.ExportOptions{Box: pacific, MaxZoom: new(4)})
	inPacific := without(func(p kit.Point) bool { return p.Lon < 135 && p.Lon >= -157.5 })
	assertSums(t, path, inPacific, 4, 3, 2)

	// Both sides of this box lie in one pixel of zoom 0, whose rows must still count once.
	almostAll := &dtile.Box{West: 0.0002, South: -90, East: 0.0001, North: 90}
	assertSums(t, export(t, all, tiler.ExportOptions{Box: almostAll, MaxZoom: new(1)}), points, 1, 0)
}

func TestAnOverviewOfAValueIsThatOfItsRowsAndNoMeanOfPixels(t *testing.T) {
	points := []kit.Point{
		kit.At(1, 0, 0, "ash").Times(3),
		kit.At(1, 1, 0, "ash").Times(3),
		kit.At(1, 1, 0, "elm").Times(2),
		kit.At(1, 511, 511, "elm"),
	}
	layer := layerOf(t, kit.Dataset(t, points, 1), "hex", pipeline.Query{Value: "share:kind:ash"})
	levels := readMap(t, export(t, layer, tiler.ExportOptions{}))
	full := map[spot]float64{{}: 1, {Point: points[1].Pixel(1)}: 0.6}
	if !maps.Equal(levels[0].numbers, full) || !maps.Equal(levels[1].numbers, map[spot]float64{{}: 0.75}) {
		t.Errorf("the shares are %v", levels)
	}
}

func TestTheDefaultZoomSuitsTheExtent(t *testing.T) {
	for _, c := range []struct{ span, zoom int }{{1 << 24, 5}, {1 << 16, 13}, {1 << 13, 16}, {1, 16}} {
		points := []kit.Point{kit.At(16, 0, 0, "ash"), kit.At(16, c.span-1, c.span-1, "ash")}
		layer := layerOf(t, kit.Dataset(t, points, 16), "default", pipeline.Query{})
		if zoom := readMap(t, export(t, layer, tiler.ExportOptions{}))[0].zoom; zoom != c.zoom {
			t.Errorf("%d pixels get zoom %d, not %d", c.span, zoom, c.zoom)
		}
	}
}

func TestRefusalsSayWhyAndLeaveTheOldFile(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 0, 0, "ash"), kit.At(0, 255, 255, "elm")}, 16)
	plain := layerOf(t, data, "default", pipeline.Query{})
	path := export(t, plain, tiler.ExportOptions{MaxZoom: new(10)})
	old, err := os.ReadFile(path)
	kit.Check(t, err)

	for phrase, options := range map[string]tiler.ExportOptions{
		"--max-zoom 10 would do, or a smaller --bbox, or add --force": {MaxZoom: new(11)},
		"--max-zoom 10 would do":  {MaxZoom: new(16)},
		"--max-zoom 12 would do":  {MaxZoom: new(16), Force: true},
		"lower --min-zoom":        {MinZoom: 15},
		"its finest zoom is 16":   {MaxZoom: new(17)},
		"no rows to write":        {Box: &dtile.Box{West: 1, South: 1, East: 2, North: 2}},
		"--scale is not for":      {Scale: 2},
		"--frame is not for":      {Frame: 1},
		"--public-url is not for": {PublicURL: "https://example.org"},
	} {
		_, err := tiler.Export(t.Context(), path, plain, options)
		kit.Fails(t, err, phrase)
	}
	for phrase, q := range map[string]pipeline.Query{
		"--names is not for":   {Names: true},
		"--texture is not for": {Texture: "shade"},
		"no rows to write":     {Exclude: map[string][]string{"kind": {"ash", "elm"}}},
	} {
		_, err := tiler.Export(t.Context(), path, layerOf(t, data, "default", q), tiler.ExportOptions{})
		kit.Fails(t, err, phrase)
	}
	ctx, cancel := context.WithCancel(t.Context())
	interrupted := tiler.ExportOptions{MaxZoom: new(10), Progress: func(_, _ int64) { cancel() }}
	if _, err := tiler.Export(ctx, path, plain, interrupted); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled export gives %v", err)
	}

	now, err := os.ReadFile(path)
	kit.Check(t, err)
	files, err := os.ReadDir(filepath.Dir(path))
	kit.Check(t, err)
	if !slices.Equal(now, old) || len(files) != 1 {
		t.Errorf("the old file has changed, or is not alone in %v", files)
	}
	_, err = tiler.Export(t.Context(), kit.File(t, "notes.tif", "my notes"), plain, tiler.ExportOptions{})
	kit.Fails(t, err, "a TIFF")
}
