package tiler

import (
	"context"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/tiler/internal/address"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/export"
)

// ExportOptions adjust Export. The zero value is usable.
type ExportOptions struct {
	// Name is what clients call the tiles; by default, the style's name.
	Name string
	// Format is "png", the default, or "mvt" for vector tiles.
	Format  string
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

	// Notify, if not nil, is told of a wait for another writer of the path.
	Notify func(message string)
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
//
// If path ends in .tif or .tiff, it writes the layer's numbers as a Cloud
// Optimised GeoTIFF. Planned is then not called; Notify is told the image's size and bands.
func Export(ctx context.Context, path string, layer *pipeline.Layer, options ExportOptions) (ExportSize, error) {
	public, err := address.ParsePublic(options.PublicURL)
	if err != nil {
		return ExportSize{}, err
	}
	encoding, err := encode.Named(options.Format)
	if err != nil {
		return ExportSize{}, err
	}
	size, err := export.Write(ctx, path, layer, export.Options{
		Encoding:   encoding,
		Name:       options.Name,
		MinZoom:    options.MinZoom,
		MaxZoom:    options.MaxZoom,
		Box:        options.Box,
		PixelRatio: options.Scale,
		Frame:      options.Frame,
		PublicURL:  public.String(),
		Force:      options.Force,
		Notify:     options.Notify,
		Planned:    options.planned,
		Progress:   options.Progress,
	})
	return ExportSize(size), err
}

func (o ExportOptions) planned(estimate export.Size) {
	if o.Planned != nil {
		o.Planned(ExportSize(estimate))
	}
}
