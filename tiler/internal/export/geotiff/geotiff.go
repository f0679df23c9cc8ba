// Package geotiff writes the numbers of a layer as a Cloud Optimised GeoTIFF (OGC 21-026), in one pass.
//
// A frame is the pixels of each zoom (frame.go). They are read and compressed a tile at a time (tile.go), and stored
// from the smallest overview to the full image (write.go). The tags (tags.go) and the directories that hold them
// (tiff.go) start the file, and are written last.
package geotiff

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/store/contents"
)

// ErrEmpty says that no pixel would have a number.
var ErrEmpty = errors.New("there are no rows to write; check --bbox, --filter and --time")

// IsNamed reports whether a path has the ending of a GeoTIFF.
func IsNamed(path string) bool {
	ending := strings.ToLower(filepath.Ext(path))
	return ending == ".tif" || ending == ".tiff"
}

// Claim is atomicfile.Claim for a GeoTIFF.
func Claim(ctx context.Context, path string, notify func(string)) (release func(), err error) {
	isTIFF := func(start []byte) bool {
		return slices.ContainsFunc([]variant{classic, big}, func(v variant) bool {
			return bytes.HasPrefix(start, []byte(v.signature))
		})
	}
	return atomicfile.Claim(ctx, path, atomicfile.Kind{Name: "a TIFF", Matches: isTIFF}, notify)
}

// A Raster is what a GeoTIFF holds. It must have a band.
type Raster struct {
	Frame
	*contents.Bands
	// Title, Description and Attribution are plain text, and may be empty.
	Title, Description, Attribution string
}

// Write replaces the file at path, whole or not at all. It returns the number of tiles that it has stored, counting
// each band's apart, and the size of the file. progress may be nil.
func Write(ctx context.Context, path string, r *Raster, progress func(done, total int64)) (tiles, size int64, err error) {
	w := &writer{Raster: r, sample: sampleTypeOf(r.Bands), progress: progress}
	err = atomicfile.Write(path, func(temp string) error {
		file, err := os.OpenFile(temp, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if err := w.write(ctx, file); err != nil {
			_ = file.Close() // The first error is the one to report.
			return err
		}
		return file.Close()
	})
	return int64(len(w.stored)), w.size, err
}
