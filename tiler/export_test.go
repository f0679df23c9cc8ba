package tiler_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/sqlite"
	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

const oneRegion = `{"rebin": {"type": "geojson", "topojson": {"type": "Polygon",
	"coordinates": [[[-60, -40], [70, -40], [70, 50], [-60, 50], [-60, -40]]]}}}`

var exportTargets = []string{"out", "out.mbtiles", "out.pmtiles"}

// filesUnder returns the contents of each file in a folder, by its slashed path.
func filesUnder(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	kit.Check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func exportTo(t *testing.T, name string, layer *pipeline.Layer, options tiler.ExportOptions) (string, tiler.ExportSize) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	size, err := tiler.Export(t.Context(), path, layer, options)
	kit.Check(t, err)
	return path, size
}

func folderTiles(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := filesUnder(t, dir)
	maps.DeleteFunc(files, func(name, _ string) bool { return !strings.HasSuffix(name, ".png") })
	return files
}

// queryPairs returns the rows of a query of two columns.
func queryPairs(t *testing.T, path, query string) map[string]string {
	t.Helper()
	db, err := sqlite.Open(path, "mode=ro")
	kit.Check(t, err)
	defer db.Close()
	rows, err := db.Query(query)
	kit.Check(t, err)
	pairs := map[string]string{}
	for rows.Next() {
		var key, value string
		kit.Check(t, rows.Scan(&key, &value))
		pairs[key] = value
	}
	kit.Check(t, rows.Err())
	return pairs
}

func hasInk(picture *image.NRGBA) bool {
	for i := 3; i < len(picture.Pix); i += 4 {
		if picture.Pix[i] > 0 {
			return true
		}
	}
	return false
}

