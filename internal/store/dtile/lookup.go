package dtile

import (
	"bytes"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// node returns the node of a tile, checked against the checksum that its parent holds. It must be called within view.
// Only a tile's first use searches the bucket; later ones take no lock and make no system call.
func (f *File) node(t tile, checksum uint32) (node, error) {
	if value, ok := f.nodeValues.Load(t); ok {
		return parseNode(t, value.([]byte), checksum)
	}
	value, err := f.get(f.nodes, t.key())
	if err != nil {
		return node{}, err
	}
	n, err := parseNode(t, value, checksum)
	if err != nil {
		return node{}, err
	}
	f.nodeValues.Store(t, value)
	return n, nil
}

// metaValue returns a value of the bucket meta. It is a copy, so that it cannot change once it has been checked.
func (f *File) metaValue(key []byte) ([]byte, error) {
	value, err := f.get(f.metaValues, key)
	return slices.Clone(value), err
}

// get returns the value of a key, or nil if there is none. The value points into the file's memory map.
func (f *File) get(bucket *bolt.Bucket, key []byte) ([]byte, error) {
	f.searchMu.Lock()
	defer f.searchMu.Unlock()
	if err := f.checkPath(bucket, key); err != nil {
		return nil, err
	}
	return bucket.Get(key), nil
}

// maxPathLength is more pages than lie between the root and a leaf in any whole file.
const maxPathLength = 16

// checkPath follows the pages that bbolt would in search of a key, and fails if they do not come to an end. bbolt
// recurses, so a page that led back to itself would overflow the stack, which no program recovers from. The file may
// be overwritten while it is open, so one check at the start would not do.
func (f *File) checkPath(bucket *bolt.Bucket, key []byte) error {
	id := uint64(bucket.RootPage())
	if id == 0 {
		return nil // The bucket is small, and has no page of its own.
	}
	page := make(boltPage, f.pageSize)
	for range maxPathLength {
		if _, err := f.file.ReadAt(page, int64(id)*int64(f.pageSize)); err != nil {
			return errors.New("a page lies beyond its end")
		}
		if !page.isBranch() {
			return nil
		}
		keys := page.keys()
		if !slices.IsSortedFunc(keys, bytes.Compare) {
			return errors.New("the keys of a page are out of order")
		}
		// The search goes on under the last key that is not after the one wanted.
		i, exact := slices.BinarySearchFunc(keys, key, bytes.Compare)
		if !exact {
			i = max(i-1, 0)
		}
		id = le.Uint64(page.element(i)[elementChild:])
	}
	return errors.New("its pages form a loop")
}

// A boltPage is a page of bbolt's B+tree. A branch page has a header, and then an element for each child.
type boltPage []byte

// The offsets of the fields of a page's header, and of an element.
const (
	pageFlags        = 8
	pageElementCount = 10
	pageHeaderSize   = 16

	elementKeyOffset = 0 // The key lies so many bytes after the element's start.
	elementKeySize   = 4
	elementChild     = 8
	elementSize      = 16
)

// branchFlag marks a branch page.
const branchFlag = 1

func (p boltPage) isBranch() bool { return le.Uint16(p[pageFlags:]) == branchFlag }

// element returns the page from the start of an element on.
func (p boltPage) element(i int) []byte { return p[pageHeaderSize+i*elementSize:] }

// keys returns the first key under each child of a branch. An element that points out of the page panics, which guard
// reports as damage.
func (p boltPage) keys() [][]byte {
	keys := make([][]byte, le.Uint16(p[pageElementCount:]))
	for i := range keys {
		element := p.element(i)
		offset := le.Uint32(element[elementKeyOffset:])
		size := le.Uint32(element[elementKeySize:])
		keys[i] = element[offset:][:size]
	}
	return keys
}
