package contents

import (
	"image"

	"github.com/densitile/densitile/internal/store/dtile"
)

// Bands are the numbers behind a layer's picture, a pixel at a time and before any binning or colour: its classes,
// or its one value. They are safe for concurrent use.
type Bands struct {
	// Data has the rows of the layer's range of time.
	Data *dtile.File
	// Names has the name of each class, or of the value.
	Names []string
	// OfSet has the class of each set, or a negative number if the set is filtered out.
	OfSet []int
	// ScanValues is nil for classes. It visits the pixels that have a value, in a rectangle of a stored zoom.
	// A map repeats to the east, so the rectangle may reach across the antimeridian.
	ScanValues func(zoom int, pixels image.Rectangle, visit func(at image.Point, value float64)) error
}
