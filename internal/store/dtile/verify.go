package dtile

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// Verify reads the whole file. It checks every checksum, that every node is
// the sum of its children, and that the id and totals are those of the cells.
func (f *File) Verify() error {
	if len(f.meta.Measures) > 0 {
		if _, err := f.Sample(); err != nil {
			return err
		}
	}
	return f.view(func() error {
		v := verifier{data: f, census: newCensus(f.meta.Schema), maxZoom: f.meta.Grid.MaxZoom}
		if _, err := v.check(nil, tile{}, f.root); err != nil {
			return err
		}
		found, err := v.census.meta()
		if err == nil && !reflect.DeepEqual(found, f.meta) {
			err = errors.New("the id or totals are not those of the cells")
		}
		return err
	})
}

type verifier struct {
	data    *File
	census  *census
	maxZoom int
	summer  cell.Summer
}

// check verifies the subtree at t, and appends to parent its cells one zoom out.
func (v *verifier) check(parent []Cell, t tile, sum uint32) ([]Cell, error) {
	n, err := v.data.node(t, sum)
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
	if n.leaf() {
		return v.summer.Sum(parent, cells, v.maxZoom-t.zoom+1), v.census.add(cells)
	}
	below := make([]Cell, 0, len(cells))
	for q, sum := range n.sums {
		if n.has(q) {
			if below, err = v.check(below, t.child(q), sum); err != nil {
				return nil, err
			}
		}
	}
	if !slices.Equal(cells, below) {
		return nil, fmt.Errorf("node %v is not the sum of its children", t)
	}
	return v.summer.Sum(parent, cells, 1), nil
}
