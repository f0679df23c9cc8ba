package dtile

import (
	"bytes"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// node returns the node of a tile, checked against the checksum that its parent holds.
func (f *File) node(t tile, sum uint32) (node, error) {
	if value, ok := f.found.Load(t); ok {
		return parseNode(t, value.([]byte), sum)
	}
	value, err := f.get(f.nodes, t.key())
	if err != nil {
		return node{}, err
	}
	n, err := parseNode(t, value, sum)
	if err == nil {
		f.found.Store(t, value)
	}
	return n, err
}

// described returns a copy of a value in the bucket meta, so that it cannot change once checked.
func (f *File) described(key []byte) ([]byte, error) {
	value, err := f.get(f.description, key)
	return slices.Clone(value), err
}

// get returns the value of a key, or nil.
func (f *File) get(bucket *bolt.Bucket, key []byte) ([]byte, error) {
	f.searching.Lock()
	defer f.searching.Unlock()
	if err := f.checkPath(bucket, key); err != nil {
		return nil, err
	}
	return bucket.Get(key), nil
}

// The layout of a branch page of bbolt.
const (
	pageHeaderSize, elementSize = 16, 16
	branchFlag                  = 1
	// deepestPath is more pages than lie between the root and a leaf in any whole file.
	deepestPath = 16
)

// checkPath follows the pages that bbolt would in search of a key. bbolt
// recurses, so a page that led back to itself would overflow the stack, which
// no program recovers from. The file may be overwritten while it is open, so
// one check at the start would not do.
func (f *File) checkPath(bucket *bolt.Bucket, key []byte) error {
	id := uint64(bucket.RootPage())
	if id == 0 { // The bucket is small, and has no page of its own.
		return nil
	}
	page := make([]byte, f.pageSize)
	for range deepestPath {
		if _, err := f.file.ReadAt(page, int64(id)*int64(len(page))); err != nil {
			return errors.New("a page lies beyond its end")
		}
		if le.Uint16(page[8:]) != branchFlag {
			return nil
		}
		// An element that points out of the page panics, and guard reports that.
		keys := make([][]byte, le.Uint16(page[10:]))
		for i := range keys {
			element := page[pageHeaderSize+i*elementSize:]
			keys[i] = element[le.Uint32(element):][:le.Uint32(element[4:])]
		}
		if !slices.IsSortedFunc(keys, bytes.Compare) {
			return errors.New("the keys of a page are out of order")
		}
		i, exact := slices.BinarySearchFunc(keys, key, bytes.Compare)
		if !exact {
			i = max(i-1, 0)
		}
		id = le.Uint64(page[pageHeaderSize+i*elementSize+8:])
	}
	return errors.New("its pages form a loop")
}
