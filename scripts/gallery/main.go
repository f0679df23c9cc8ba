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
	levant      = setting{"places", 4, store.Box{West: 10, South: 22, East: 53, North: 47}}
	world       = setting{"places", 1, store.Box{West: -165, South: -56, East: 180, North: 72}}
	atlantic    = setting{"storms", 3, store.Box{West: -102, South: 7, East: -10, North: 54}}
	tracks      = setting{"tracks", 3, store.Box{West: -112, South: 5, East: 5, North: 62}}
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
	{"margin", europe, "To ask which class wins where, and by how much. Try it with `--regions`."},
	{"outliers", clusters, "To find strays and mislabelled points inside another class's cluster."},
	{"blend", clusters, "For two or three classes, when their overlap is the story."},
	{"glow", europe, "On a dark base map."},
	{"heat", europe, "When only the total matters."},
	{"smooth", europe, "For broad patterns in sparse or noisy data."},
	{"contours", clusters, "For a few smooth classes that overlap."},
	{"weave", alps, "To read each class's own strength, with no mixed colours."},
	{"hex", europe, "For equal areas that are large enough to compare and to inspect."},
	{"triangles", europe, "For equal areas with straight rows in three directions."},
	{"quadtree", europe, "For detail where there are many points, and calm where there are few."},
	{"voronoi", europe, "For bins that suggest no grid."},
	{"hatch", alps, "To compare shares where colour alone cannot be relied on."},
	{"texture", levant, "For two attributes at once. In the viewer it follows the first two axes of the sets."},
	{"propline", alps, "To read shares as a stacked bar in every bin."},
	{"dots", alps, "For counts that can be counted, in pure colours."},
	{"bars", alps, "To compare classes closely within a bin."},
	{"punchcard", alps, "To follow one class across the map: it has the same place in every bin."},
	{"pies", alps, "For totals and shares at once, with up to about five classes."},
	{"sample", europe, "To see real points, with the outliers and rare classes that a mixed colour hides."},
	{"splatter", clusters, "To see where classes are dense, where they overlap, and what lies outside."},
	{"separate", smallEurope, "When the classes overlap too much for one picture."},
	{"time", europe, "For ordered classes such as months or hours."},
	{"per-class", europe, "To see the shape of a small class beside a large one. This style is not built in."},
	{"vega-lite", alps, "For a glyph of your own. This style is not built in."},
	{"countries", world, "To report by your own regions. This style is the demo's, and is not built in."},
}

// A valueEntry is a section that shows a style under a query.
type valueEntry struct {
	name string
	entry
	query pipeline.Query
}

var valueEntries = []valueEntry{
	{
		"share",
		entry{"hex", europe, "To ask what part of each place is one class."},
		pipeline.Query{Value: "share:kind:town"},
	},
	{
		"difference",
		entry{"smooth", atlantic, "To set two classes against each other."},
		pipeline.Query{Value: "difference:stage:hurricane:depression"},
	},
	{
		"mean",
		entry{"hex", atlantic, "For a measure. Bins with few rows fade."},
		pipeline.Query{Value: "mean:wind"},
	},
	{
		"change",
		entry{"hex", atlantic, "To see where one range of time has more than another."},
		pipeline.Query{Value: "change", Time: "2000/2019", Since: "1980/1999"},
	},
}

const preface = `# Gallery

Every built-in style, and then some values, on the demo's places (GeoNames) and storms (NOAA), or on points from
` + "`densitile gen`" + `.
` + "`densitile styles NAME`" + ` prints one to start from, and [styles.md](styles.md) explains the keys.
` + "`make gallery`" + ` writes this page.
`

const linesSection = `
## Lines

The default style on [lines or tracks](lines.md): here, the paths of fifty years of Atlantic storms.

![Tracks, brighter where they meet](gallery/lines.png)

` + "```sh\ndensitile build storms.csv --track storm --time time -o tracks.dtile\n" +
	"densitile render tracks.dtile --outlines -o lines.png\n```\n"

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
		picture, err := writePicture(ctx, dataDir, e.style, style, e.setting, pipeline.Query{})
		if err != nil {
			return err
		}
		fmt.Fprintf(page, "\n## %s\n\n%s\n\n", e.style, e.advice)
		fmt.Fprintf(page, "![The %s style](%s)\n\n", e.style, picture)
		fmt.Fprintf(page, "```json\n%s```\n", style.Source())
	}
	for _, e := range valueEntries {
		picture, err := writePicture(ctx, dataDir, e.name, styles.Builtin(e.style), e.setting, e.query)
		if err != nil {
			return err
		}
		flags := "--style " + e.style + " --value " + e.query.Value
		if e.query.Time != "" {
			flags += " --time " + e.query.Time + " --since " + e.query.Since
		}
		fmt.Fprintf(page, "\n## Value: %s\n\n%s\n\n![The value %[1]s](%[3]s)\n\n", e.name, e.advice, picture)
		fmt.Fprintf(page, "```sh\ndensitile render %s.dtile %s -o %s.png\n```\n", e.setting.dataset, flags, e.name)
	}
	if _, err := writePicture(ctx, dataDir, "lines", styles.Builtin("default"), tracks, pipeline.Query{}); err != nil {
		return err
	}
	page.WriteString(linesSection)
	if err := writeMatrix(ctx, dataDir); err != nil {
		return err
	}
	page.WriteString(matrixSection)
	return os.WriteFile("docs/gallery.md", page.Bytes(), 0o666)
}

// findStyle returns a built-in style, one of the gallery's own, or else one of the demo's.
func findStyle(name, demoStyleDir string) (*styles.Style, error) {
	if style := styles.Builtin(name); style != nil {
		return style, nil
	}
	if style, err := styles.Load(filepath.Join("scripts/gallery/styles", name+".json")); !errors.Is(err, os.ErrNotExist) {
		return style, err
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
func writePicture(
	ctx context.Context, dataDir, name string, style *styles.Style, s setting, q pipeline.Query,
) (string, error) {
	data, err := store.Open(filepath.Join(dataDir, s.dataset+".dtile"))
	if err != nil {
		return "", err
	}
	defer data.Close()
	layer, err := pipeline.NewLayer(data, style)
	if err != nil {
		return "", err
	}
	if layer, err = layer.With(q); err != nil {
		return "", err
	}
	animate := style.Name() == "time"
	isAtSea := s == atlantic || s == tracks
	options := pipeline.FigureOptions{Box: &s.box, Zoom: &s.zoom, Animate: animate, Outlines: isAtSea}
	figure, err := tiler.Figure(ctx, layer, options)
	if err != nil {
		return "", err
	}
	ending := ".png"
	if animate {
		ending = ".gif"
	}
	path := "gallery/" + name + ending
	return path, os.WriteFile("docs/"+path, figure, 0o666)
}
