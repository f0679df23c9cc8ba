package feature

import (
	"bytes"
	"errors"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"
)

// flatten returns the values that lie depth lists deep in raw, where depth is 0, 1 or 2. It puts enough brackets round
// raw to make the depth 2, so that one Go type reads all three.
func flatten[T any](raw jsontext.Value, depth int) ([]T, error) {
	opening := bytes.Repeat([]byte("["), 2-depth)
	closing := bytes.Repeat([]byte("]"), 2-depth)
	var lists [][]T
	if err := json.Unmarshal(slices.Concat(opening, raw, closing), &lists, lenient); err != nil {
		return nil, errors.New("its coordinates or arcs are missing, or are not numbers nested as the type requires")
	}
	return slices.Concat(lists...), nil
}

var errNotPositions = errors.New("not a list of positions")

// positions is a list of [x, y, ...].
type positions []orb.Point

// UnmarshalJSONFrom reads token by token, which spares a slice for each position.
func (p *positions) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	if !skipToken(d, jsontext.KindBeginArray) {
		return errNotPositions
	}
	for d.PeekKind() == jsontext.KindBeginArray {
		point, err := readPosition(d)
		if err != nil {
			return err
		}
		*p = append(*p, point)
	}
	if !skipToken(d, jsontext.KindEndArray) {
		return errNotPositions
	}
	return nil
}

// readPosition reads [x, y], and passes over any numbers or nulls after y, such as a height.
func readPosition(d *jsontext.Decoder) (orb.Point, error) {
	if !skipToken(d, jsontext.KindBeginArray) {
		return orb.Point{}, errNotPositions
	}
	var point orb.Point
	for axis := range point {
		token, err := d.ReadToken()
		if err != nil || token.Kind() != jsontext.KindNumber {
			return orb.Point{}, errNotPositions
		}
		point[axis], err = token.Float()
		if err != nil {
			return orb.Point{}, err
		}
	}
	for {
		token, err := d.ReadToken()
		if err != nil {
			return orb.Point{}, errNotPositions
		}
		kind := token.Kind()
		if kind == jsontext.KindEndArray {
			return point, nil
		}
		if kind != jsontext.KindNumber && kind != jsontext.KindNull {
			return orb.Point{}, errNotPositions
		}
	}
}

// skipToken reads a token, and reports whether it was of the kind expected.
func skipToken(d *jsontext.Decoder, expected jsontext.Kind) bool {
	token, err := d.ReadToken()
	return err == nil && token.Kind() == expected
}
