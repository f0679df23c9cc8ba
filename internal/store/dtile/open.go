package dtile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/densitile/densitile/internal/store/detail"
	"github.com/densitile/densitile/internal/store/period"
)

// lockTimeout is how long to wait for another program's write lock. bbolt would otherwise wait for ever.
const lockTimeout = 2 * time.Second

// ErrDamaged is in the chain of any error that comes of a file's contents.
var ErrDamaged = errors.New("damaged")

var (
	errNotDataset          = errors.New("not a .dtile dataset; make one with `densitile build`")
	errDamagedOrNotDataset = fmt.Errorf("%w, or %w", ErrDamaged, errNotDataset)
)

// A File is an open .dtile file. It is safe for concurrent use. Until it is closed it holds a shared lock on the file,
// and a memory map of it.
type File struct {
	*handle
	// cut is what During and Measure have asked for, and meta describes it.
	cut  detail.Cut
	meta *Meta

	sample  atomic.Pointer[Sample]  // nil until it is first read
	profile atomic.Pointer[Profile] // likewise
}

// A handle is what the Files that During and Measure return share with the one that was opened.
type handle struct {
	opened *File

	path        string
	size        int64 // in bytes
	pageSize    int
	description description
	details     atomic.Pointer[detail.Reader] // nil until it is first used

	// closeMu is held shared while anything in the memory map is in use, and exclusively by Close.
	closeMu sync.RWMutex
	file    *os.File // which db closes, once there is a db
	db      *bolt.DB
	// One transaction serves every read; it is nil once the file is closed. Beginning one looks at the file's first
	// pages under a lock of bbolt's, which a fault there would leave held for ever.
	tx *bolt.Tx

	// searchMu is held to use a bucket, since a transaction is not safe for concurrent use.
	searchMu   sync.Mutex
	nodes      *bolt.Bucket
	metaValues *bolt.Bucket
	pages      *bolt.Bucket // or nil

	// nodeValues maps each tile that has been looked up to its value, a []byte in the memory map.
	nodeValues sync.Map
	// pageValues does the same for the keys of pages.
	pageValues sync.Map
}

// Open opens a dataset for reading. It checks the file's description; nodes are checked as they are read, or all at
// once by Verify.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if !info.Mode().IsRegular() || info.Size() == 0 {
		return nil, fmt.Errorf("%s: %w", path, errNotDataset)
	}
	f := &File{handle: &handle{path: path}, cut: detail.Cut{Time: period.Always}}
	f.opened = f
	if err := guard(f.load); err != nil {
		_ = f.Close() // The first error is the one that matters.
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// load fills in f from its path. If it fails, Close releases whatever it had opened.
func (f *File) load() error {
	if err := f.openDatabase(); err != nil {
		return err
	}
	if err := f.openBuckets(); err != nil {
		return err
	}
	value, err := f.metaValue(descriptionKey)
	if err != nil {
		return damaged(err)
	}
	f.description, err = decodeDescription(value)
	f.meta = f.description.Meta
	return err
}

// openDatabase opens the file and hands it to bbolt. That one handle serves every check, since the path may name a
// newer file at any moment.
func (f *File) openDatabase() error {
	file, err := os.Open(f.path)
	if err != nil {
		return errors.Unwrap(err) // Open adds the path.
	}
	f.file = file
	info, err := file.Stat()
	if err != nil {
		return err
	}
	f.size = info.Size()

	f.db, err = bolt.Open(f.path, 0, &bolt.Options{
		ReadOnly: true,
		Timeout:  lockTimeout,
		OpenFile: func(string, int, os.FileMode) (*os.File, error) { return file, nil },
	})
	if err != nil {
		return explainBoltError(err)
	}
	return nil
}

// explainBoltError says what it means for the user that bbolt could not open a file.
func explainBoltError(err error) error {
	if errors.Is(err, bolterrors.ErrTimeout) {
		return errors.New("another program has it locked for writing")
	}
	if _, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Errorf("the system cannot lock it or map it into memory: %w", err)
	}
	return errDamagedOrNotDataset
}

// openBuckets begins the transaction and finds its buckets.
func (f *File) openBuckets() error {
	tx, err := f.db.Begin(false)
	if err != nil {
		return err
	}
	f.tx = tx
	if tx.Size() > f.size {
		return damaged(fmt.Errorf("truncated to %d of %d bytes", f.size, tx.Size()))
	}
	f.pageSize = f.db.Info().PageSize

	root := tx.Cursor().Bucket()
	if errors.Join(f.checkPath(root, metaBucket), f.checkPath(root, nodeBucket), f.checkPath(root, pageBucket)) != nil {
		return errDamagedOrNotDataset
	}
	f.metaValues = root.Bucket(metaBucket)
	f.nodes = root.Bucket(nodeBucket)
	f.pages = root.Bucket(pageBucket)
	if f.metaValues == nil || f.nodes == nil {
		return errDamagedOrNotDataset
	}
	return nil
}

// Meta describes the dataset. The caller must not change it. It stays valid after Close.
func (f *File) Meta() *Meta { return f.meta }

// Size returns the size of the file in bytes.
func (f *File) Size() int64 { return f.size }

// Close waits for reads in progress, then releases the file. Later reads fail with fs.ErrClosed, and closing again
// does nothing.
func (f *File) Close() error {
	f.closeMu.Lock()
	defer f.closeMu.Unlock()
	var err error
	if f.tx != nil {
		err = f.tx.Rollback()
	}
	if f.db != nil {
		err = errors.Join(err, f.db.Close())
	} else if f.file != nil {
		_ = f.file.Close() // bbolt has done so if it failed, but not if it panicked.
	}
	f.tx = nil
	f.db = nil
	f.file = nil
	return err
}

// view runs read, and keeps the file from being closed meanwhile. It reports any error or panic of read's as damage.
func (f *File) view(read func() error) error {
	f.closeMu.RLock()
	defer f.closeMu.RUnlock()
	if f.tx == nil {
		return fmt.Errorf("%s: %w", f.path, fs.ErrClosed)
	}
	err := guard(func() error {
		if err := read(); err != nil {
			return damaged(err)
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

// guard runs read, and turns what bbolt does on a damaged or shrunken file into an error: a panic, or a fault in its
// memory map, which would otherwise end the program.
func guard(read func() error) (err error) {
	previous := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(previous)
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	return read()
}

// damaged wraps cause in ErrDamaged, and tells the user what to do.
func damaged(cause error) error {
	return fmt.Errorf("%w (%w); build or copy it again", ErrDamaged, cause)
}
