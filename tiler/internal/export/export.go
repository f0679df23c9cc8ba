package tiler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/tiler/internal/export/folder"
	"github.com/densitile/densitile/tiler/internal/export/mbtiles"
	"github.com/densitile/densitile/tiler/internal/export/pmtiles"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// ExportOptions adjust Export. The zero value is usable.
type ExportOptions struct {
	// Name is what clients call the tiles; by default, the style's name.
	Name    string
	MinZoom int
	// MaxZoom, if nil, is the deepest stored zoom that keeps the export to about 50,000 tiles.
	MaxZoom *int
	// Box, if not nil, keeps only the tiles that it touches.
	Box *store.Box
	// Scale and Frame are those of a pipeline.Window.
	Scale, Frame int
	// PublicURL is where a folder will be hosted. Without it, the URL in the folder's TileJSON is relative.
	PublicURL string
	// Force allows more than 5 million tiles or 20 GB.
	Force bool

	// Planned, if not nil, is given an estimate before any tile is written.
	Planned func(ExportSize)
	// Progress, if not nil, is called after each tile, by the goroutine that called Export.
	Progress func(done, total int64)
}

// An ExportSize says how much an export holds.
type ExportSize struct {
	MinZoom, MaxZoom int
	Tiles            int64
	// Bytes counts identical tiles once.
	Bytes int64
}

// Export writes the tiles of a layer that have ink, with the bytes that a
// Server sends: to an archive if path ends in .pmtiles or .mbtiles, and
// otherwise to a folder. It draws on every core. If it fails or is cancelled,
// whatever was at path is untouched.
func Export(ctx context.Context, path string, layer *pipeline.Layer, options ExportOptions) (ExportSize, error) {
	e := &export{ExportOptions: options, layer: layer}
	if err := e.check(); err != nil {
		return ExportSize{}, err
	}
	write, err := formatOf(path)
	if err != nil {
		return ExportSize{}, err
	}
	if e.description, err = e.describeExtent(); err != nil {
		return ExportSize{}, err
	}
	plan, err := e.plan(ctx)
	if err != nil {
		return ExportSize{}, err
	}
	if e.Planned != nil {
		e.Planned(plan.ExportSize)
	}
	run := &exportRun{export: e, ctx: ctx, plan: plan}
	if err := write(path, run); err != nil {
		return ExportSize{}, err
	}
	return run.written, nil
}

type export struct {
	ExportOptions
	layer *pipeline.Layer
	// description lacks the zooms, which are known only at the end.
	description tileJSON
}

var errNoInk = errors.New("the style draws nothing there; check --bbox, --filter and the zooms")

func (e *export) check() error {
	for _, zoom := range []int{e.MinZoom, *cmp.Or(e.MaxZoom, new(grammar.MaxZoom))} {
		if err := grammar.CheckZoom(zoom); err != nil {
			return err
		}
	}
	if e.MaxZoom != nil && e.MinZoom > *e.MaxZoom {
		return fmt.Errorf("--min-zoom %d is above --max-zoom %d", e.MinZoom, *e.MaxZoom)
	}
	if _, err := parsePublicURL(e.PublicURL); err != nil {
		return err
	}
	switch b, plane := e.Box, e.grid().Plane; {
	case b == nil:
	case b.South >= b.North || b.West == b.East || plane && b.West > b.East:
		return errors.New("--bbox has no area; the order is west,south,east,north")
	case !plane && (max(b.West, b.East, -b.West, -b.East) > 180 || max(b.North, -b.South) > 90):
		return errors.New("--bbox is outside -180,-90,180,90; the order is west,south,east,north, and west above east crosses the antimeridian")
	}
	return nil
}

func (e *export) grid() dtile.Grid { return fileOf(e.layer).Meta().Grid }

// fileExtension tells OUT.zip and OUT.mbtile from a folder such as tiles.v2.
var fileExtension = regexp.MustCompile(`[^/\\.]\.[a-zA-Z]{3,}$`)

// formatOf returns what writes path, having checked that it can.
func formatOf(path string) (write func(string, tileset.Source) error, err error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".pmtiles":
		return pmtiles.Write, atomicfile.Check(path)
	case ".mbtiles":
		return mbtiles.Write, atomicfile.Check(path)
	}
	if _, err := os.Stat(path); err != nil && fileExtension.MatchString(path) || path == "-" || path == "" {
		return nil, fmt.Errorf("cannot write %q: an export is a .pmtiles file, an .mbtiles file or a folder; for a folder, end the name with /", path)
	}
	return folder.Write, folder.Check(path)
}
