// Package tilejson describes the tiles of a layer as TileJSON 3.0.0, for the server and for exports.
package tilejson

import (
	"encoding/json"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/credit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode"
)

// Placeholders stands for a tile's address in the template of its URL.
const Placeholders = "{z}/{x}/{y}"

// A Document marshals as TileJSON.
type Document struct {
	Version     string   `json:"tilejson"`
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Attribution string   `json:"attribution,omitempty"`
	Scheme      string   `json:"scheme"`
	Format      string   `json:"format,omitempty"`
	Tiles       []string `json:"tiles"`
	TileSize    int      `json:"tileSize"` // Without it, MapLibre assumes 512 pixels.
	MinZoom     int      `json:"minzoom"`
	MaxZoom     int      `json:"maxzoom"`
	Bounds      Bounds   `json:"bounds"`
	Center      Center   `json:"center"`
	// VectorLayers is nil for pictures.
	VectorLayers []VectorLayer `json:"vector_layers,omitempty"`
}

// New describes a layer at every zoom. info describes the layer's dataset, and template is the URL of its tiles.
func New(name string, layer *pipeline.Layer, info *query.Info, encoding *encode.Encoding, template string) Document {
	grid := (*dtile.File)(layer.Dataset()).Meta().Grid
	document := Document{
		Version:     "3.0.0",
		Name:        name,
		Description: layer.Style().Description(),
		Attribution: credit.HTML(layer.Attribution()),
		Scheme:      "xyz",
		Format:      encoding.TileJSONFormat,
		Tiles:       []string{template},
		TileSize:    dtile.TileSize,
		MaxZoom:     grammar.MaxZoom,
		Bounds:      BoundsOf(grid, layer.Bounds()),
		Center:      centerOf(grid, info),
	}
	if encoding.Vector {
		document.VectorLayers = VectorLayers(layer, 0, grammar.MaxZoom)
	}
	return document
}

// A Center is the view that a client opens with. It marshals as an array.
type Center struct {
	Lon, Lat float64
	Zoom     int
}

// centerOf returns a view of the part of a dataset where most of its points are.
func centerOf(grid dtile.Grid, info *query.Info) Center {
	focus := dtile.Box{West: info.Focus[0], South: info.Focus[1], East: info.Focus[2], North: info.Focus[3]}
	if focus.West > focus.East {
		focus.East += 360
	}
	return CenterAt(grid, info.Center, min(zoomToFit(grid, focus), grid.MaxZoom))
}

// CenterAt returns the view of a place in the data coordinates of a grid.
func CenterAt(grid dtile.Grid, place [2]float64, zoom int) Center {
	lon, lat := degrees(grid, place[0], place[1])
	return Center{Lon: lon, Lat: lat, Zoom: zoom}
}

// MarshalJSON implements json.Marshaler.
func (c Center) MarshalJSON() ([]byte, error) {
	return json.Marshal([]float64{c.Lon, c.Lat, float64(c.Zoom)})
}

// Bounds is a box in degrees, whatever the units of the data. It marshals as an array.
type Bounds dtile.Box

// BoundsOf converts a box in the data coordinates of a grid.
func BoundsOf(grid dtile.Grid, box dtile.Box) Bounds {
	var b Bounds
	b.West, b.South = degrees(grid, box.West, box.South)
	b.East, b.North = degrees(grid, box.East, box.North)
	return b
}

// MarshalJSON implements json.Marshaler.
func (b Bounds) MarshalJSON() ([]byte, error) {
	return json.Marshal([]float64{b.West, b.South, b.East, b.North})
}

// Padded widens bounds for the clients that cut a layer off at them, so that marks at the edge are whole.
func (b Bounds) Padded() Bounds {
	const padsAcross = 25 // The pad is this part of the longer side, or of one degree.
	pad := max(b.East-b.West, b.North-b.South, 1) / padsAcross
	return Bounds{
		West:  max(b.West-pad, -180),
		South: max(b.South-pad, -space.MaxLatitude),
		East:  min(b.East+pad, 180),
		North: min(b.North+pad, space.MaxLatitude),
	}
}

// Center returns a view of the whole of the bounds.
func (b Bounds) Center() Center {
	return Center{
		Lon:  (b.West + b.East) / 2,
		Lat:  (b.South + b.North) / 2,
		Zoom: zoomToFit(webMercator, dtile.Box(b)),
	}
}

var webMercator = dtile.Grid{}

// degrees converts a point in data coordinates. Clients know only degrees, so a point on a plane is given the
// longitude and latitude that a map would have at the same place in the tiles.
func degrees(grid dtile.Grid, x, y float64) (lon, lat float64) {
	if !grid.Plane {
		return x, y
	}
	return webMercator.Unproject(grid.Project(x, y))
}

// zoomToFit returns the zoom at which a box is two to four tiles across, or the deepest zoom for a tiny box.
func zoomToFit(grid dtile.Grid, box dtile.Box) int {
	const mostTilesAcross = 4
	west, south := grid.Project(box.West, box.South)
	east, north := grid.Project(box.East, box.North)
	side := max(east-west, south-north) // as a part of the world's side
	zoom := math.Floor(math.Log2(mostTilesAcross / side))
	return int(min(zoom, grammar.MaxZoom))
}