func TestExportHoldsEveryInkedTileAsServed(t *testing.T) {
	t.Parallel()
	// Some lie at the corners of tiles, and one at the antimeridian.
	path := kit.Build(t, []kit.Point{kit.At(2, 512, 511, "ash").Times(9), kit.At(2, 1023, 256, "elm").Times(5), kit.At(2, 130, 770, "elm")}, 2)
	styleDir := filepath.Dir(kit.File(t, "region.json", oneRegion))
	server, data := serve(t, tiler.Options{Styles: styleDir}, path), kit.Open(t, path)
	for _, c := range []struct {
		name, style, suffix string
		scale, frame        int
	}{
		{"default", "default", ".png", 1, 0},
		{"smooth", "smooth", "@2x.png", 2, 0},
		{"hex", "hex", ".png", 1, 0},
		{"time", "time", ".png?frame=1", 1, 1},
		{"region", oneRegion, ".png", 1, 0},
	} {
		layer, want := kit.Layer(t, data, c.style), map[string]string{}
		for z := range 4 {
			for i := range 1 << (2 * z) {
				x, y := i>>z, i%(1<<z)
				window, _ := pipeline.Tile(z, x, y)
				window.Scale, window.Frame = c.scale, c.frame
				if hasInk(kit.Draw(t, layer, window)) {
					zxy := fmt.Sprintf("%d/%d/%d", z, x, y)
					want[zxy+".png"] = get(server, "/tiles/trees/"+c.name+"/"+zxy+c.suffix).Body.String()
				}
			}
		}
		options := tiler.ExportOptions{MaxZoom: new(3), Scale: c.scale, Frame: c.frame}
		dir, size := exportTo(t, "out", layer, options)
		if got := folderTiles(t, dir); !maps.Equal(got, want) || size.Tiles != int64(len(want)) {
			t.Errorf("%s: the folder has %v, want %v", c.name, slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
		}
		file, _ := exportTo(t, "out.mbtiles", layer, options)
		got := queryPairs(t, file, `SELECT format('%d/%d/%d.png', zoom_level, tile_column, (1 << zoom_level) - 1 - tile_row), tile_data FROM tiles`)
		if !maps.Equal(got, want) {
			t.Errorf("%s: the MBTiles file has %v", c.name, slices.Sorted(maps.Keys(got)))
		}
	}
}

func TestExportVisitsOnlyTilesNearInk(t *testing.T) {
	t.Parallel()
	var planned tiler.ExportSize
	visits := 0
	_, size := exportTo(t, "out.pmtiles", kit.Layer(t, kit.Dataset(t, trees, 20), "default"), tiler.ExportOptions{
		Planned:  func(plan tiler.ExportSize) { planned = plan },
		Progress: func(_, _ int64) { visits++ },
	})
	if size.MaxZoom != 20 || planned.Tiles != size.Tiles || visits > 4*len(trees)*21 {
		t.Errorf("planned %+v, visited %d and wrote %+v", planned, visits, size)
	}
}

func TestExportStoresIdenticalTilesOnce(t *testing.T) {
	t.Parallel()
	layer, options := kit.Layer(t, kit.Dataset(t, trees, 8), oneRegion), tiler.ExportOptions{MinZoom: 5, MaxZoom: new(5)}
	dir, size := exportTo(t, "out", layer, options)
	tiles := folderTiles(t, dir)
	distinct := slices.Compact(slices.Sorted(maps.Values(tiles)))
	if len(tiles) < 100 || len(distinct) > 9 || size.Bytes != int64(len(strings.Join(distinct, ""))) {
		t.Fatalf("%d tiles, %d distinct, of %d bytes", len(tiles), len(distinct), size.Bytes)
	}
	a, errA := os.Stat(filepath.Join(dir, "5/15/15.png"))
	b, errB := os.Stat(filepath.Join(dir, "5/17/16.png"))
	if kit.Check(t, errors.Join(errA, errB)); !os.SameFile(a, b) {
		t.Error("two tiles inside the region are separate files")
	}
	file, _ := exportTo(t, "out.mbtiles", layer, options)
	if images := queryPairs(t, file, "SELECT * FROM images"); len(images) != len(distinct) {
		t.Errorf("the MBTiles file has %d images, want %d", len(images), len(distinct))
	}
	file, _ = exportTo(t, "out.pmtiles", layer, options)
	archive, err := os.ReadFile(file)
	kit.Check(t, err)
	for _, png := range distinct {
		if n := bytes.Count(archive, []byte(png)); n != 1 {
			t.Errorf("the PMTiles file has a picture %d times", n)
		}
	}
}

func TestExportOfABoxIsDescribed(t *testing.T) {
	t.Parallel()
	layer := kit.Layer(t, kit.Dataset(t, trees, 8), `{"background": "white"}`)
	for _, c := range []struct {
		box    dtile.Box
		tiles  []string
		bounds [4]float64
	}{
		{dtile.Box{West: 0, South: 0, East: 90, North: 10}, []string{"1/1/0.png", "2/2/1.png"}, [4]float64{0, 0, 90, 10}},
		{dtile.Box{West: 170, South: -9, East: -170, North: -1}, []string{"1/0/1.png", "1/1/1.png", "2/0/2.png", "2/3/2.png"}, [4]float64{-180, -9, 180, -1}},
	} {
		options := tiler.ExportOptions{Name: "<b>", MinZoom: 1, MaxZoom: new(2), Box: &c.box, PublicURL: "https://example.org/map/"}
		dir, _ := exportTo(t, "out", layer, options)
		if got := slices.Sorted(maps.Keys(folderTiles(t, dir))); !slices.Equal(got, c.tiles) {
			t.Errorf("%v has the tiles %v", c.box, got)
		}
		files := filesUnder(t, dir)
		var doc struct {
			Tiles            []string
			MinZoom, MaxZoom int
			Bounds           [4]float64
			Center           [3]float64
		}
		kit.Check(t, json.Unmarshal([]byte(files["tiles.json"]), &doc))
		if doc.Tiles[0] != "https://example.org/map/{z}/{x}/{y}.png" || doc.MinZoom != 1 || doc.MaxZoom != 2 || doc.Bounds != c.bounds ||
			doc.Center[0] < c.box.West || doc.Center[0] > c.bounds[2] || doc.Center[2] != 2 {
			t.Errorf("%v is described as %+v", c.box, doc)
		}
		if !strings.Contains(files["legend/2.svg"], "elm") || !json.Valid([]byte(files["legend/1.json"])) || strings.Contains(files["index.html"], "<b>") {
			t.Error("a legend is missing, or the page takes the name for markup")
		}
		file, _ := exportTo(t, "out.mbtiles", layer, options)
		keys := queryPairs(t, file, "SELECT * FROM metadata")
		bounds := strings.ReplaceAll(strings.Trim(fmt.Sprint(c.bounds), "[]"), " ", ",")
		if keys["name"] != "<b>" || keys["format"] != "png" || keys["bounds"] != bounds || keys["minzoom"] != "1" || keys["legend"] != files["legend/2.svg"] {
			t.Errorf("the metadata is %.200v", keys)
		}
	}
}

func TestExportPlansWithoutWalkingTheWorld(t *testing.T) {
	t.Parallel()
	data := kit.Dataset(t, trees, 16)
	plan := func(style string, options tiler.ExportOptions) (planned tiler.ExportSize) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		options.Planned = func(size tiler.ExportSize) { planned = size; cancel() }
		if _, err := tiler.Export(ctx, t.TempDir(), kit.Layer(t, data, style), options); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		return planned
	}
	if got := plan(`{"background": "white"}`, tiler.ExportOptions{}); got.MaxZoom != 7 || got.Tiles != 21845 {
		t.Errorf("by default, the whole world is planned as %+v", got)
	}
	west, north := dtile.Grid{}.Project(-60, 50)
	east, south := dtile.Grid{}.Project(70, -40)
	want := (east - west) * (south - north) * (1 << 40)
	got := plan(oneRegion, tiler.ExportOptions{MinZoom: 20, MaxZoom: new(20), Force: true})
	if math.Abs(float64(got.Tiles)/want-1) > 0.1 || got.Bytes > 1e6 {
		t.Errorf("a region of %.0f identical tiles is planned as %+v", want, got)
	}
}

