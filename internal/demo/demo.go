// Package demo embeds the world's populated places and styles to show them.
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

//go:embed places.csv.gz styles
var files embed.FS

var datasets = map[string]pipeline.BuildOptions{
	"places":      {},
	"population":  {Weight: "population"},
	"scatterplot": {CRS: "plane", X: "log10 population", Y: "lat", Extent: &store.Box{West: 2.5, South: -60, East: 7.5, North: 80}, MaxZoom: new(4)},
}

// Build fills an empty folder with datasets, and returns the folder of their styles.
func Build(ctx context.Context, dir string) (styles string, err error) {
	styles = filepath.Join(dir, "styles")
	if err := os.CopyFS(dir, files); err != nil {
		return "", err
	}
	if err := os.WriteFile(filepath.Join(styles, "world.json"), atlas.Countries, 0o600); err != nil {
		return "", err
	}
	for name, options := range datasets {
		options.Classes, options.Measures = []string{"kind", "size", "country"}, []string{"population"}
		options.Attribution = `<a href="https://www.geonames.org/">GeoNames</a>, CC BY 4.0`
		if _, err := pipeline.Build(ctx, filepath.Join(dir, name+".dtile"), []string{filepath.Join(dir, "places.csv.gz")}, options); err != nil {
			return "", err
		}
	}
	return styles, nil
}
