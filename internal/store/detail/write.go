package detail

import (
	"encoding/json"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A Store keeps values while a file is written. It is safe for concurrent use.
type Store interface {
	// Put takes a value, and returns the key that it has given it. No key is 0.
	Put(value []byte) (key uint32, err error)
	// Commit lets View see every value so far.
	Commit() error
	// View lends read a Source. read must not call Put or Commit.
	View(read func(Source) error) error
}

// Sizes set how much is stored against how much a read goes through. All are in rows.
type Sizes struct {
	// Segment is the length of a timed segment with one measure. Each that a window reaches costs a block or two at
	// each end of a range, and one is sorted in memory.
	Segment int
	// Busy is about how many finest rows a tile needs to have a summary.
	Busy int
	// SnapshotGap is the least number of finest rows between two snapshots of a tile.
	SnapshotGap int
	// GapPerCell widens that gap to so many rows for each cell of the tile. A range then costs a few times what the
	// tile's cells do, and a zoom's snapshots have at most this fraction of the finest rows.
	GapPerCell int
}

// DefaultSizes are those of every dataset but a test's.
var DefaultSizes = Sizes{Segment: 1 << 18, Busy: 1 << 15, SnapshotGap: 1 << 15, GapPerCell: 4}

// A Writer stores the finest rows as they come, and then their summaries.
type Writer struct {
	store  Store
	layout Layout
	sizes  Sizes
	dir    directory

	// milestones has the position of one row in every half of sizes.Busy.
	milestones []cell.Pos
	rows       int

	// One segment is filled while the one before it is packed.
	filling, full cell.Batch
	packing       errgroup.Group
	packer        packer
	order, spare  []int32
	block         cell.Batch
}

// NewWriter returns a Writer, on which Finish or Abandon must be called.
func NewWriter(store Store, layout Layout, sizes Sizes) *Writer {
	w := &Writer{store: store, layout: layout, sizes: sizes}
	w.filling.Reset(layout.Shape)
	return w
}

// segmentLen returns the rows of a segment. Many measures make it shorter, so that it takes no more memory.
func (w *Writer) segmentLen() int {
	if !w.layout.Timed {
		return w.sizes.Busy
	}
	return w.layout.Fit(w.sizes.Segment)
}

// Add takes the next rows, ordered by position, set and time. It does not keep them.
func (w *Writer) Add(rows cell.Batch) error {
	for spacing := w.sizes.Busy / 2; len(w.milestones)*spacing < w.rows+rows.Len(); {
		w.milestones = append(w.milestones, rows.Cells[len(w.milestones)*spacing-w.rows].Pos)
	}
	w.rows += rows.Len()

	for from := 0; from < rows.Len(); {
		to := min(from+w.segmentLen()-w.filling.Len(), rows.Len())
		w.filling.Append(rows.Slice(from, to))
		from = to
		if w.filling.Len() == w.segmentLen() {
			if err := w.endSegment(); err != nil {
				return err
			}
			w.filling.Reserve(w.segmentLen())
		}
	}
	return nil
}

// endSegment starts to pack the segment that was being filled.
func (w *Writer) endSegment() error {
	if err := w.packing.Wait(); err != nil || w.filling.Len() == 0 {
		return err
	}
	w.filling, w.full = w.full, w.filling
	w.filling.Reset(w.layout.Shape)
	w.packing.Go(func() error { return w.packSegment(&w.full) })
	return nil
}

func (w *Writer) packSegment(rows *cell.Batch) (err error) {
	seg := segment{First: rows.Cells[0].Pos, Last: rows.Cells[rows.Len()-1].Pos, Bounds: cell.Bounds(rows.Cells)}
	w.packer.add(*rows)
	if seg.ByPlace, err = w.packer.finish(w.store); err != nil {
		return err
	}
	if rows.Timed {
		for indices := range slices.Chunk(w.blocksByTime(rows), cell.BlockSize) {
			w.block.Pick(rows, indices)
			w.packer.add(w.block)
		}
		seg.ByTime, err = w.packer.finish(w.store)
	}
	w.dir.Segments = append(w.dir.Segments, seg)
	return err
}

// blocksByTime returns the indices of a segment's rows, so that the blocks are in order of time, and the rows of each
// block still in order of place.
func (w *Writer) blocksByTime(rows *cell.Batch) []int32 {
	w.sortByTime(rows.Times)
	byTime, blockOf := w.order, w.spare
	for rank, row := range byTime {
		blockOf[row] = int32(rank / cell.BlockSize)
	}
	filled := make([]int32, rows.Len()/cell.BlockSize+1)
	for row, block := range blockOf {
		byTime[block*cell.BlockSize+filled[block]] = int32(row)
		filled[block]++
	}
	return byTime
}

// sortByTime sets w.order to the indices of some times, from the earliest, and makes w.spare as long. It is a radix
// sort, which keeps the order of equal times, and for most spans takes one pass.
func (w *Writer) sortByTime(times []period.Slot) {
	const digitBits = 16
	w.spare = slices.Grow(w.spare[:0], len(times))[:len(times)]
	w.order = slices.Grow(w.order[:0], len(times))[:len(times)]
	for i := range w.order {
		w.order[i] = int32(i)
	}
	first := slices.Min(times)
	span := uint64(slices.Max(times) - first)
	for shift := 0; span>>shift > 0; shift += digitBits {
		starts := make([]int32, min(span>>shift+1, 1<<digitBits)+1)
		for _, slot := range times {
			starts[int(uint16((slot-first)>>shift))+1]++
		}
		for digit := 1; digit < len(starts); digit++ {
			starts[digit] += starts[digit-1]
		}
		for _, row := range w.order {
			digit := uint16((times[row] - first) >> shift)
			w.spare[starts[digit]] = row
			starts[digit]++
		}
		w.order, w.spare = w.spare, w.order
	}
}

// Abandon waits until the Writer no longer uses its store. It may follow Finish.
func (w *Writer) Abandon() { _ = w.packing.Wait() }

// Finish stores the last segment, the summaries and the directory, and returns the directory's place. It tells
// progress, unless that is nil, how far it has come, and stops if that returns an error.
func (w *Writer) Finish(progress func(done, total int64) error) (Ref, error) {
	if err := errors.Join(w.endSegment(), w.packing.Wait()); err != nil {
		return Ref{}, err
	}
	s := summariser{
		store:    w.store,
		reader:   &Reader{layout: w.layout, dir: &directory{Segments: w.dir.Segments}},
		sizes:    w.sizes,
		progress: progress,
	}
	milestones := w.milestones
	*w = Writer{} // This frees the segments' memory for the summaries.
	if err := s.run(milestones); err != nil {
		return Ref{}, err
	}

	value, err := json.Marshal(s.reader.dir)
	if err != nil {
		return Ref{}, err
	}
	ref := Ref{Checksum: checksum(value)}
	ref.Key, err = s.store.Put(value)
	return ref, err
}