func TestInterruptedExportChangesNothing(t *testing.T) {
	t.Parallel()
	layer := kit.Layer(t, kit.Dataset(t, trees, 8), oneRegion)
	for _, name := range exportTargets {
		dir := t.TempDir()
		for _, earlier := range []bool{false, true} {
			if earlier {
				_, err := tiler.Export(t.Context(), filepath.Join(dir, name), layer, tiler.ExportOptions{MaxZoom: new(1)})
				kit.Check(t, err)
			}
			before := filesUnder(t, dir)
			ctx, cancel := context.WithCancel(t.Context())
			_, err := tiler.Export(ctx, filepath.Join(dir, name), layer, tiler.ExportOptions{MaxZoom: new(4), Progress: func(done, _ int64) {
				if done == 10 {
					cancel()
				}
			}})
			cancel()
			if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || !maps.Equal(filesUnder(t, dir), before) || len(left) != min(len(before), 1) {
				t.Errorf("%s: %v left %v", name, err, left)
			}
		}
	}
}

func TestExportReplacesOnlyAnEarlierExport(t *testing.T) {
	t.Parallel()
	layer := kit.Layer(t, kit.Dataset(t, trees, 3), "default")
	dir, _ := exportTo(t, "out", layer, tiler.ExportOptions{})
	_, err := tiler.Export(t.Context(), dir, layer, tiler.ExportOptions{MaxZoom: new(0)})
	if kit.Check(t, err); len(folderTiles(t, dir)) != 1 {
		t.Error("tiles of the earlier export remain")
	}
	kit.Check(t, os.WriteFile(filepath.Join(dir, "0", "notes.txt"), nil, 0o600))
	for held, dir := range map[string]string{"0/notes.txt": dir, "index.html": filepath.Dir(kit.File(t, "index.html", "mine"))} {
		before := filesUnder(t, dir)
		_, err = tiler.Export(t.Context(), dir, layer, tiler.ExportOptions{Force: true})
		if kit.Fails(t, err, "it holds "+held); !maps.Equal(filesUnder(t, dir), before) {
			t.Errorf("the folder with %s was changed", held)
		}
	}
}

func TestExportRefusesBadRequests(t *testing.T) {
	t.Parallel()
	data, dir := kit.Dataset(t, trees, 8), t.TempDir()
	for want, options := range map[string]tiler.ExportOptions{
		"zoom 25 is outside":          {MaxZoom: new(25)},
		"zoom -1 is outside":          {MinZoom: -1},
		"is above --max-zoom 2":       {MinZoom: 3, MaxZoom: new(2)},
		"scale 3":                     {Scale: 3},
		"frame 1 is outside":          {Frame: 1},
		"is not a URL":                {PublicURL: "example.org"},
		"has no area":                 {Box: &dtile.Box{North: 1}},
		"is outside -180":             {Box: &dtile.Box{East: 1, North: 100}},
		"draws nothing":               {Box: &dtile.Box{West: 150, South: -80, East: 160, North: -70}},
		"give a --bbox, or add --for": {MaxZoom: new(24)},
	} {
		_, err := tiler.Export(t.Context(), filepath.Join(dir, "out"), kit.Layer(t, data, oneRegion), options)
		kit.Fails(t, err, want)
	}
	noisy := kit.Layer(t, data, strings.Replace(oneRegion, "{", `{"compose": {"mix": "weavingrandom", "size": 1}, `, 1))
	_, err := tiler.Export(t.Context(), filepath.Join(dir, "out"), noisy, tiler.ExportOptions{MinZoom: 12, MaxZoom: new(12), Scale: 2})
	kit.Fails(t, err, "over the limit of 20 GB")
	for want, path := range map[string]string{
		"end the name with /": filepath.Join(dir, "out.mbtile"),
		"it is a file":        kit.File(t, "out", ""),
		"cannot write":        filepath.Join(dir, "absent", "out"),
	} {
		_, err := tiler.Export(t.Context(), path, kit.Layer(t, data, "default"), tiler.ExportOptions{})
		kit.Fails(t, err, want)
	}
	for _, name := range exportTargets {
		_, err := tiler.Export(t.Context(), filepath.Join(dir, name), kit.Layer(t, data, `{"compose": {"mix": "none"}}`), tiler.ExportOptions{})
		kit.Fails(t, err, "draws nothing")
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("the failures left %v", left)
	}
}

func TestAnExportHasTheLegendOfItsOwnScale(t *testing.T) {
	layer := kit.Layer(t, kit.Dataset(t, kit.Cloud(1, 2000), 4), "{}")
	var legends []string
	for scale := 1; scale <= 2; scale++ {
		legend, err := layer.LegendAt(t.Context(), 0, scale)
		kit.Check(t, err)
		legends = append(legends, string(legend.SVG()))
		dir, _ := exportTo(t, "out", layer, tiler.ExportOptions{MaxZoom: new(0), Scale: scale})
		if filesUnder(t, dir)["legend/0.svg"] != legends[scale-1] {
			t.Errorf("at scale %d, the legend is not that of the tiles", scale)
		}
	}
	if legends[0] == legends[1] {
		t.Error("both scales have one legend, which proves nothing")
	}
}
