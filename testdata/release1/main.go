// This program uses every name that the first release exports.
// Its arguments are a dataset of format 1 and a folder of styles. It writes to the current folder.
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/png"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
	"github.com/densitile/densitile/tiler"
	"github.com/densitile/densitile/viewer"
)

var ctx = context.Background()

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func main() {
	build()
	advise()
	data := must(store.Open(os.Args[1]))
	check(data.Verify())
	fmt.Println("format 1:", data.ID())
	drawStyles(data, os.Args[2])
	useLayer(data)
	export(data)
	check(data.Close())
	serve(os.Args[1], os.Args[2])
}

const rows = "lon;lat;kind;n;height\n2,35;48,85;plane;2;20\n2,29;48,86;lime;1;12\n2,31;;lime;1;9\n"

func buildOptions() pipeline.BuildOptions {
	return pipeline.BuildOptions{
		X: "lon", Y: "lat", Geometry: "",
		Classes: []string{"kind"}, ClassColumns: nil, Weight: "n", Measures: []string{"height"},
		CRS: "4326", Extent: &store.Box{West: 0, South: 40, East: 10, North: 50}, MaxZoom: new(12),
		Pixels: false, Binning: "standard", Resolution: &[2]float64{0, 0},
		Format: "csv", Delimiter: ";", Decimal: ",", Encoding: "utf-8", Order: "", DateOrder: "", Layer: "",
		NoHeader: false, Strict: false, Rejects: "rejects.csv", Memory: pipeline.DefaultMemory, TempDir: ".",
		Attribution: "Made up", Stream: strings.NewReader(rows), StreamName: "rows",
		Progress: func(stage string, done, total int64) {},
	}
}

func build() {
	var report *pipeline.Report = must(pipeline.Build(ctx, "built.dtile", []string{"-"}, buildOptions()))
	var skip pipeline.Skip = report.Skipped[0]
	var row pipeline.SkippedRow = skip.First[0]
	var _ []string = report.Hints
	fmt.Println("built:", report.Binned, "of", report.Rows, len(report.ID))
	fmt.Println("skipped:", skip.Rows, skip.Reason, row.Input, row.Unit, row.Line, row.Problem != "")

	options := pipeline.MergeOptions{Progress: func(stage string, done, total int64) {}}
	check(pipeline.Merge(ctx, "merged.dtile", []string{"built.dtile", "built.dtile"}, options))
	var merged *store.Dataset = must(store.Open("merged.dtile"))
	fmt.Println("merged:", merged.Verify(), merged.ID() != report.ID, merged.Close())

	whole := must(os.ReadFile("built.dtile"))
	check(os.WriteFile("bad.dtile", bytes.ReplaceAll(whole, []byte("Made up"), []byte("Made UP")), 0o600))
	_, err := store.Open("bad.dtile")
	fmt.Println("damaged:", errors.Is(err, store.ErrDamaged))
}

func advise() {
	options := pipeline.AdviceOptions{BuildOptions: buildOptions(), BinSize: &[2]float64{1, 1}, Origin: &[2]float64{}}
	var advice *pipeline.Advice = must(pipeline.Advise(ctx, []string{"-"}, options))
	var numbers struct{ Total float64 }
	check(json.Unmarshal(must(advice.MarshalJSON()), &numbers))
	fmt.Println("advice:", numbers.Total, advice.Skipped, advice.String() != "", !advice.Plot().Rect.Empty())
}

// drawStyles prints, for each style file, how many pixels it inks in some windows, and their hash.
func drawStyles(data *store.Dataset, dir string) {
	windows := []pipeline.Window{
		must(pipeline.Tile(0, 0, 0)),
		must(pipeline.Tile(9, 259, 176)),
		{Zoom: 5, Pixels: image.Rect(4000, 2700, 4300, 2900), Scale: 2, Frame: 0},
	}
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*.json"))) {
		var style *styles.Style = must(styles.Load(path))
		layer := must(pipeline.NewLayer(data, style))
		hash, inked := sha256.New(), 0
		for _, window := range windows {
			var picture image.NRGBA
			check(layer.Draw(ctx, &picture, window))
			for i := 0; i < len(picture.Pix); i += 4 {
				if picture.Pix[i+3] > 0 {
					inked++
					fmt.Fprintln(hash, i, picture.Pix[i:i+4])
				}
			}
		}
		fmt.Printf("pixels of %s: %d %.8x\n", style.Name(), inked, hash.Sum(nil))
	}
}

