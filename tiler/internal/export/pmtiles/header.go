package pmtiles

import (
	"math"

	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

const (
	version    = 3
	headerSize = 127
	// firstRead is how many bytes a client fetches first. They must hold the header and the root directory.
	firstRead = 16384
)

var magic = [7]byte([]byte("PMTiles"))

// Kinds of compression.
const (
	uncompressed = 1
	gzipped      = 2
)

// header is laid out as in the file, so that encoding/binary can write it.
type header struct {
	Magic   [7]byte
	Version uint8

	Root     section
	Metadata section
	Leaves   section
	Data     section

	Addressed uint64 // tiles
	Entries   uint64 // runs of identical tiles with consecutive IDs
	Contents  uint64 // tiles whose bytes are stored
	Clustered bool   // whether the bytes are in order of ID

	InternalCompression uint8
	TileCompression     uint8
	TileType            uint8

	MinZoom    uint8
	MaxZoom    uint8
	SouthWest  position
	NorthEast  position
	CenterZoom uint8
	Center     position
}

// A section is a stretch of bytes: of the file in the header, and of the tile data or the leaves in a directory.
type section struct{ Offset, Length uint64 }

func (s section) end() uint64 { return s.Offset + s.Length }

// A position is in ten-millionths of a degree.
type position struct{ Lon, Lat int32 }

func newPosition(lon, lat float64, round func(float64) float64) position {
	const unitsInDegree = 1e7
	return position{
		Lon: int32(round(lon * unitsInDegree)),
		Lat: int32(round(lat * unitsInDegree)),
	}
}

// setView fills in the zooms, the bounds and the centre. Bounds are rounded outwards, so that they keep their area.
func (h *header) setView(d *tileset.Description) {
	h.MinZoom = uint8(d.MinZoom)
	h.MaxZoom = uint8(d.MaxZoom)
	h.SouthWest = newPosition(d.Bounds.West, d.Bounds.South, math.Floor)
	h.NorthEast = newPosition(d.Bounds.East, d.Bounds.North, math.Ceil)
	h.CenterZoom = uint8(d.Center.Zoom)
	h.Center = newPosition(d.Center.Lon, d.Center.Lat, math.Round)
}
