// Package vector is what a vector tile holds, apart from its encoding. The renderer makes the features, and the server
// writes them.
package vector

import (
	"context"
	"image"
	"math"
)

// Extent is the number of units along a side of a tile.
const Extent = 4096

// The names of the layers.
const (
	Bins     = "bins"
	Contours = "contours"
	Points   = "points"
)

// A Source gives the features of one dataset under one style. It is safe for concurrent use.
type Source interface {
	// Layers describes the layers that the tiles may have, with the fields of every zoom.
	Layers() []Layer
	// Looks returns the look of each zoom, from 0.
	Looks() []Look
	// Read calls add with each feature of a tile, which is given by its world pixels. A layer's features come together,
	// from the bottom up. A feature is valid only during the call.
	Read(ctx context.Context, zoom int, tile image.Rectangle, frame int, add func(*Feature)) error
}

// A Layer describes features of one kind.
type Layer struct {
	Name        string
	Description string
	Geometry    Geometry
	Fields      []Field
	// MinZoom and MaxZoom are the first and last zoom that has the layer. Only Source.Layers sets them.
	MinZoom, MaxZoom int
}

// A Geometry says what the paths of a layer's features are.
type Geometry int

const (
	// PointGeometry has one path, which lists the points.
	PointGeometry Geometry = iota + 1
	// LineGeometry has a path for each line.
	LineGeometry
	// PolygonGeometry has a path for each ring, whose first point is not repeated. An outer ring runs clockwise, as y
	// grows downward, and is followed by its holes, which run the other way.
	PolygonGeometry
)

// A Field is a property that a layer's features may have.
type Field struct {
	Name string
	Kind Kind
}

// A Kind is the type of a value.
type Kind int

// The kinds of value. A property that a feature lacks is Absent.
const (
	Absent Kind = iota
	Numeric
	Textual
)

// A Value is a feature's property.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
}

// Number returns a numeric value, or an absent one if the number is not finite.
func Number(n float64) Value {
	if math.IsNaN(n) || math.IsInf(n, 0) {
		return Value{}
	}
	return Value{Kind: Numeric, Number: n}
}

// Text returns a textual value.
func Text(s string) Value { return Value{Kind: Textual, Text: s} }

// A Path is some points, in units from the north-west corner of a tile. They may lie a little beyond the tile.
type Path []image.Point

// A Feature is a shape and its properties.
type Feature struct {
	Layer *Layer
	// ID is 0 if the feature has none. It is below 2^53, so that JavaScript can hold it.
	ID    uint64
	Paths []Path
	// Values has an entry for each of the layer's fields.
	Values []Value
}
