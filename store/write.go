package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"os"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/cell"
)

const (
	// leafCap is the most cells that a tile holds before it gets children.
	// A larger one makes the file smaller and the tiles just above it slower.
	leafCap = 1 << 15
	// commitSize bounds the bytes that wait in memory for a commit.
	commitSize = 8 << 20
)

// Write makes a dataset of the finest cells, which come in batches, ordered by
// position and then set, with no two alike in both. It keeps no batch. The file
// appears whole or not at all: on an error, whatever was at path still is.
func Write(path string, schema Schema, cells iter.Seq2[[]Cell, error]) (*Meta, error) {
	return write(path, schema, cells, leafCap)
}

func write(path string, schema Schema, cells iter.Seq2[[]Cell, error], leafCap int) (meta *Meta, err error) {
	if err := schema.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	next, stop := iter.Pull2(cells)
	defer stop()
	err = atomicfile.Write(path, func(temp string) error {
		// Nothing reads the file before it is synced and renamed.
		db, err := bolt.Open(temp, 0, &bolt.Options{NoSync: true, NoGrowSync: true, Timeout: lockTimeout, PageSize: 4096})
		if err != nil {
			return err
		}
		p := &pyramid{out: &sink{db: db}, next: next, census: newCensus(schema), maxZoom: schema.Grid.MaxZoom, leafCap: leafCap}
		p.out.syncing.SetLimit(1)
		meta, err = p.write()
		if err := errors.Join(err, p.out.syncing.Wait(), db.Close()); err != nil {
			return err
		}
		return os.Truncate(temp, p.out.size) // bbolt grows a file ahead of its needs
	})
	return meta, err
}

// A pyramid builds the quadtree depth first from a stream of cells. It holds
// one leaf's worth of the stream, and one histogram for each zoom above it.
type pyramid struct {
	out              *sink
	census           *census
	maxZoom, leafCap int
	summer           cell.Summer
	counting         errgroup.Group // the census of the latest batch

	next   func() ([]Cell, error, bool)
	buffer []Cell
	ahead  []Cell // the part of buffer that no leaf has taken
	// levels[z] gathers the node being built at zoom z from its children.
	levels [MaxZoom + 1]struct{ cells, totals []Cell }
}

func (p *pyramid) write() (*Meta, error) {
	root, found, err := p.build(tile{})
	switch err = cmp.Or(p.counting.Wait(), err); {
	case err != nil:
		return nil, err
	case !found:
		return nil, errors.New("a dataset needs at least one cell")
	}
	meta, err := p.census.meta()
	if err != nil {
		return nil, err
	}
	return meta, p.out.finish(record{meta, root})
}

// build writes the node at t and all below it, if the stream has cells there.
func (p *pyramid) build(t tile) (sum uint32, found bool, err error) {
	n, err := p.lookAhead(t)
	if n == 0 || err != nil {
		return 0, false, err
	}
	var below children
	level := &p.levels[t.zoom]
	level.cells, level.totals = level.cells[:0], level.totals[:0]
	cells, zoom := p.ahead[:n], p.maxZoom
	if n <= p.leafCap || t.zoom == p.maxZoom {
		p.ahead = p.ahead[n:]
		level.totals = p.summer.Total(level.totals, cells)
	} else {
		for q := range below.sums {
			if below.sums[q], found, err = p.build(t.child(q)); err != nil {
				return 0, false, err
			} else if found {
				below.present |= 1 << q
			}
		}
		cells, zoom = level.cells, t.zoom
		level.totals = p.summer.Total(level.totals[:0], level.totals)
	}
	if t.zoom > 0 {
		parent := &p.levels[t.zoom-1]
		parent.cells = p.summer.Sum(parent.cells, cells, zoom-(t.zoom-1))
		parent.totals = append(parent.totals, level.totals...)
	}
	sum, err = p.out.put(t, below, level.totals, cells)
	return sum, true, err
}

// lookAhead returns how many of the coming cells lie in t. It stops counting
// once there are too many for a leaf.
func (p *pyramid) lookAhead(t tile) (int, error) {
	_, last := t.pixels(p.maxZoom)
	for {
		n := cell.Search(p.ahead, last+1)
		if n < len(p.ahead) || n > p.leafCap && t.zoom < p.maxZoom {
			return n, nil
		}
		if err := p.counting.Wait(); err != nil {
			return 0, err
		}
		batch, err, more := p.next()
		if err != nil || !more {
			return n, err
		}
		p.counting.Go(func() error { return p.census.add(batch) })
		p.buffer = append(append(p.buffer[:0], p.ahead...), batch...)
		p.ahead = p.buffer
	}
}

// A record is the stored form of a dataset's description.
type record struct {
	*Meta
	Root uint32 `json:"root"` // the checksum of the node at zoom 0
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

func (s *sink) put(t tile, below children, totals, cells []Cell) (sum uint32, err error) {
	start := len(s.values)
	s.values, sum = appendNode(s.values, t, below, totals, cells)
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

func (s *sink) finish(r record) error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	err = s.db.Update(func(tx *bolt.Tx) error {
		meta, err := tx.CreateBucketIfNotExists(metaBucket)
		if err != nil {
			return err
		}
		return errors.Join(s.putPending(tx), meta.Put(metaKey, le.AppendUint32(text, checksum(metaKey, text))))
	})
	if err != nil {
		return err
	}
	return s.db.View(func(tx *bolt.Tx) error {
		s.size = tx.Size()
		return nil
	})
}
