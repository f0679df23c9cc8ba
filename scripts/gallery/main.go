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

// A scene is a part of a dataset.
type scene struct {
	dataset string
	zoom    int
	box     store.Box
}

var (
	europe   = scene{"places", 4, store.Box{West: -11, South: 36, East: 32, North: 57}}
	alps     = scene{"places", 5, store.Box{West: 0, South: 42, East: 21.5, North: 52}}
	small    = scene{"places", 3, store.Box{West: -11, South: 36, East: 32, North: 57}}
	world    = scene{"places", 1, store.Box{West: -165, South: -56, East: 180, North: 72}}
	clusters = scene{"clusters", 7, store.Box{West: -100, South: 36.6, East: -94.6, North: 39.4}}
)

var entries = []struct {
	style string
	scene
	when string
}{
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
	{"separate", small, "When the classes overlap too much for one picture."},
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

func run(ctx context.Context) (err error) {
	dir, err := os.MkdirTemp("", "densitile-gallery-*")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	demoStyles, err := demo.Build(ctx, dir)
	if err = errors.Join(err, buildClusters(ctx, dir)); err != nil {
		return err
	}
	page := []byte(preface)
	for _, e := range entries {
		style := styles.Builtin(e.style)
		if style == nil {
			if style, err = styles.Load(filepath.Join(demoStyles, e.style+".json")); err != nil {
				return err
			}
		}
		picture, err := draw(ctx, dir, style, e.scene)
		if err != nil {
			return err
		}
		page = fmt.Appendf(page, "\n## %s\n\n%s\n\n![The %[1]s style](%[3]s)\n\n```json\n%[4]s```\n", e.style, e.when, picture, style.Source())
	}
	return os.WriteFile("docs/gallery.md", page, 0o666)
}

func buildClusters(ctx context.Context, dir string) error {
	var points bytes.Buffer
	input := filepath.Join(dir, "clusters.csv")
	if err := errors.Join(gen.Write(&points, 4_000_000, 3, 1), os.WriteFile(input, points.Bytes(), 0o600)); err != nil {
		return err
	}
	_, err := pipeline.Build(ctx, filepath.Join(dir, "clusters.dtile"), []string{input}, pipeline.BuildOptions{})
	return err
}

// draw writes a figure, and returns its path from the page.
func draw(ctx context.Context, dir string, style *styles.Style, s scene) (string, error) {
	data, err := store.Open(filepath.Join(dir, s.dataset+".dtile"))
	if err != nil {
		return "", err
	}
	defer data.Close()
	layer, err := pipeline.NewLayer(data, style)
	if err != nil {
		return "", err
	}
	path, options := "gallery/"+style.Name()+".png", pipeline.FigureOptions{Box: &s.box, Zoom: &s.zoom}
	if options.Animate = style.Name() == "time"; options.Animate {
		path = "gallery/" + style.Name() + ".gif"
	}
	figure, err := tiler.Figure(ctx, layer, options)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile("docs/"+path, figure, 0o666)
}
