package bin

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// Enough small runs to be spilled and merged over two levels, some of them with one pixel of many sets.
func TestRunsOnDiskAddUpAsInMemory(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 3))
	runs := NewRuns(t.Context(), cell.Shape{}, 0, t.TempDir(), 2)
	defer runs.Close()
	var all []cell.Cell
	for i := range 2*mostFiles + 5 {
		cells := make([]cell.Cell, 1+r.IntN(1500))
		for j := range cells {
			cells[j] = cell.Cell{Pos: cell.Pos(r.IntN(1 << (i % 20))), Set: uint16(r.IntN(900)), Count: 1}
		}
		all = append(all, cells...)
		slices.SortFunc(cells, cell.Compare)
		cells = new(cell.Summer).Sum(nil, cells, 0)
		if err := runs.add(appendBlocks(nil, cell.Batch{Cells: cells}), tally{}); err != nil {
			t.Fatal(err)
		}
	}
	var got []cell.Cell
	for batch, err := range runs.Cells(new(dtile.Schema), nil, func(int64, int64) {}) {
		if got = append(got, batch.Cells...); err != nil {
			t.Fatal(err)
		}
	}
	slices.SortFunc(all, cell.Compare)
	if want := new(cell.Summer).Sum(nil, all, 0); !slices.Equal(got, want) || len(runs.onDisk) != 7 {
		t.Errorf("got %d cells from %d files, want %d from 7", len(got), len(runs.onDisk), len(want))
	}
}

func TestAFailedSpillNamesTheFolder(t *testing.T) {
	runs := NewRuns(t.Context(), cell.Shape{}, 0, filepath.Join(t.TempDir(), "gone"), 2)
	defer runs.Close()
	if err := runs.add(appendBlocks(nil, cell.Batch{Cells: []cell.Cell{{Count: 1}}}), tally{}); err == nil || !strings.Contains(err.Error(), "gone") || !strings.Contains(err.Error(), "--tmp-dir") {
		t.Errorf("got %v", err)
	}
}
