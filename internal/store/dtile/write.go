package dtile

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"os"
	"runtime"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/atomicfile"
)

const (
	// leafCap is the most cells that a tile holds before it gets children.
	// A larger one makes the file smaller and the tiles just above it slower.
	leafCap = 1 << 15
	// commitSize bounds the bytes that wait in memory for a commit.
	commitSize = 4 << 20
)

// Contents are what a dataset is made from.
type Contents struct {
	Schema
	// Cells yields the finest cells in batches, ordered by position and then
	// set, with no two alike in both. No batch is kept.
	Cells iter.Seq2[[]Cell, error]
	// Sample is needed if the schema has measures.
	Sample *Sample
}

// Write makes a dataset. The file appears whole or not at all: on an error,
// whatever was at path still is.
func Write(path string, contents Contents) (*Meta, error) { return write(path, contents, leafCap) }

func write(path string, contents Contents, leafCap int) (meta *Meta, err error) {
	schema := contents.Schema
	if (contents.Sample == nil) != (len(schema.Measures) == 0) {
		return nil, fmt.Errorf("%s: measures and a sample go together", path)
	}
	if err := schema.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	next, stop := iter.Pull2(contents.Cells)
	defer stop()
	err = atomicfile.Write(path, func(temp string) error {
		// Nothing reads the file before it is synced and renamed.
		db, err := bolt.Open(temp, 0, &bolt.Options{NoSync: true, NoGrowSync: true, Timeout: lockTimeout, PageSize: 4096, InitialMmapSize: firstMapSize()})
		if err != nil {
			return err
		}
		db.AllocSize = 1 << 20 // By default a large map makes even a small file 16 MiB long meanwhile.
		p := &pyramid{out: &sink{db: db, values: make([]byte, 0, commitSize*5/4)}, next: next, census: newCensus(schema), maxZoom: schema.Grid.MaxZoom, leafCap: leafCap}
		p.out.syncing.SetLimit(1)
		var root uint32
		if meta, root, err = p.write(); err == nil {
			err = p.out.finish(record{Meta: meta, Root: root}, contents.Sample)
		}
		if err := errors.Join(err, p.out.syncing.Wait(), db.Close()); err != nil {
			return err
		}
		return os.Truncate(temp, p.out.size) // bbolt grows a file ahead of its needs
	})
	return meta, err
}

// firstMapSize spares bbolt mapping the file again as it grows, for which it
// copies all that it has yet to write. On Windows the file would be made that long.
func firstMapSize() int {
	if runtime.GOOS == "windows" {
		return 0
	}
	return 256 << 20
}

// A record is the stored form of a dataset's description.
type record struct {
	*Meta
	Root   uint32 `json:"root"`            // the checksum of the node at zoom 0
	Sample uint32 `json:"sample,omitzero"` // and of the sample
}

// A sink gathers encoded nodes and commits them in bulk.
type sink struct {
	db *bolt.DB
	// syncing sends commits to the disk meanwhile, so that little is left for the last sync.
	syncing errgroup.Group
	values  []byte
	pending []pendingNode
	size    int64 // of the finished file
}

type pendingNode struct {
	tile
	start, end int // in values
}

func (s *sink) put(t tile, below children, totals []Cell, cells *packer) (sum uint32, err error) {
	start := len(s.values)
	s.values, sum = cells.appendNode(s.values, t, below, totals)
	s.pending = append(s.pending, pendingNode{t, start, len(s.values)})
	if len(s.values) >= commitSize {
		err = s.db.Update(s.putPending)
		s.syncing.TryGo(s.db.Sync)
	}
	return sum, err
}

func (s *sink) putPending(tx *bolt.Tx) error {
	nodes, err := tx.CreateBucketIfNotExists(nodeBucket)
	if err != nil {
		return err
	}
	nodes.FillPercent = 1
	for _, n := range s.pending {
		if err := nodes.Put(n.key(), s.values[n.start:n.end]); err != nil {
			return err
		}
	}
	s.values, s.pending = s.values[:0], s.pending[:0]
	return nil
}

func (s *sink) finish(r record, sample *Sample) error {
	var rows []byte
	if sample != nil {
		rows = sample.encode()
		r.Sample = checksum(sampleKey, rows)
	}
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	err = s.db.Update(func(tx *bolt.Tx) error {
		meta, err := tx.CreateBucketIfNotExists(metaBucket)
		if err != nil {
			return err
		}
		if rows != nil {
			err = meta.Put(sampleKey, rows)
		}
		return errors.Join(err, s.putPending(tx), meta.Put(metaKey, le.AppendUint32(text, checksum(metaKey, text))))
	})
	if err != nil {
		return err
	}
	return s.db.View(func(tx *bolt.Tx) error {
		s.size = tx.Size()
		return nil
	})
}