func useLayer(data *store.Dataset) {
	const source = `{"description": "Mine", "compose": {"mix": "time"}}`
	style := must(styles.Parse("mine", []byte(source)))
	fmt.Println("styles:", style.Description(), string(style.Source()) == source, len(styles.Builtins()) >= 20)

	var layer *pipeline.Layer = must(pipeline.NewLayer(data, style))
	layer = must(layer.With(pipeline.Query{By: "site", Filter: map[string][]string{"kind": {"ash"}}}))
	var box store.Box = layer.Bounds()
	fmt.Printf("bounds: %.4f\n", box)
	fmt.Println("layer:", layer.Dataset().ID(), layer.Style().Name(), layer.Frames(), layer.Footprint() >= 0)
	fmt.Println("may ink:", must(layer.MayInk(ctx, 0, image.Rect(0, 0, 256, 256))))

	var bin struct{ Total float64 }
	check(json.Unmarshal(must(layer.Inspect(ctx, 0, 2.3, 48.8)), &bin))
	fmt.Println("inspected:", bin.Total)

	var legend *pipeline.Legend = must(layer.Legend(ctx, 3))
	var key struct {
		Classes []struct {
			Name, Color string
			Total       float64
		}
	}
	check(json.Unmarshal(must(legend.MarshalJSON()), &key))
	fmt.Println("legend:", key, legend.Dark(), !legend.Picture(2).Rect.Empty(),
		bytes.Contains(legend.SVG(), []byte("<svg")))

	options := pipeline.FigureOptions{Box: &box, Width: 600, Zoom: new(2), Scale: 1, Animate: true, Limit: 2000}
	var figure *pipeline.Figure = must(layer.Figure(ctx, options))
	var interval time.Duration = figure.Interval
	fmt.Println("figure:", len(figure.Frames), figure.Frames[0].Rect.Dx(), interval)
	fmt.Printf("its file: %.3s\n", must(tiler.Figure(ctx, layer, options)))

	sampled := must(pipeline.NewLayer(data, must(styles.Parse("dots", []byte(`{"compose": {"mix": "sample"}}`)))))
	var sample *pipeline.Sample = must(sampled.Sample(ctx, 4))
	var dot pipeline.Dot = sample.Dots[0]
	fmt.Printf("sample: %d %.4f %.4f %s %v\n", len(sample.Dots), dot.X, dot.Y, dot.Class,
		json.Valid(must(sample.Metrics(ctx))))
	fmt.Println("random sample:", len(must(sampled.RandomSample(ctx, 4, 10)).Dots))
}

func export(data *store.Dataset) {
	layer := must(pipeline.NewLayer(data, styles.Builtin("hex")))
	var planned tiler.ExportSize
	var tilesDone int64
	size := must(tiler.Export(ctx, "site", layer, tiler.ExportOptions{
		Name: "trees", MinZoom: 1, MaxZoom: new(2), Box: &store.Box{West: 2, South: 48, East: 3, North: 49},
		Scale: 2, Frame: 0, PublicURL: "https://example.org/site", Force: false,
		Planned:  func(size tiler.ExportSize) { planned = size },
		Progress: func(done, total int64) { tilesDone = done },
	}))
	fmt.Println("exported:", size.MinZoom, size.MaxZoom, size.Tiles, size.Bytes > 0, planned.MaxZoom, tilesDone)

	window := must(pipeline.Tile(2, 2, 1))
	window.Scale = 2
	tile := must(tiler.PNG(ctx, layer, window))
	fmt.Println("tile:", must(png.Decode(bytes.NewReader(tile))).Bounds(),
		bytes.Equal(tile, must(os.ReadFile("site/2/2/1.png"))))
}

func serve(dataset, stylesDir string) {
	var server *tiler.Server = must(tiler.Open([]string{dataset}, tiler.Options{
		Styles: stylesDir, Edit: true, PublicURL: "https://example.org", CORS: []string{"*"}, CacheSize: 1 << 20,
		MaxRenders: 2, MaxQueue: tiler.DefaultMaxQueue, Logger: slog.New(slog.DiscardHandler),
	}))
	fmt.Println("served:", server.Datasets())
	for _, path := range []string{
		"/catalog.json", "/tiles/trees/chosen/0/0/0@2x.png", "/tiles/trees/regions.json", "/tiles/trees/none.json",
	} {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, path, nil))
		fmt.Println(path, answer.Code, answer.Header().Get("Content-Type"))
	}
	check(server.Close())

	page := httptest.NewRecorder()
	viewer.Handler().ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/", nil))
	fmt.Println("viewer:", page.Code)
}
