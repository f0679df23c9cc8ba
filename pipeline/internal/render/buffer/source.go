package buffer

import (
	"image"

	"github.com/densitile/densitile/internal/store/dtile"
)

// A Source gives the spots of some class buffers: those of a style's classes, or the two of a value.
// It is safe for concurrent use.
type Source interface {
	// Scan is as [Selection.Scan] describes.
	Scan(zoom int, pixels image.Rectangle, visit func(batch []Spot)) error
	// Buffers returns the number of class buffers.
	Buffers() int
	// Sum returns a bound on the sum of the magnitudes of any one buffer's spots. It is infinite if none is known.
	Sum() float64
}

// In returns the source of the selection's classes in a dataset.
func (s *Selection) In(data *dtile.File) Source { return classSource{s, data} }

type classSource struct {
	*Selection
	data *dtile.File
}

func (c classSource) Buffers() int { return len(c.Classes) }

func (c classSource) Scan(zoom int, pixels image.Rectangle, visit func(batch []Spot)) error {
	return c.Selection.Scan(c.data, zoom, pixels, visit)
}
