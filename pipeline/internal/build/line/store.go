package line

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"
	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/tempfile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Store keeps batches of segments: in memory up to a budget, and the rest in a temporary file.
// Add is safe for concurrent use, and the other methods follow the last Add. A Store must be closed.
type Store struct {
	budget int
	dir    string

	mu          sync.Mutex // guards the rest
	blocks      []block
	memoryBytes int
	file        *tempfile.File // nil until the budget is spent
	fileBytes   int64
	segments    int64
	bound       orb.Bound
}

// A block is some encoded segments, each followed by its measures.
type block struct {
	units    point.Units
	segments int
	measures int // of each segment
	// data is nil if the block is in the file, at offset.
	data   []byte
	offset int64
}

// The bytes of an encoded segment and of an encoded measure.
const (
	segmentBytes = 5*8 + 4 + 2
	measureBytes = 8
)

func (b *block) size() int { return b.segments * (segmentBytes + b.measures*measureBytes) }

// take cuts up to so many segments from the start of a block.
func (b *block) take(segments int) block {
	taken := *b
	taken.segments = min(segments, b.segments)
	b.segments -= taken.segments
	b.offset += int64(taken.size())
	if b.data != nil {
		b.data = b.data[taken.size():]
	}
	return taken
}

// NewStore returns a store that keeps up to budget bytes in memory, and the rest in dir.
func NewStore(budget int, dir string) *Store { return &Store{budget: budget, dir: dir} }

// Add keeps a copy of a batch.
func (s *Store) Add(batch Batch) error {
	if len(batch.Segments) == 0 {
		return nil
	}
	added := encode(batch)
	bound := batch.Segments[0].From.Bound()
	for i := range batch.Segments {
		bound = bound.Extend(batch.Segments[i].From).Extend(batch.Segments[i].To)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.memoryBytes+added.size() <= s.budget {
		s.memoryBytes += added.size()
	} else if err := s.spill(&added); err != nil {
		return err
	}
	if s.segments == 0 {
		s.bound = bound
	}
	s.bound = s.bound.Union(bound)
	s.segments += int64(added.segments)
	s.blocks = append(s.blocks, added)
	return nil
}

// spill moves a block's data to the file.
func (s *Store) spill(b *block) (err error) {
	if s.file == nil {
		if s.file, err = tempfile.Create(s.dir, "lines"); err != nil {
			return err
		}
	}
	b.offset = s.fileBytes
	_, err = s.file.WriteAt(b.data, b.offset)
	s.fileBytes += int64(len(b.data))
	b.data = nil
	return err
}

// Bound returns the least box that holds the ends of all the segments, in their own units.
func (s *Store) Bound() orb.Bound { return s.bound }

// Close frees the segments and removes their file. It may be called again.
func (s *Store) Close() {
	s.blocks = nil
	s.file.Discard()
}

// share deals the segments out to workers, each of which is a function on a goroutine of its own.
// progress is told how many segments have been dealt.
func (s *Store) share(ctx context.Context, progress func(done, total int64), workers []func(*Batch) error) error {
	// A few segments may be long enough to be all the work, so they too are dealt in many parts.
	const fewestParts = 256
	partSize := int(min(s.segments/fewestParts+1, BatchSize))
	waiting := slices.Clone(s.blocks)
	var dealt int64
	next := func() *block {
		s.mu.Lock()
		defer s.mu.Unlock()
		progress(dealt, s.segments)
		if len(waiting) == 0 {
			return nil
		}
		part := waiting[0].take(partSize)
		if waiting[0].segments == 0 {
			waiting = waiting[1:]
		}
		dealt += int64(part.segments)
		return &part
	}

	group, ctx := errgroup.WithContext(ctx)
	for _, work := range workers {
		group.Go(func() error {
			var batch Batch
			var buffer []byte
			for b := next(); b != nil && ctx.Err() == nil; b = next() {
				data := b.data
				if data == nil {
					buffer = slices.Grow(buffer[:0], b.size())[:b.size()]
					if _, err := s.file.ReadAt(buffer, b.offset); err != nil {
						return err
					}
					data = buffer
				}
				b.decode(data, &batch)
				if err := work(&batch); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}

func encode(batch Batch) block {
	b := block{units: batch.Units, segments: len(batch.Segments), measures: len(batch.measuresOf(0))}
	data := make([]byte, 0, b.size())
	for i, s := range batch.Segments {
		for _, v := range [...]float64{s.From[0], s.From[1], s.To[0], s.To[1], s.Weight} {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
		data = binary.LittleEndian.AppendUint32(data, uint32(s.Time))
		data = binary.LittleEndian.AppendUint16(data, s.Set)
		for _, v := range batch.Measures[i*b.measures:][:b.measures] {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	b.data = data
	return b
}

// decode is the inverse of encode. It reuses the memory of a batch.
func (b *block) decode(data []byte, into *Batch) {
	float := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:])) }
	into.Units = b.units
	into.Segments = into.Segments[:0]
	into.Measures = into.Measures[:0]
	for range b.segments {
		into.Segments = append(into.Segments, Segment{
			From:   orb.Point{float(0), float(1)},
			To:     orb.Point{float(2), float(3)},
			Weight: float(4),
			Time:   period.Slot(binary.LittleEndian.Uint32(data[5*8:])),
			Set:    binary.LittleEndian.Uint16(data[5*8+4:]),
		})
		data = data[segmentBytes:]
		for i := range b.measures {
			into.Measures = append(into.Measures, float(i))
		}
		data = data[b.measures*measureBytes:]
	}
}
