package dtile

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// Verify reads the whole file. It checks every checksum, that every node is the sum of its children, and that the
// description matches the cells.
func (f *File) Verify() error { return f.VerifyContext(context.Background()) }

// VerifyContext is Verify, but stops when ctx ends.
func (f *File) VerifyContext(ctx context.Context) error {
	meta := f.Meta()
	if len(meta.Measures) > 0 {
		if _, err := f.Sample(); err != nil {
			return err
		}
	}
	err := f.view(func() error {
		v := verifier{file: f, describer: newDescriber(meta.Schema)}
		if _, err := v.verifyNode(ctx, nil, tile{}, f.description.RootChecksum); err != nil {
			return err
		}
		derived, err := v.describer.meta()
		if err != nil {
			return err
		}
		derived.Format = meta.Format // Every format so far describes cells alike.
		if !reflect.DeepEqual(derived, meta) {
			return errors.New("the id or totals are not those of the cells")
		}
		return nil
	})
	if err != nil && ctx.Err() != nil {
		return ctx.Err() // view would have it be damage.
	}
	return err
}

// A verifier goes through a file's nodes, and shows the cells of the leaves to a describer as Write did.
type verifier struct {
	file      *File
	describer *describer
	summer    cell.Summer
}

// verifyNode checks the node of a tile and all below it. It appends to dst the cells that its parent should have there.
func (v *verifier) verifyNode(ctx context.Context, dst []Cell, t tile, checksum uint32) ([]Cell, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	n, err := v.file.node(t, checksum)
	if err != nil {
		return nil, err
	}
	cells, err := n.appendAll(nil)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(n.appendTotals(nil), v.summer.Total(nil, cells)) {
		return nil, fmt.Errorf("the totals of node %v are not those of its cells", t)
	}

	if n.isLeaf() {
		if err := v.describer.add(cells); err != nil {
			return nil, err
		}
		zoomsToParent := v.file.Meta().Grid.MaxZoom - t.zoom + 1
		return v.summer.Sum(dst, cells, zoomsToParent), nil
	}

	fromChildren := make([]Cell, 0, len(cells))
	for quadrant, childChecksum := range n.children.checksums {
		if !n.children.has(quadrant) {
			continue
		}
		fromChildren, err = v.verifyNode(ctx, fromChildren, t.child(quadrant), childChecksum)
		if err != nil {
			return nil, err
		}
	}
	if !slices.Equal(cells, fromChildren) {
		return nil, fmt.Errorf("node %v is not the sum of its children", t)
	}
	return v.summer.Sum(dst, cells, 1), nil
}
