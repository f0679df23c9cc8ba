package dtile

import (
	"encoding/binary"
	"errors"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/densitile/densitile/internal/resident"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
)

// The pages of package detail are in a bucket of their own, so a read of plain counts never meets them.

// pageKey is big-endian, and keys are given out in turn, so bbolt only ever appends.
func pageKey(key uint32) []byte { return binary.BigEndian.AppendUint32(nil, key) }

// Shape says what the dataset's finest cells have beside their counts.
func (s *Schema) Shape() cell.Shape { return cell.Shape{Timed: s.Time != nil, Measures: len(s.Sums)} }

func (s *Schema) layout() detail.Layout {
	return detail.Layout{Shape: s.Shape(), MaxZoom: s.Grid.MaxZoom}
}

// pagesCommitSize is how many bytes of pages wait in memory. Each commit copies the last few pages of the one before
// it, so it must be several times the size of a page.
const pagesCommitSize = 12 << 20

// viewsPerRelease keeps a build within its budget as it reads its pages back. A view reads a few megabytes.
const viewsPerRelease = 24

// A pageSink is the detail.Store of a file that is being written.
type pageSink struct {
	out   *sink
	views atomic.Int64

	mu           sync.Mutex
	committed    uint32 // the last key that has been committed
	pending      [][]byte
	pendingBytes int
}

func (s *pageSink) Put(value []byte) (uint32, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pending = append(s.pending, value)
	s.pendingBytes += len(value)
	key := s.committed + uint32(len(s.pending))
	if s.pendingBytes < pagesCommitSize {
		return key, nil
	}
	return key, s.commit()
}

func (s *pageSink) Commit() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.commit()
}

func (s *pageSink) commit() error {
	if len(s.pending) == 0 {
		return nil
	}
	err := s.out.commit(func(tx *bolt.Tx) error {
		pages, err := appendOnlyBucket(tx, pageBucket)
		for i := 0; i < len(s.pending) && err == nil; i++ {
			s.committed++
			err = pages.Put(pageKey(s.committed), s.pending[i])
		}
		return err
	})
	s.pending = nil
	s.pendingBytes = 0
	return err
}

func (s *pageSink) View(read func(detail.Source) error) error {
	return s.out.db.View(func(tx *bolt.Tx) error {
		if s.views.Add(1)%viewsPerRelease == 0 {
			resident.Release(s.out.db.Info().Data, tx.Size()) // The map cannot move during a transaction.
		}
		pages := tx.Bucket(pageBucket)
		return read(func(key uint32) ([]byte, error) { return pages.Get(pageKey(key)), nil })
	})
}

// page is the detail.Source of an open file. It must be called within view.
func (f *File) page(key uint32) ([]byte, error) {
	if value, ok := f.pageValues.Load(key); ok {
		return value.([]byte), nil
	}
	if f.pages == nil {
		return nil, errors.New("its times and sums are missing")
	}
	value, err := f.get(f.pages, pageKey(key))
	if err == nil && value != nil {
		f.pageValues.Store(key, value)
	}
	return value, err
}

// viewDetails is view for work that reads times or sums. The first call reads their directory.
func (f *File) viewDetails(read func(*detail.Reader) error) error {
	return f.view(func() error {
		if f.details.Load() == nil {
			reader, err := detail.Open(f.page, f.description.Details, f.description.layout())
			if err != nil {
				return err
			}
			f.details.CompareAndSwap(nil, reader)
		}
		return read(f.details.Load())
	})
}
