// Package tileset is what the containers of an export have in common.
package tileset

import (
	"crypto/sha256"
	"encoding/json"

	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/tilejson"
)

// A Source is what a container is filled from.
type Source interface {
	// TileEncoding returns the encoding of every tile. If it is Gzipped, an archive is given compressed tiles.
	TileEncoding() *encode.Encoding
	// Each calls store with at least one tile, in order of ID, or else fails. It stops at the first error.
	// store runs on the caller's goroutine, and may keep the tile.
	Each(store func(Tile) error) error
	// Describe may be called once Each has succeeded.
	Describe() (*Description, error)
}

// A Tile is encoded bytes at an address.
type Tile struct {
	Address
	Data []byte
	Sum  Sum
}

// A Sum is a hash of a tile's bytes. Tiles with the same Sum are taken to be identical, and are stored once.
type Sum [16]byte

// NewTile keeps data, and does not copy it.
func NewTile(at Address, data []byte) Tile {
	hash := sha256.Sum256(data)
	return Tile{Address: at, Data: data, Sum: Sum(hash[:])}
}

// A Description is the metadata of a set of tiles.
type Description struct {
	// In the Document, both MinZoom and MaxZoom have tiles, the Bounds have area, and the Center is within the set.
	tilejson.Document
	// Plane is true if the degrees only stand for a place in the tiles.
	Plane bool
	// Dark is true if the tiles are meant for a dark base map.
	Dark bool
	// Legends has the legend of each zoom.
	Legends map[int]Legend
	// Looks is nil for pictures. For vector tiles it has one for each zoom from 0.
	Looks []vector.Look
}

// A Legend is one zoom's legend, as data and as a picture.
type Legend struct {
	JSON json.RawMessage
	SVG  []byte
}

// Metadata returns the keys that MBTiles and PMTiles share, in a map that the caller may add to.
func (d *Description) Metadata(encoding *encode.Encoding) (map[string]string, error) {
	legends := map[int]json.RawMessage{}
	for zoom, legend := range d.Legends {
		legends[zoom] = legend.JSON
	}
	legendsJSON, err := json.Marshal(legends)
	if err != nil {
		return nil, err
	}
	keys := map[string]string{
		"name":    d.Name,
		"format":  encoding.MBTilesFormat,
		"type":    "overlay",
		"legend":  string(d.Legends[d.Center.Zoom].SVG),
		"legends": string(legendsJSON),
	}
	if d.Description != "" {
		keys["description"] = d.Description
	}
	if d.Attribution != "" {
		keys["attribution"] = d.Attribution
	}
	return keys, nil
}
