// Package encode turns what a layer shows into the bytes of a file: a window as a tile, or a whole figure.
//
// To add a tile encoding, declare an Encoding in a file of its own, as png.go does, and list it in Encodings.
// The tile route, ETags, WMTS and the writers of an export take all that they need from there.
package encode

import (
	"context"
	"fmt"
	"strings"

	"github.com/densitile/densitile/pipeline"
)

// Encodings lists every tile encoding. No ending may be the end of another.
var Encodings = []*Encoding{
	PNG,
	MVT,
}

// Default is the encoding that is offered to a client who has not asked for one.
var Default = PNG

// An Encoding is one way to write a tile, with the names that other formats know it by.
type Encoding struct {
	// Ending follows a tile's z/x/y in URLs and in folders. It starts with a dot.
	Ending string
	// MediaType is a tile's Content-Type.
	MediaType string

	// MBTilesFormat is the value of "format" in the metadata of MBTiles, which PMTiles copies.
	MBTilesFormat string
	// PMTilesType is the tile type in the header of PMTiles.
	PMTilesType uint8
	// TileJSONFormat is the value of "format" in TileJSON. If it is empty the key is left out, and clients
	// expect pictures.
	TileJSONFormat string
	// WMTSFormat is the Format of a layer in WMTS. If it is empty, WMTS does not offer the encoding.
	WMTSFormat string

	// Vector is true if a tile holds the layer's features. They have no pixel ratio, and TileJSON lists their layers.
	Vector bool
	// Gzipped is true if the bytes that Encode returns are to pass through Gzip, wherever a reader can be told so.
	Gzipped bool

	// Encode returns the bytes of a window of a layer, which the caller owns. It must be safe for concurrent use,
	// and must give the same bytes whenever it is asked the same, since a tile's ETag is made without them.
	Encode func(ctx context.Context, layer *pipeline.Layer, window pipeline.Window, blank Blank) ([]byte, error)
}

// Blank says what an encoder does with a window that shows nothing.
type Blank int

const (
	// KeepBlank has it encoded like any other, as a server must answer for every tile.
	KeepBlank Blank = iota
	// OmitBlank has the encoder return nil, as an export leaves such tiles out.
	OmitBlank
)

// Named returns the encoding whose ending, without its dot, is a name. With no name it is Default.
func Named(name string) (*Encoding, error) {
	if name == "" {
		return Default, nil
	}
	var names []string
	for _, encoding := range Encodings {
		if encoding.Ending == "."+name {
			return encoding, nil
		}
		names = append(names, encoding.Ending[1:])
	}
	return nil, fmt.Errorf("there is no format %q; the formats are %s", name, strings.Join(names, ", "))
}

// CutEnding returns a file's name without its ending, and the encoding that has that ending.
// The encoding is nil if there is none.
func CutEnding(name string) (stem string, encoding *Encoding) {
	for _, encoding := range Encodings {
		if stem, found := strings.CutSuffix(name, encoding.Ending); found {
			return stem, encoding
		}
	}
	return name, nil
}
