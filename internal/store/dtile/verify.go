package dtile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
	"github.com/densitile/densitile/internal/store/period"
)

// Verify reads the whole file. It checks every checksum, that every node is the sum of its children, and that the
// description matches the cells.
func (f *File) Verify() error { return f.VerifyContext(context.Background()) }

// VerifyContext is Verify, but stops when ctx ends.
func (f *File) VerifyContext(ctx context.Context) error {
	f = f.opened
	meta := f.Meta()
	if len(meta.Measures) > 0 {
		if _, err := f.Sample(); err != nil {
			return err
		}
	}
	v := verifier{file: f, describer: newDescriber(meta.Schema)}
	err := v.verifyDetails(ctx)
	if err == nil {
		err = v.verifyNodes(ctx)
	}
	if err != nil && ctx.Err() != nil {
		return ctx.Err() // view would have it be damage.
	}
	return err
}

// A verifier goes through a file, and shows its finest cells to a describer as Write did.
type verifier struct {
	file      *File
	describer *describer
	summer    cell.Summer
	// The times and sums hold the finest counts again. These are the digests of both copies.
	inDetails, inLeaves detail.Digest
}

// verifyDetails checks the times and sums, if there are any.
func (v *verifier) verifyDetails(ctx context.Context) error {
	f := v.file
	if f.meta.Shape().IsPlain() {
		return nil
	}
	return f.viewDetails(func(r *detail.Reader) error {
		err := r.Verify(ctx, f.page)
		for i := 0; i < r.Segments() && err == nil; i++ {
			err = cmp.Or(ctx.Err(), r.ReadSegment(f.page, i, v.describer.addRows))
		}
		if err != nil {
			return err
		}
		maxZoom := f.meta.Grid.MaxZoom
		return r.Scan(f.page, detail.Cut{Time: period.Always}, maxZoom, tile{}.pixels(maxZoom), v.inDetails.Add)
	})
}

// verifyNodes checks the pyramid of counts, and then the description.
func (v *verifier) verifyNodes(ctx context.Context) error {
	f := v.file
	return f.view(func() error {
		if _, err := v.verifyNode(ctx, nil, tile{}, f.description.RootChecksum); err != nil {
			return err
		}
		if v.inDetails != v.inLeaves {
			return errors.New("the counts are not those of the times and sums")
		}
		derived, err := v.describer.meta()
		if err != nil {
			return err
		}
		derived.Format = f.meta.Format // Every format so far describes cells alike.
		if !reflect.DeepEqual(derived, f.meta) {
			return errors.New("the id or totals are not those of the cells")
		}
		return nil
	})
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
		if v.describer.rows > 0 {
			v.inLeaves.Add(cell.Batch{Cells: cells})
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
