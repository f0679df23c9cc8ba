//go:build unix

package dtile

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
)

func TestOpeningDuringAReplacementGivesOneFileOrTheOther(t *testing.T) {
	dir := t.TempDir()
	var versions [2]string
	for i, n := range []int{1, 50_000} {
		cells := make([]Cell, n)
		for j := range cells {
			cells[j] = Cell{Pos: cell.Pos(j * 999), Count: 1}
		}
		versions[i] = filepath.Join(dir, strconv.Itoa(n))
		_, err := write(versions[i], Contents{Schema: schemaOf(8), Cells: batches(cells, len(cells))}, sizes{leafCap: 500})
		check(t, err)
	}
	path := filepath.Join(dir, "served")
	check(t, os.Link(versions[1], path))
	var replacing errgroup.Group
	var done atomic.Bool
	replacing.Go(func() (err error) {
		defer done.Store(true)
		for i := 0; i < 2000 && err == nil; i++ {
			err = errors.Join(os.Link(versions[i%2], path+".new"), os.Rename(path+".new", path))
		}
		return err
	})
	var err error
	for !done.Load() && err == nil {
		var f *File
		if f, err = Open(path); err == nil {
			err = f.Close()
		}
	}
	check(t, errors.Join(err, replacing.Wait()))
}
