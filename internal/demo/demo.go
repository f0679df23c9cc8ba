// Package demo embeds the world's populated places, fifty years of Atlantic storms, and styles to show them.
// scripts/demo-data.js makes the data, and NOTICE has its credit.
package demo

import (
	"context"
	"embed"
	"os"
	"path/filepath"

	"github.com/densitile/densitile/internal/geo/atlas"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
)

//go:embed places.csv.gz storms.csv.gz styles
var files embed.FS

// Opening is what the viewer shows first: the data that has both a time and a measure.
const Opening = "dataset=storms&value=mean:wind"

// datasets holds, by name, the options in which the datasets of places differ.
var datasets = map[string]pipeline.BuildOptions{
	"places":     {},
	"population": {Weight: "population"},
	"scatterplot": {
		CRS:     "plane",
		X:       "log10 population",
		Y:       "lat",
		Extent:  &store.Box{West: 2.5, South: -60, East: 7.5, North: 80},
		MaxZoom: new(4),
	},
}

// Build fills an empty folder with datasets, and returns the folder of their styles.
func Build(ctx context.Context, dir string) (stylesDir string, err error) {
	if err := os.CopyFS(dir, files); err != nil {
		return "", err
	}
	stylesDir = filepath.Join(dir, "styles")
	if err := os.WriteFile(filepath.Join(stylesDir, "world.json"), atlas.Countries, 0o600); err != nil {
		return "", err
	}

	inputs := []string{filepath.Join(dir, "places.csv.gz")}
	for name, options := range datasets {
		options.Classes = []string{"kind", "size", "country"}
		options.Measures = []string{"population"}
		options.Attribution = `<a href="https://www.geonames.org/">GeoNames</a>, CC BY 4.0`
		if _, err := pipeline.Build(ctx, filepath.Join(dir, name+".dtile"), inputs, options); err != nil {
			return "", err
		}
	}
	if err := buildStorms(ctx, dir); err != nil {
		return "", err
	}
	return stylesDir, buildTracks(ctx, dir)
}
