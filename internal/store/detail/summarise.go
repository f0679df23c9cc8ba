package detail

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

const (
	// fewestGaps is how many gaps a tile needs for snapshots to pay. With none, a range reads at most half the rows.
	fewestGaps = 4
	// mostWorkers bounds the memory, since each has a ledger.
	mostWorkers = 4
)

// A summariser reads back the segments that have been stored, and stores the summaries and snapshots of busy tiles.
type summariser struct {
	store  Store
	reader *Reader
	sizes  Sizes

	mu          sync.Mutex // held to call progress
	progress    func(done, total int64) error
	done, total int64
}

// run fills in the reader's directory. Each zoom's summaries are added up from the zoom below.
func (s *summariser) run(milestones []cell.Pos) error {
	layout := s.reader.layout
	busy := make([][]summary, layout.MaxZoom+1)
	for zoom := range busy {
		busy[zoom] = busyTiles(milestones, tileBits+layout.MaxZoom-zoom)
		s.total += int64(len(busy[zoom]))
	}

	s.reader.dir.Summaries = make([][]summary, len(busy))
	for zoom := layout.MaxZoom; zoom >= 0; zoom-- {
		if err := s.each(busy[zoom:zoom+1], zoom, s.writeWhole); err != nil {
			return err
		}
		s.reader.dir.Summaries[zoom] = busy[zoom]
	}
	if !layout.Timed {
		return nil
	}
	s.done = 0
	return s.each(busy, 0, s.writeSnapshots)
}

// busyTiles returns, with no pages yet, a summary of each tile that holds three milestones and so at least Busy rows.
// A tile is so many zooms out from a finest pixel.
func busyTiles(milestones []cell.Pos, zoomsOut int) []summary {
	busy := []summary{}
	for i := 2; i < len(milestones); i++ {
		tile := milestones[i].Out(zoomsOut)
		isListed := len(busy) > 0 && busy[len(busy)-1].Tile == tile
		if milestones[i-2].Out(zoomsOut) == tile && !isListed {
			busy = append(busy, summary{Tile: tile})
		}
	}
	return busy
}

// each calls write, on several goroutines, for the summaries of some zooms from firstZoom.
func (s *summariser) each(zooms [][]summary, firstZoom int, write func(sum *summary, zoom int) error) error {
	if err := s.store.Commit(); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(context.Background())
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostWorkers))
	for i, summaries := range zooms {
		for j := 0; j < len(summaries) && ctx.Err() == nil; j++ {
			group.Go(func() error { return cmp.Or(write(&summaries[j], firstZoom+i), s.report(1)) })
		}
	}
	return group.Wait()
}

// report counts some more summaries as done.
func (s *summariser) report(more int64) error {
	if s.progress == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.done += more
	return s.progress(s.done, s.total)
}

func (s *summariser) everything() Cut {
	return Cut{Time: period.Always, Measures: s.reader.layout.EveryMeasure()}
}

// writeWhole stores a tile's rows over all time.
func (s *summariser) writeWhole(sum *summary, zoom int) error {
	layout := s.reader.layout
	zoomsIn := min(1, layout.MaxZoom-zoom)
	var p packer
	var out pixelSummer
	out.start(layout.Measures, p.add)
	err := s.store.View(func(source Source) error {
		add := func(rows cell.Batch) { out.add(rows, zoomsIn) }
		return s.reader.Scan(source, s.everything(), zoom+zoomsIn, sum.pixels().Finer(zoomsIn), add)
	})
	if err != nil {
		return err
	}
	out.flush()
	sum.Whole, err = p.finish(s.store)
	return err
}

// writeSnapshots goes through a tile's rows in order of time, and stores their running sums now and then.
func (s *summariser) writeSnapshots(sum *summary, zoom int) error {
	return s.reader.use(nil, s.everything(), func(sc *scanner) error {
		// The store cannot be written while it is viewed, so each step has a view of its own.
		viewed := func(step func() error) error {
			return s.store.View(func(source Source) error {
				sc.source = source
				return step()
			})
		}
		var ends []period.Slot
		err := viewed(func() (err error) {
			if ends, err = s.snapshotTimes(sc, sum, zoom); err != nil || len(ends) == 0 {
				return err
			}
			return sc.openLedger(sum, sum.pixels())
		})

		var p packer
		step := period.Range{First: period.Undated}
		for i := 0; i < len(ends) && err == nil; i++ {
			step.Last = ends[i]
			if err := viewed(func() error { return sc.postRows(step, plus, zoom, sum.pixels()) }); err != nil {
				return err
			}
			sc.ledger.eachBatch(p.add)
			taken := snapshot{Through: step.Last}
			taken.Ref, err = p.finish(s.store)
			sum.Snapshots = append(sum.Snapshots, taken)
			step.First = step.Last + 1
			err = cmp.Or(err, s.report(0))
		}
		return err
	})
}

// snapshotTimes returns the slots that a tile's snapshots run through. They part the blocks that a range would have to
// read into equal shares.
func (s *summariser) snapshotTimes(sc *scanner, sum *summary, zoom int) ([]period.Slot, error) {
	whole, err := sc.page(sum.Whole)
	if err != nil {
		return nil, err
	}
	gap := max(s.sizes.SnapshotGap/cell.BlockSize, s.sizes.GapPerCell*len(whole.index)) // in blocks
	finest := sum.pixels().Finer(s.reader.layout.MaxZoom - zoom)
	if isSmall, err := sc.fitsByPlace(finest, fewestGaps*gap); isSmall || err != nil {
		return nil, err
	}

	pages, err := sc.pagesByTime(finest)
	if err != nil {
		return nil, err
	}
	var blockEnds []period.Slot
	for _, p := range pages {
		for _, b := range p.index {
			blockEnds = append(blockEnds, b.times.Last)
		}
	}
	slices.Sort(blockEnds)
	var ends []period.Slot
	for i := gap - 1; i < len(blockEnds)-gap/2; i += gap {
		if blockEnds[i] < blockEnds[len(blockEnds)-1] { // A snapshot through the last slot would be the summary again.
			ends = append(ends, blockEnds[i])
		}
	}
	return slices.Compact(ends), nil
}
