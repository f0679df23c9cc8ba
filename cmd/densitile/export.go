package main

import (
	"context"
	"path/filepath"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

type exportCmd struct {
	File      string     `arg:"" help:"A .dtile file."`
	Output    string     `short:"o" required:"" placeholder:"OUT" help:"OUT.pmtiles, OUT.mbtiles, a folder for z/x/y files, or OUT.tif for the numbers."`
	Format    string     `default:"png" enum:"png,mvt" help:"png is pictures; mvt is vector tiles, with the numbers."`
	MinZoom   int        `placeholder:"Z" help:"The first zoom. Default: 0."`
	MaxZoom   *int       `placeholder:"Z" help:"The last zoom. Default: the deepest stored one that keeps to about 50,000 tiles, or a .tif to 8,192 pixels square."`
	Bbox      *dtile.Box `placeholder:"W,S,E,N" help:"Only the tiles that touch this, in degrees or a plane's units."`
	Scale     int        `default:"1" enum:"1,2" help:"2 draws @2x tiles, of 512 pixels."`
	Frame     int        `help:"The class to draw, from 0, for the separate and time styles."`
	PublicURL string     `name:"public-url" placeholder:"URL" help:"Where a folder will be hosted, for its TileJSON."`
	Force     bool       `help:"Go on past 5 million tiles or 20 GB."`
	layerFlags
}

func (c *exportCmd) Run(ctx context.Context, con console) error {
	return c.withLayer(ctx, con, c.File, func(layer *pipeline.Layer) error {
		return c.export(ctx, con, layer)
	})
}

func (c *exportCmd) export(ctx context.Context, con console, layer *pipeline.Layer) error {
	start := time.Now()
	bar := newProgress(con.log)
	datasetName := strings.TrimSuffix(filepath.Base(c.File), ".dtile")
	stopPlanning := showActivity(con, "planning")
	defer stopPlanning()
	size, err := tiler.Export(ctx, c.Output, layer, tiler.ExportOptions{
		Name:      datasetName + "/" + layer.Style().Name(),
		Format:    c.Format,
		MinZoom:   c.MinZoom,
		MaxZoom:   c.MaxZoom,
		Box:       c.Bbox,
		Scale:     c.Scale,
		Frame:     c.Frame,
		PublicURL: c.PublicURL,
		Force:     c.Force,
		Planned: func(plan tiler.ExportSize) {
			stopPlanning()
			c.announce(con, plan)
		},
		Notify: func(message string) {
			stopPlanning()
			con.say(message)
		},
		Progress: func(done, total int64) { bar.update("drawing", done, total) },
	})
	bar.clear()
	if err != nil {
		return err
	}
	elapsed := time.Since(start).Round(10 * time.Millisecond)
	con.logf("Wrote %s: %s, in %s\n", c.Output, tilesAndBytes(size), elapsed)
	return nil
}

// announce says what is about to be written, while there is time to interrupt it.
func (c *exportCmd) announce(con console, plan tiler.ExportSize) {
	if c.MaxZoom == nil {
		con.logf("Chose zoom %d as the last; --max-zoom sets another\n", plan.MaxZoom)
	}
	con.logf("Exporting zooms %d to %d: about %s\n", plan.MinZoom, plan.MaxZoom, tilesAndBytes(plan))
}

func tilesAndBytes(size tiler.ExportSize) string {
	return plural(size.Tiles, "tile") + ", " + fileSize(size.Bytes)
}
