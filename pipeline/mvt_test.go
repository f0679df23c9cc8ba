package pipeline_test

import (
	"encoding/binary"
	"image"
	"math"
	"testing"

	"github.com/paulmach/orb"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

// This file reads a vector tile as the specification says to, with none of the code that writes one.

// A message has the fields of a protocol buffer, by number. A field that is no varint is bytes.
type message map[uint64][]any

func parseMessage(data []byte) message {
	m := message{}
	varint := func() uint64 {
		n, length := binary.Uvarint(data)
		data = data[length:]
		return n
	}
	for len(data) > 0 {
		tag := varint()
		length := uint64(8)
		switch tag & 7 {
		case 0:
			m[tag>>3] = append(m[tag>>3], varint())
			continue
		case 2:
			length = varint()
		}
		m[tag>>3] = append(m[tag>>3], data[:length])
		data = data[length:]
	}
	return m
}

func unpack(field any) (numbers []uint64) {
	for data := field.([]byte); len(data) > 0; {
		n, length := binary.Uvarint(data)
		numbers = append(numbers, n)
		data = data[length:]
	}
	return numbers
}

// A tileFeature has its paths in world pixels.
type tileFeature struct {
	id, kind uint64
	texts    map[string]string
	numbers  map[string]float64
	paths    []orb.LineString
}

// vectorTile returns the features of each layer of a tile.
func vectorTile(t *testing.T, layer *pipeline.Layer, zoom int, tile image.Point) map[string][]tileFeature {
	t.Helper()
	window, err := pipeline.Tile(zoom, tile.X, tile.Y)
	kit.Check(t, err)
	data, err := tiler.MVT(t.Context(), layer, window)
	kit.Check(t, err)

	layers := map[string][]tileFeature{}
	for _, bytes := range parseMessage(data)[3] {
		l := parseMessage(bytes.([]byte))
		name := string(l[1][0].([]byte))
		if l[15][0] != uint64(2) || l[5][0] != uint64(4096) || layers[name] != nil {
			t.Fatalf("the layer %s has the version %v and the extent %v, or comes twice", name, l[15], l[5])
		}
		for _, bytes := range l[2] {
			f := parseMessage(bytes.([]byte))
			feature := tileFeature{kind: f[3][0].(uint64), texts: map[string]string{}, numbers: map[string]float64{}}
			if f[1] != nil {
				feature.id = f[1][0].(uint64)
			}
			for tags := unpack(f[2][0]); len(tags) > 0; tags = tags[2:] {
				feature.set(string(l[3][tags[0]].([]byte)), parseMessage(l[4][tags[1]].([]byte)))
			}
			feature.draw(t, unpack(f[4][0]), window.Pixels.Min)
			layers[name] = append(layers[name], feature)
		}
	}
	return layers
}

func (f *tileFeature) set(key string, value message) {
	switch {
	case value[1] != nil:
		f.texts[key] = string(value[1][0].([]byte))
	case value[3] != nil:
		f.numbers[key] = math.Float64frombits(binary.LittleEndian.Uint64(value[3][0].([]byte)))
	default:
		f.numbers[key] = float64(value[4][0].(uint64))
	}
}

func (f *tileFeature) draw(t *testing.T, commands []uint64, corner image.Point) {
	const moveTo, lineTo, closePath = 1, 2, 7
	unzigzag := func(n uint64) int { return int(int64(n>>1) ^ -int64(n&1)) }
	var cursor image.Point
	for len(commands) > 0 {
		command, count := commands[0]&7, commands[0]>>3
		commands = commands[1:]
		if command == closePath {
			last := &f.paths[len(f.paths)-1]
			*last = append(*last, (*last)[0])
			continue
		}
		for range count {
			step := image.Pt(unzigzag(commands[0]), unzigzag(commands[1]))
			commands = commands[2:]
			cursor = cursor.Add(step)
			if command == lineTo && step == (image.Point{}) || !cursor.In(image.Rect(-2048, -2048, 6144, 6144)) {
				t.Fatalf("a step of %v leads to %v", step, cursor)
			}
			if command == moveTo {
				f.paths = append(f.paths, nil)
			}
			last := &f.paths[len(f.paths)-1]
			*last = append(*last, orb.Point{float64(corner.X) + float64(cursor.X)/16, float64(corner.Y) + float64(cursor.Y)/16})
		}
	}
}

// polygons parts a feature's rings by their winding. With y down, clockwise is orb's CCW.
func (f *tileFeature) polygons(t *testing.T) (polygons orb.MultiPolygon) {
	t.Helper()
	for _, path := range f.paths {
		ring := orb.Ring(path)
		switch winding := ring.Orientation(); {
		case f.kind != 3 || !ring.Closed() || winding == 0 || winding == orb.CW && polygons == nil:
			t.Fatalf("this is no polygon: %+v", f)
		case winding == orb.CCW:
			polygons = append(polygons, orb.Polygon{ring})
		default:
			polygons[len(polygons)-1] = append(polygons[len(polygons)-1], ring)
		}
	}
	return polygons
}
