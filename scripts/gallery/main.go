// Command gallery makes docs/gallery.md and its pictures. Run it with `make gallery`.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/densitile/densitile/internal/demo"
	"github.com/densitile/densitile/internal/gen"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
	"github.com/densitile/densitile/tiler"
)

// A setting is the part of a dataset that a picture shows, and its zoom.
type setting struct {
	dataset string
	zoom    int
	box     store.Box
}

var (
	europe      = setting{"places", 4, store.Box{West: -11, South: 36, East: 32, North: 57}}
	smallEurope = setting{"places", 3, europe.box}
	alps        = setting{"places", 5, store.Box{West: 0, South: 42, East: 21.5, North: 52}}
	world       = setting{"places", 1, store.Box{West: -165, South: -56, East: 180, North: 72}}
	clusters    = setting{"clusters", 7, store.Box{West: -100, South: 36.6, East: -94.6, North: 39.4}}
)

// An entry is one section of the gallery.
type entry struct {
	style   string
	setting setting
	advice  string // when to use the style
}

var entries = []entry{
	{"default", europe, "For a first look at any data. Mixed places take a mixed colour."},
	{"dominant", europe, "To ask which class wins where. It hides every minority."},
	{"outliers", clusters, "To find strays and mislabelled points inside another class's cluster."},
	{"blend", clusters, "For two or three classes, when their overlap is the story."},
	{"glow", europe, "On a dark base map."},
	{"heat", europe, "When only the total matters."},
	{"smooth", europe, "For broad patterns in sparse or noisy data."},
	{"contours", clusters, "For a few smooth classes that overlap."},
	{"weave", alps, "To read each class's own strength, with no mixed colours."},
	{"hex", europe, "For equal areas that are large enough to compare and to inspect."},
	{"voronoi", europe, "For bins that suggest no grid."},
	{"hatch", alps, "To compare shares where colour alone cannot be relied on."},
	{"propline", alps, "To read shares as a stacked bar in every bin."},
	{"dots", alps, "For counts that can be counted, in pure colours."},
	{"bars", alps, "To compare classes closely within a bin."},
	{"punchcard", alps, "To follow one class across the map: it has the same place in every bin."},
	{"pies", alps, "For totals and shares at once, with up to about five classes."},
	{"sample", europe, "To see real points, with the outliers and rare classes that a mixed colour hides."},
	{"separate", smallEurope, "When the classes overlap too much for one picture."},
	{"time", europe, "For ordered classes such as months or hours."},
	{"countries", world, "To report by your own regions. This style is the demo's, and is not built in."},
}

const preface = `# Gallery

Every built-in style, on the demo's places (GeoNames) or on points from ` + "`densitile gen`" + `.
` + "`densitile styles NAME`" + ` prints one to start from, and [styles.md](styles.md) explains the keys.
` + "`make gallery`" + ` writes this page.
`

func main() {
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "gallery:", err)
		os.Exit(1)
	}
}

// run builds the datasets in a temporary folder, and writes the gallery from them.
func run(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "densitile-gallery-*")
	if err != nil {
		return err
	}
	err = writeGallery(ctx, dir)
	return errors.Join(err, os.RemoveAll(dir))
}

func writeGallery(ctx context.Context, dataDir string) error {
	demoStyleDir, err := demo.Build(ctx, dataDir)
	if err != nil {
		return err
	}
	if err := buildClusters(ctx, dataDir); err != nil {
		return err
	}
	page := bytes.NewBufferString(preface)
	for _, e := range entries {
		style, err := findStyle(e.style, demoStyleDir)
		if err != nil {
			return err
		}
		picture, err := writePicture(ctx, dataDir, style, e.setting)
		if err != nil {
			return err
		}
		fmt.Fprintf(page, "\n## %s\n\n%s\n\n", e.style, e.advice)
		fmt.Fprintf(page, "![The %s style](%s)\n\n", e.style, picture)
		fmt.Fprintf(page, "```json\n%s```\n", style.Source())
	}
	return os.WriteFile("docs/gallery.md", page.Bytes(), 0o666)
}

// findStyle returns a built-in style, or else one of the demo's.
func findStyle(name, demoStyleDir string) (*styles.Style, error) {
	if style := styles.Builtin(name); style != nil {
		return style, nil
	}
	return styles.Load(filepath.Join(demoStyleDir, name+".json"))
}

// buildClusters builds the dataset "clusters" from generated points.
func buildClusters(ctx context.Context, dataDir string) error {
	const (
		rows    = 4_000_000
		classes = 3
		seed    = 1
	)
	var points bytes.Buffer
	if err := gen.Write(&points, rows, classes, seed); err != nil {
		return err
	}
	input := filepath.Join(dataDir, "clusters.csv")
	if err := os.WriteFile(input, points.Bytes(), 0o600); err != nil {
		return err
	}
	_, err := pipeline.Build(ctx, filepath.Join(dataDir, "clusters.dtile"), []string{input}, pipeline.BuildOptions{})
	return err
}

// writePicture draws a figure into docs/gallery, and returns its path from the page.
func writePicture(ctx context.Context, dataDir string, style *styles.Style, s setting) (string, error) {
	data, err := store.Open(filepath.Join(dataDir, s.dataset+".dtile"))
	if err != nil {
		return "", err
	}
	defer data.Close()
	layer, err := pipeline.NewLayer(data, style)
	if err != nil {
		return "", err
	}
	animate := style.Name() == "time"
	figure, err := tiler.Figure(ctx, layer, pipeline.FigureOptions{Box: &s.box, Zoom: &s.zoom, Animate: animate})
	if err != nil {
		return "", err
	}
	ending := ".png"
	if animate {
		ending = ".gif"
	}
	path := "gallery/" + style.Name() + ending
	return path, os.WriteFile("docs/"+path, figure, 0o666)
}
