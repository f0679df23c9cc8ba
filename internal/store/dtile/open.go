package dtile

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// bbolt would otherwise wait for ever for another program's write lock.
const lockTimeout = 2 * time.Second

// ErrDamaged is in the chain of any error that comes of a file's contents.
var ErrDamaged = errors.New("damaged")

var errNotDataset = errors.New("not a .dtile dataset; make one with `densitile build`")

// A File is an open .dtile file. It is safe for concurrent use.
type File struct {
	path     string
	file     *os.File // which db closes, once there is one
	size     int64
	pageSize int
	meta     *Meta
	// The checksums of the root node and of the sample.
	root, sample uint32
	rows         atomic.Pointer[Sample] // once read

	// One transaction serves every read. Beginning one looks at the file's first
	// pages under a lock, which a fault there would leave held for ever.
	db                 *bolt.DB
	tx                 *bolt.Tx
	nodes, description *bolt.Bucket
	found              sync.Map     // the value of each tile that has been looked up
	searching          sync.Mutex   // held to use a bucket
	open               sync.RWMutex // held to read what a bucket returned
}

// Open opens a dataset for reading. It checks the file's description; nodes
// are checked as they are read, or all at once by Verify.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	f := &File{path: path}
	if !info.Mode().IsRegular() || info.Size() == 0 {
		err = errNotDataset
	} else {
		err = guard(f.load)
	}
	if err != nil {
		_ = f.Close() // The first error is the one that matters.
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func (f *File) load() (err error) {
	// One handle serves every check, since the path may name a newer file at any moment.
	if f.file, err = os.Open(f.path); err != nil {
		return errors.Unwrap(err)
	}
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	f.size = info.Size()
	f.db, err = bolt.Open(f.path, 0, &bolt.Options{
		ReadOnly: true, Timeout: lockTimeout,
		OpenFile: func(string, int, os.FileMode) (*os.File, error) { return f.file, nil },
	})
	switch _, fromSystem := errors.AsType[syscall.Errno](err); {
	case errors.Is(err, bolterrors.ErrTimeout):
		return errors.New("another program has it locked for writing")
	case fromSystem:
		return fmt.Errorf("the system cannot lock it or map it into memory: %w", err)
	case err != nil:
		return fmt.Errorf("%w, or %w", ErrDamaged, errNotDataset)
	}
	if f.tx, err = f.db.Begin(false); err != nil {
		return err
	}
	if f.tx.Size() > f.size {
		return damaged(fmt.Errorf("truncated to %d of %d bytes", f.size, f.tx.Size()))
	}
	f.pageSize = f.db.Info().PageSize
	if root := f.tx.Cursor().Bucket(); f.checkPath(root, metaBucket) == nil && f.checkPath(root, nodeBucket) == nil {
		f.description, f.nodes = root.Bucket(metaBucket), root.Bucket(nodeBucket)
	}
	if f.description == nil || f.nodes == nil {
		return fmt.Errorf("%w, or %w", ErrDamaged, errNotDataset)
	}
	return f.readMeta()
}

func (f *File) readMeta() error {
	value, err := f.described(metaKey)
	if err != nil {
		return damaged(err)
	}
	end := len(value) - 4
	if end < 0 || checksum(metaKey, value[:end]) != le.Uint32(value[end:]) {
		return damaged(fmt.Errorf("description: %w", errChecksum))
	}
	r := record{Meta: new(Meta)}
	err = json.Unmarshal(value[:end], &r)
	if r.Format > format {
		return fmt.Errorf("it has format %d, and this Densitile reads up to %d; upgrade Densitile", r.Format, format)
	}
	if err = errors.Join(err, r.validate()); err != nil {
		return damaged(err)
	}
	if zooms := r.Grid.MaxZoom + 1; len(r.Totals) != len(r.Sets) || len(r.Cells) != zooms || len(r.Occupied) != zooms+tileBits {
		return damaged(errors.New("the description is incomplete"))
	}
	f.meta, f.root, f.sample = r.Meta, r.Root, r.Sample
	return nil
}

// Meta describes the dataset. The caller must not change it.
func (f *File) Meta() *Meta { return f.meta }

// Size returns the size of the file in bytes.
func (f *File) Size() int64 { return f.size }

// Close waits for reads in progress, then releases the file.
func (f *File) Close() (err error) {
	f.open.Lock()
	defer f.open.Unlock()
	if f.tx != nil {
		err = f.tx.Rollback()
	}
	if f.db != nil {
		err = errors.Join(err, f.db.Close())
	} else if f.file != nil {
		_ = f.file.Close() // bbolt has done so if it failed, but not if it panicked.
	}
	f.tx, f.db, f.file = nil, nil, nil
	return err
}

func damaged(err error) error {
	return fmt.Errorf("%w (%w); build or copy it again", ErrDamaged, err)
}

// guard turns what bbolt does on a damaged or shrunken file, a panic or a
// fault in its memory map, into an error.
func guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	return read()
}
