// Package tileset is what the formats of an export have in common.
package tileset

import (
	"crypto/sha256"
	"encoding/json"
)

// A Source is what a format writes.
type Source interface {
	// Each calls store with at least one tile, in order of ID, or else fails.
	// It stops at the first error.
	Each(store func(Tile) error) error
	// Describe may be called once Each has succeeded.
	Describe() (*Description, error)
}

// A Tile is a picture at an address.
type Tile struct {
	Address
	PNG []byte
	Sum Sum
}

// A Sum stands for the bytes of a picture.
type Sum [16]byte

// NewTile keeps png.
func NewTile(at Address, png []byte) Tile {
	sum := sha256.Sum256(png)
	return Tile{Address: at, PNG: png, Sum: Sum(sum[:])}
}

// A Description is the metadata of a set of tiles.
type Description struct {
	Name, Description, Attribution string
	// MinZoom and MaxZoom both have tiles.
	MinZoom, MaxZoom int
	// Bounds is west, south, east and north in degrees, and has area.
	Bounds [4]float64
	// Center is a longitude, a latitude and a zoom, all within the set.
	Center [3]float64
	// Plane is true if the degrees only stand for a place in the tiles.
	Plane bool
	// Dark is true if the tiles are meant for a dark base map.
	Dark bool
	// Legends has one for each zoom.
	Legends  map[int]Legend
	TileJSON []byte
}

// A Legend is that of one zoom.
type Legend struct {
	JSON json.RawMessage
	SVG  []byte
}

// Metadata returns the keys that MBTiles and PMTiles share.
func (d *Description) Metadata() (map[string]string, error) {
	legends := map[int]json.RawMessage{}
	for zoom, legend := range d.Legends {
		legends[zoom] = legend.JSON
	}
	all, err := json.Marshal(legends)
	keys := map[string]string{
		"name": d.Name, "format": "png", "type": "overlay",
		"legend": string(d.Legends[int(d.Center[2])].SVG), "legends": string(all),
	}
	if d.Description != "" {
		keys["description"] = d.Description
	}
	if d.Attribution != "" {
		keys["attribution"] = d.Attribution
	}
	return keys, err
}
