package sample

import (
	"image"
	"slices"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A gridCell is an occupied square of the grid that the kd-tree is built on: a
// local cell, in the words of section 3. It is Compose.Cell world pixels wide.
type gridCell struct {
	at    image.Point // its column and row
	total float64     // the sum of its spots' values
	spots []buffer.Spot
}

// scratch is the memory that a grid is made in. It is meant to be reused.
type scratch struct {
	read   []buffer.Spot // in the dataset's order
	runs   []cell.Cell   // of read; see newRun
	sorter cell.Sorter
	sorted []buffer.Spot // by grid cell
	cells  []gridCell    // which point into sorted
}

var scratchPool = pool.New[scratch]()

// A run is consecutive spots that share a grid cell. Most neighbours do, so there
// are far fewer runs to sort than spots.
//
// A run is packed into a cell.Cell so that a cell.Sorter can sort it. Pos is the
// grid cell. The low half of Count is the index of the first spot, and the high
// half is the number of spots.
const oneSpot = 1 << 32

// newRun returns a run of the one spot at an index.
func newRun(gridCell image.Point, index int) cell.Cell {
	return cell.Cell{Pos: cell.At(gridCell.X, gridCell.Y), Count: oneSpot + uint64(index)}
}

// spotsOfRun returns the part of spots that a run stands for.
func spotsOfRun(run cell.Cell, spots []buffer.Spot) []buffer.Spot {
	first := run.Count % oneSpot
	length := run.Count / oneSpot
	return spots[first : first+length]
}

// readGrid returns the occupied grid cells of a window of world pixels, in Morton
// order. They are valid until work is next used.
func (s *Sampler) readGrid(work *scratch, window image.Rectangle) ([]gridCell, error) {
	spots, err := s.Classes.Read(work.read[:0], s.Data, s.storedZoom, dtile.Cover(window, s.magnify))
	if err != nil {
		return nil, err
	}
	work.read = spots
	work.runs = s.appendRuns(work.runs[:0], spots, window)
	work.sorter.Sort(work.runs)
	return work.gatherCells(), nil
}

// appendRuns appends the runs of the spots whose pixels are in a window.
func (s *Sampler) appendRuns(runs []cell.Cell, spots []buffer.Spot, window image.Rectangle) []cell.Cell {
	width := s.Compose.Cell
	var runPixels image.Rectangle // the world pixels whose spots would continue the last run
	for i, spot := range spots {
		p := s.pixel(spot)
		switch {
		case p.In(runPixels):
			runs[len(runs)-1].Count += oneSpot
		case p.In(window):
			// Division is quicker in 32 unsigned bits.
			at := image.Pt(int(uint32(p.X)/uint32(width)), int(uint32(p.Y)/uint32(width)))
			runs = append(runs, newRun(at, i))
			corner := at.Mul(width)
			runPixels = image.Rectangle{Min: corner, Max: corner.Add(image.Pt(width, width))}.Intersect(window)
		default:
			runPixels = image.Rectangle{} // A spot that is left out ends the run.
		}
	}
	return runs
}

// gatherCells copies the spots of the sorted runs into grid cells.
func (work *scratch) gatherCells() []gridCell {
	// The cells point into sorted, so it must have all its room from the start.
	sorted := slices.Grow(work.sorted[:0], len(work.read))
	cells := work.cells[:0]
	cellStart := 0
	for i, run := range work.runs {
		if i == 0 || run.Pos != work.runs[i-1].Pos {
			cells = append(cells, gridCell{at: run.Pos.Point()})
			cellStart = len(sorted)
		}
		spots := spotsOfRun(run, work.read)
		sorted = append(sorted, spots...)

		c := &cells[len(cells)-1]
		c.spots = sorted[cellStart:]
		for _, spot := range spots {
			c.total += spot.Value
		}
	}
	work.sorted = sorted
	work.cells = cells
	return cells
}
