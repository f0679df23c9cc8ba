// Package export writes the tiles of a layer to PMTiles, MBTiles or a folder, or its numbers to a GeoTIFF.
//
// An export is checked (options.go), estimated (plan.go), drawn in order (run.go) and described (describe.go).
// Each container has a package below this one, which knows the export only as a tileset.Source.
package export

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/export/folder"
	"github.com/densitile/densitile/tiler/internal/export/geotiff"
	"github.com/densitile/densitile/tiler/internal/export/mbtiles"
	"github.com/densitile/densitile/tiler/internal/export/pmtiles"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// A Size says how much an export holds.
type Size struct {
	MinZoom, MaxZoom int
	Tiles            int64
	// Bytes counts identical tiles once.
	Bytes int64
}

var errNoInk = errors.New("the style draws nothing there; check --bbox, --filter, --time and the zooms")

// A job is what was asked for. It does not change, so every goroutine of an export may read it.
type job struct {
	Options
	layer *pipeline.Layer
	data  *dtile.File
	grid  dtile.Grid
	// gzips is true if the tiles are stored compressed.
	gzips bool
}

// Write exports the tiles of a layer that have ink, in the container that path names.
// If it fails or is cancelled, whatever was at path is untouched.
func Write(ctx context.Context, path string, layer *pipeline.Layer, options Options) (Size, error) {
	data := (*dtile.File)(layer.Dataset())
	j := &job{Options: options, layer: layer, data: data, grid: data.Meta().Grid}
	if err := options.check(j.grid); err != nil {
		return Size{}, err
	}
	if geotiff.IsNamed(path) {
		return j.writeGeoTIFF(ctx, path)
	}
	if err := j.checkForEncoding(); err != nil {
		return Size{}, err
	}
	target, err := containerFor(path)
	if err != nil {
		return Size{}, err
	}
	j.gzips = options.Encoding.Gzipped && target.mayGzip
	release, err := target.claim(ctx, path, options.Notify)
	if err != nil {
		return Size{}, err
	}
	defer release()
	document, err := j.tileJSON()
	if err != nil {
		return Size{}, err
	}

	estimate, err := j.plan(ctx)
	if err != nil {
		return Size{}, err
	}
	if options.Planned != nil {
		options.Planned(estimate.Size)
	}

	source := &run{job: j, ctx: ctx, plan: estimate, document: document}
	if err := target.write(path, source); err != nil {
		return Size{}, err
	}
	return source.written, nil
}

// A container is one way to keep a set of tiles on disk.
type container struct {
	// claim is atomicfile.Claim.
	claim func(ctx context.Context, path string, notify func(string)) (release func(), err error)
	write func(path string, source tileset.Source) error
	// mayGzip is true if readers can tell that a tile is compressed. A plain host of a folder cannot say so.
	mayGzip bool
}

// archives are the containers that are single files, by ending.
var archives = map[string]container{
	".pmtiles": {claim: pmtiles.Claim, write: pmtiles.Write, mayGzip: true},
	".mbtiles": {claim: mbtiles.Claim, write: mbtiles.Write, mayGzip: true},
}

// containerFor returns the archive that path's ending names, or else a folder.
func containerFor(path string) (container, error) {
	ending := strings.ToLower(filepath.Ext(path))
	if archive, ok := archives[ending]; ok {
		return archive, nil
	}
	if !mayBeFolder(path) {
		return container{}, fmt.Errorf("cannot write %q: an export is a .pmtiles file, an .mbtiles file or a folder, "+
			"or a .tif file of numbers; for a folder, end the name with /", path)
	}
	return container{claim: folder.Claim, write: folder.Write}, nil
}

// fileEnding tells OUT.zip and OUT.mbtile from a folder such as tiles.v2.
var fileEnding = regexp.MustCompile(`[^/\\.]\.[a-zA-Z]{3,}$`)

// mayBeFolder is false for standard output, and for a new name that looks like a file's.
func mayBeFolder(path string) bool {
	if path == "" || path == "-" {
		return false
	}
	_, err := os.Stat(path)
	exists := err == nil
	return exists || !fileEnding.MatchString(path)
}
