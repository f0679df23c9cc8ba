package parquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/columnar"
)

// A native is a geometry that GeoParquet stores as lists in lists of a struct of
// x and y. A point needs no lists, and is read as any other struct.
type native struct {
	encoding string
	x, y     field
}

// findNative returns the geometry under a node, or nil if the node does not have that encoding.
func findNative(node *parquet.Column, encoding string) *native {
	depth := columnar.Depth(encoding)
	if depth == 0 {
		return nil
	}
	for len(node.Columns()) == 1 {
		node = node.Columns()[0]
	}
	x := node.Column("x")
	y := node.Column("y")
	for _, axis := range []*parquet.Column{x, y} {
		if axis == nil || !axis.Leaf() || axis.MaxRepetitionLevel() != depth || !isFloat(axis.Type().Kind()) {
			return nil
		}
	}
	return &native{
		encoding: encoding,
		x:        field{index: x.Index(), repeated: true},
		y:        field{index: y.Index(), repeated: true},
	}
}

func isFloat(kind parquet.Kind) bool { return kind == parquet.Double || kind == parquet.Float }

// A shapeReader puts the geometries of a row group together from their coordinates.
type shapeReader struct {
	x, y  *column
	depth int
	shape *columnar.Shape
}

func newShapeReader(group parquet.RowGroup, n *native) *shapeReader {
	return &shapeReader{
		x:     newColumn(group, n.x),
		y:     newColumn(group, n.y),
		depth: columnar.Depth(n.encoding),
		shape: columnar.NewShape(n.encoding),
	}
}

// next returns the geometry of the next row as WKB, valid until the next call.
//
// The repetition level of a value counts the lists that it shares with the value
// before, so 0 starts a row. A null stands for a list that is empty or absent.
func (r *shapeReader) next() ([]byte, error) {
	r.shape.Reset()
	open := 0 // how many lists the last vertex has left open
	for first := true; ; first = false {
		err := r.x.fill(batchRows)
		if !first && (errors.Is(err, io.EOF) || err == nil && r.x.values[0].RepetitionLevel() == 0) {
			return r.shape.WKB(), nil
		}
		if err := errors.Join(err, r.y.fill(batchRows)); err != nil {
			return nil, err
		}
		open = min(open, r.x.values[0].RepetitionLevel())
		if !r.x.values[0].IsNull() && !r.y.values[0].IsNull() {
			if err := r.addVertex(open); err != nil {
				return nil, err
			}
			open = r.depth
		}
		r.x.skip(1)
		r.y.skip(1)
	}
}

// addVertex adds the first ready coordinates, within some lists that are open and as many new ones as it needs.
func (r *shapeReader) addVertex(open int) error {
	for level := open; level < r.depth; level++ {
		if err := r.shape.Open(level); err != nil {
			return err
		}
	}
	x, _ := r.x.number(0)
	y, _ := r.y.number(0)
	return r.shape.Vertex(x, y)
}

// Close releases the pages of both coordinates.
func (r *shapeReader) Close() error { return errors.Join(r.x.Close(), r.y.Close()) }
