package detail

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A Digest is a sum of the hashes of rows. It does not depend on their order, or on how they are cut into batches.
type Digest [2]uint64

// Add takes in some rows.
func (d *Digest) Add(rows cell.Batch) {
	for row := range rows.Cells {
		c := &rows.Cells[row]
		setAndTime := uint64(c.Set) << 32
		if rows.Timed {
			setAndTime |= uint64(rows.Times[row])
		}
		hash := noise.Mix(noise.Mix(noise.Mix(uint64(c.Pos)+1)+setAndTime) + c.Count)
		for _, sum := range rows.SumsOf(row) {
			hash = noise.Mix(noise.Mix(noise.Mix(hash+sum.Missing)+sum.Total.Hi) + sum.Total.Lo)
		}
		d[0] += hash
		d[1] += noise.Mix(hash + uint64(c.Pos))
	}
}

// Segments returns the number of segments.
func (r *Reader) Segments() int { return len(r.dir.Segments) }

// ReadSegment visits the finest rows of one segment in order, with their times and all their sums. Each batch is
// valid only during its visit.
func (r *Reader) ReadSegment(source Source, segment int, visit func(cell.Batch)) error {
	return r.use(source, Cut{}, func(s *scanner) error {
		return s.eachRow(r.dir.Segments[segment].ByPlace, r.layout.Timed, visit)
	})
}

// eachRow visits all that a page holds.
func (s *scanner) eachRow(ref Ref, isTimed bool, visit func(cell.Batch)) error {
	p, err := s.page(ref)
	s.rowReader.Stored = cell.Shape{Timed: isTimed, Measures: s.layout.Measures}
	s.rowReader.Measures = s.layout.EveryMeasure()
	for i := 0; i < len(p.index) && err == nil; i++ {
		s.rows.Reset(s.rowReader.Stored)
		if err = p.read(&s.rows, i, &s.rowReader); err == nil {
			visit(s.rows)
		}
	}
	return err
}

// Verify reads every page. It checks that both orders of a segment have the same rows, and that every summary and
// snapshot is the sum of its rows.
func (r *Reader) Verify(ctx context.Context, source Source) error {
	return r.use(source, Cut{Time: period.Always, Measures: r.layout.EveryMeasure()}, func(s *scanner) error {
		for i, seg := range r.dir.Segments {
			if err := cmp.Or(ctx.Err(), s.verifySegment(seg)); err != nil {
				return fmt.Errorf("segment %d: %w", i, err)
			}
		}
		for zoom, summaries := range r.dir.Summaries {
			for i := range summaries {
				if err := s.verifySummary(ctx, &summaries[i], zoom); err != nil {
					at := summaries[i].Tile.Point()
					return fmt.Errorf("the summary of %d/%d/%d: %w", zoom, at.X, at.Y, err)
				}
			}
		}
		return nil
	})
}

var errOtherRows = errors.New("it does not match the finest rows")

// expect checks that a page holds the rows that have a digest.
func (s *scanner) expect(ref Ref, isTimed bool, want Digest) error {
	var got Digest
	if err := s.eachRow(ref, isTimed, got.Add); err != nil || got == want {
		return err
	}
	return errOtherRows
}

func (s *scanner) verifySegment(seg segment) error {
	var byPlace Digest
	if err := s.eachRow(seg.ByPlace, s.layout.Timed, byPlace.Add); err != nil || !s.layout.Timed {
		return err
	}
	return s.expect(seg.ByTime, true, byPlace)
}

func (s *scanner) verifySummary(ctx context.Context, sum *summary, zoom int) error {
	var whole Digest
	s.out.start(s.layout.Measures, whole.Add)
	if err := cmp.Or(ctx.Err(), s.scanByPlace(zoom, sum.pixels(), spanOf(sum.pixels()))); err != nil {
		return err
	}
	s.out.flush()
	if err := cmp.Or(s.expect(sum.Whole, false, whole), s.openLedger(sum, sum.pixels())); err != nil {
		return err
	}

	step := period.Range{First: period.Undated}
	for _, snap := range sum.Snapshots {
		step.Last = snap.Through
		if err := cmp.Or(ctx.Err(), s.postRows(step, plus, zoom, sum.pixels())); err != nil {
			return err
		}
		var soFar Digest
		s.ledger.eachBatch(soFar.Add)
		if err := s.expect(snap.Ref, false, soFar); err != nil {
			return err
		}
		step.First = step.Last + 1
	}
	return nil
}
