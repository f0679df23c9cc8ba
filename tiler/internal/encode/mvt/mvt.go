// Package mvt writes features as a tile of the Mapbox Vector Tile specification, version 2.1.
package mvt

import (
	"encoding/binary"
	"image"
	"math"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/densitile/densitile/internal/vector"
)

// The numbers of the fields in the specification's vector_tile.proto.
const (
	tileLayer = 3

	layerName    = 1
	layerFeature = 2
	layerKey     = 3
	layerValue   = 4
	layerExtent  = 5
	layerVersion = 15

	featureID       = 1
	featureTags     = 2
	featureType     = 3
	featureGeometry = 4

	valueString = 1
	valueDouble = 3
	valueInt    = 4
)

// The commands of a geometry.
const (
	moveTo    = 1
	lineTo    = 2
	closePath = 7
)

const version = 2

var featureTypes = [...]uint64{vector.PointGeometry: 1, vector.LineGeometry: 2, vector.PolygonGeometry: 3}

// A Writer makes one tile at a time. Its zero value is ready to use, and it is worth reusing.
type Writer struct {
	tile []byte // the layers that have ended

	// These are of the layer that is being written.
	layer    *vector.Layer
	features []byte
	values   []byte
	numbers  map[float64]uint64 // the index of each among the values
	texts    map[string]uint64

	feature, packed []byte
}

// Reset starts a new tile.
func (w *Writer) Reset() {
	w.tile = w.tile[:0]
	w.layer = nil
}

// Add writes a feature. A layer's features must come together.
func (w *Writer) Add(f *vector.Feature) {
	if f.Layer != w.layer {
		w.endLayer()
		w.startLayer(f.Layer)
	}
	w.feature = w.feature[:0]
	if f.ID != 0 {
		w.feature = appendNumber(w.feature, featureID, f.ID)
	}

	w.packed = w.packed[:0]
	for key := range f.Values {
		if value := &f.Values[key]; value.Kind != vector.Absent {
			w.packed = binary.AppendUvarint(w.packed, uint64(key))
			w.packed = binary.AppendUvarint(w.packed, w.indexOf(value))
		}
	}
	w.feature = appendBytes(w.feature, featureTags, w.packed)

	w.feature = appendNumber(w.feature, featureType, featureTypes[f.Layer.Geometry])
	w.packed = appendGeometry(w.packed[:0], f.Layer.Geometry, f.Paths)
	w.feature = appendBytes(w.feature, featureGeometry, w.packed)
	w.features = appendBytes(w.features, layerFeature, w.feature)
}

// Bytes ends the tile and returns it. It is empty if there are no features, and is valid until Reset.
func (w *Writer) Bytes() []byte {
	w.endLayer()
	return w.tile
}

func (w *Writer) startLayer(layer *vector.Layer) {
	if w.numbers == nil {
		w.numbers = map[float64]uint64{}
		w.texts = map[string]uint64{}
	}
	clear(w.numbers)
	clear(w.texts)
	w.layer = layer
	w.features = w.features[:0]
	w.values = w.values[:0]
}

func (w *Writer) endLayer() {
	if w.layer == nil {
		return
	}
	head := appendNumber(w.feature[:0], layerVersion, version)
	head = appendBytes(head, layerName, []byte(w.layer.Name))
	head = appendNumber(head, layerExtent, vector.Extent)
	for _, field := range w.layer.Fields {
		head = appendBytes(head, layerKey, validText(field.Name))
	}
	w.tile = protowire.AppendTag(w.tile, tileLayer, protowire.BytesType)
	w.tile = binary.AppendUvarint(w.tile, uint64(len(head)+len(w.values)+len(w.features)))
	w.tile = append(w.tile, head...)
	w.tile = append(w.tile, w.values...)
	w.tile = append(w.tile, w.features...)
	w.layer = nil
}

// indexOf returns the place of a value among the layer's, to which it adds the value if it is new.
func (w *Writer) indexOf(value *vector.Value) uint64 {
	next := uint64(len(w.numbers) + len(w.texts))
	var room [32]byte
	var encoded []byte
	if value.Kind == vector.Textual {
		if index, known := w.texts[value.Text]; known {
			return index
		}
		w.texts[value.Text] = next
		encoded = appendBytes(room[:0], valueString, validText(value.Text))
	} else {
		if index, known := w.numbers[value.Number]; known {
			return index
		}
		w.numbers[value.Number] = next
		encoded = appendNumericValue(room[:0], value.Number)
	}
	w.values = appendBytes(w.values, layerValue, encoded)
	return next
}

// validText returns text as the UTF-8 that protocol buffers require.
func validText(text string) []byte { return []byte(strings.ToValidUTF8(text, "\uFFFD")) }

// appendNumericValue writes a count as an integer, which is shorter, and any other number as a double.
func appendNumericValue(dst []byte, number float64) []byte {
	if number >= 0 && number < 1<<53 && number == math.Trunc(number) {
		return appendNumber(dst, valueInt, uint64(number))
	}
	dst = protowire.AppendTag(dst, valueDouble, protowire.Fixed64Type)
	return protowire.AppendFixed64(dst, math.Float64bits(number))
}

// appendGeometry writes the commands that draw some paths. Each point is given as a step from the last.
func appendGeometry(dst []byte, geometry vector.Geometry, paths []vector.Path) []byte {
	var cursor image.Point
	command := func(id int, points vector.Path) {
		dst = binary.AppendUvarint(dst, uint64(len(points)<<3|id))
		for _, p := range points {
			dst = binary.AppendVarint(dst, int64(p.X-cursor.X))
			dst = binary.AppendVarint(dst, int64(p.Y-cursor.Y))
			cursor = p
		}
	}
	for _, path := range paths {
		if geometry == vector.PointGeometry {
			command(moveTo, path)
			continue
		}
		command(moveTo, path[:1])
		command(lineTo, path[1:])
		if geometry == vector.PolygonGeometry {
			dst = append(dst, 1<<3|closePath)
		}
	}
	return dst
}

func appendNumber(dst []byte, field protowire.Number, n uint64) []byte {
	return binary.AppendUvarint(protowire.AppendTag(dst, field, protowire.VarintType), n)
}

func appendBytes(dst []byte, field protowire.Number, bytes []byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(dst, field, protowire.BytesType), bytes)
}
