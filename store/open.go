package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// bbolt would otherwise wait for ever for another program's write lock.
const lockTimeout = 2 * time.Second

// ErrDamaged is in the chain of any error that comes of a file's contents.
var ErrDamaged = errors.New("damaged")

var errNotDataset = errors.New("not a .dtile dataset; make one with `densitile build`")

// A Dataset is an open .dtile file. It is safe for concurrent use.
type Dataset struct {
	path string
	size int64
	meta *Meta
	// The checksums of the root node and of the sample.
	root, sample uint32
	rows         atomic.Pointer[Sample] // once read

	// One transaction serves every read. Beginning one looks at the file's first
	// pages under a lock, which a fault there would leave held for ever.
	db                 *bolt.DB
	tx                 *bolt.Tx
	nodes, description *bolt.Bucket
	searching          sync.Mutex   // held to use a bucket
	open               sync.RWMutex // held to read what a bucket returned
}

// Open opens a dataset for reading. It checks the file's description; nodes
// are checked as they are read, or all at once by Verify.
func Open(path string) (*Dataset, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	d := &Dataset{path: path, size: info.Size()}
	if !info.Mode().IsRegular() || d.size == 0 {
		err = errNotDataset
	} else {
		err = guard(d.load)
	}
	if err != nil {
		_ = d.Close() // The first error is the one that matters.
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return d, nil
}

func (d *Dataset) load() (err error) {
	d.db, err = bolt.Open(d.path, 0, &bolt.Options{ReadOnly: true, Timeout: lockTimeout})
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return errors.New("another program has it locked for writing")
	case errors.Is(err, fs.ErrPermission):
		return fs.ErrPermission
	case err != nil:
		return fmt.Errorf("%w, or %w", ErrDamaged, errNotDataset)
	}
	if d.tx, err = d.db.Begin(false); err != nil {
		return err
	}
	if d.tx.Size() > d.size {
		return damaged(fmt.Errorf("truncated to %d of %d bytes", d.size, d.tx.Size()))
	}
	if d.description, d.nodes = d.tx.Bucket(metaBucket), d.tx.Bucket(nodeBucket); d.description == nil {
		return fmt.Errorf("%w, or %w", ErrDamaged, errNotDataset)
	}
	if err := d.readMeta(); err != nil {
		return err
	}
	file, err := os.Open(d.path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := checkTree(file, uint64(d.nodes.RootPage()), d.db.Info().PageSize); err != nil {
		return damaged(err)
	}
	return nil
}

func (d *Dataset) readMeta() error {
	value := d.get(d.description, metaKey)
	end := len(value) - 4
	if end < 0 || checksum(metaKey, value[:end]) != le.Uint32(value[end:]) {
		return damaged(fmt.Errorf("description: %w", errChecksum))
	}
	r := record{Meta: new(Meta)}
	err := json.Unmarshal(value[:end], &r)
	if r.Format > format {
		return fmt.Errorf("it has format %d, and this Densitile reads up to %d; upgrade Densitile", r.Format, format)
	}
	if err = errors.Join(err, r.validate()); err != nil {
		return damaged(err)
	}
	if zooms := r.Grid.MaxZoom + 1; len(r.Totals) != len(r.Sets) || len(r.Cells) != zooms || len(r.Occupied) != zooms+tileBits {
		return damaged(errors.New("the description is incomplete"))
	}
	d.meta, d.root, d.sample = r.Meta, r.Root, r.Sample
	return nil
}

// Meta describes the dataset. The caller must not change it.
func (d *Dataset) Meta() *Meta { return d.meta }

// Size returns the size of the file in bytes.
func (d *Dataset) Size() int64 { return d.size }

// Close waits for reads in progress, then releases the file.
func (d *Dataset) Close() (err error) {
	d.open.Lock()
	defer d.open.Unlock()
	if d.tx != nil {
		err = d.tx.Rollback()
	}
	if d.db != nil {
		err = errors.Join(err, d.db.Close())
	}
	d.tx, d.db = nil, nil
	return err
}

func (d *Dataset) get(bucket *bolt.Bucket, key []byte) []byte {
	d.searching.Lock()
	defer d.searching.Unlock()
	return bucket.Get(key)
}

func (d *Dataset) node(t tile, sum uint32) (node, error) {
	return parseNode(t, d.get(d.nodes, t.key()), sum)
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
