package dtile

import (
	"errors"
	"runtime"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sync/errgroup"
)

// Sizes in bytes.
const (
	// writtenPageSize is fixed, so that a file does not depend on the system that made it.
	writtenPageSize = 4096
	// commitSize is how much of the nodes' values waits in memory before it is committed.
	commitSize = 4 << 20
	// growthStep is how far bbolt grows the file at a time. By default a large map makes even a small file 16 MiB
	// long until it is truncated.
	growthStep = 1 << 20
)

// A sink is a bbolt file being written. It gathers nodes, and commits them in bulk.
type sink struct {
	db *bolt.DB
	// syncing sends commits to the disk in the background, one sync at a time, so that little is left for the last.
	syncing errgroup.Group

	pending []pendingNode
	values  []byte // of the pending nodes, end to end
	size    int64  // of the file's contents, set by finish
}

// A pendingNode is a node that waits for a commit.
type pendingNode struct {
	tile       tile
	start, end int // in sink.values
}

// openSink opens an empty file. Commits do not wait for the disk: the caller must sync the file before anything
// reads it.
func openSink(path string) (*sink, error) {
	db, err := bolt.Open(path, 0, &bolt.Options{
		NoSync:          true,
		NoGrowSync:      true,
		Timeout:         lockTimeout,
		PageSize:        writtenPageSize,
		InitialMmapSize: initialMapSize(),
	})
	if err != nil {
		return nil, err
	}
	db.AllocSize = growthStep
	// The values have room for the node that takes them past commitSize.
	s := &sink{db: db, values: make([]byte, 0, commitSize*5/4)}
	s.syncing.SetLimit(1)
	return s, nil
}

// initialMapSize is large, to spare bbolt mapping the file again as it grows, for which it copies all that it has yet
// to write. On Windows the file itself would be made that long.
func initialMapSize() int {
	if runtime.GOOS == "windows" {
		return 0
	}
	return 256 << 20
}

// putNode adds the node whose cells a packer holds, empties the packer, and returns the node's checksum.
func (s *sink) putNode(t tile, below children, totals []Cell, cells *packer) (uint32, error) {
	start := len(s.values)
	values, checksum := cells.appendNode(s.values, t, below, totals)
	s.values = values
	s.pending = append(s.pending, pendingNode{tile: t, start: start, end: len(values)})
	if len(values) < commitSize {
		return checksum, nil
	}
	return checksum, s.commit(s.putPending)
}

// commit runs a transaction, and starts to send it to the disk. It is safe for concurrent use.
func (s *sink) commit(put func(*bolt.Tx) error) error {
	if err := s.db.Update(put); err != nil {
		return err
	}
	s.syncing.TryGo(s.db.Sync)
	return nil
}

// appendOnlyBucket returns a bucket whose keys come in order, so that its pages need no room for later ones.
func appendOnlyBucket(tx *bolt.Tx, name []byte) (*bolt.Bucket, error) {
	bucket, err := tx.CreateBucketIfNotExists(name)
	if err != nil {
		return nil, err
	}
	bucket.FillPercent = 1
	return bucket, nil
}

// putPending moves the pending nodes into a transaction. bbolt does not copy their values, so the transaction must
// end before another node is added.
func (s *sink) putPending(tx *bolt.Tx) error {
	nodes, err := appendOnlyBucket(tx, nodeBucket)
	if err != nil {
		return err
	}
	for _, n := range s.pending {
		if err := nodes.Put(n.tile.key(), s.values[n.start:n.end]); err != nil {
			return err
		}
	}
	s.pending = s.pending[:0]
	s.values = s.values[:0]
	return nil
}

// finish commits the last nodes, the description, and the sample unless it is nil.
func (s *sink) finish(d description, sample *Sample) error {
	var sampleValue []byte
	if sample != nil {
		sampleValue = sample.encode(d.Time != nil)
		d.SampleChecksum = checksum(sampleKey, sampleValue)
	}
	descriptionValue, err := d.encode()
	if err != nil {
		return err
	}

	err = s.db.Update(func(tx *bolt.Tx) error {
		meta, err := tx.CreateBucketIfNotExists(metaBucket)
		if err != nil {
			return err
		}
		if sample != nil {
			if err := meta.Put(sampleKey, sampleValue); err != nil {
				return err
			}
		}
		if err := s.putPending(tx); err != nil {
			return err
		}
		return meta.Put(descriptionKey, descriptionValue)
	})
	if err != nil {
		return err
	}
	return s.db.View(func(tx *bolt.Tx) error {
		s.size = tx.Size()
		return nil
	})
}

// close waits for any sync in the background, and closes the file.
func (s *sink) close() error {
	syncErr := s.syncing.Wait()
	return errors.Join(syncErr, s.db.Close())
}
