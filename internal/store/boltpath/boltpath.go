// Package boltpath keeps a damaged bbolt file from ending the program. bbolt searches by recursion, so a page that led
// back to itself would overflow the stack, which no program recovers from.
package boltpath

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

var le = binary.LittleEndian

// maxPathLength is more pages than lie between the root and a leaf in any whole file.
const maxPathLength = 16

// Check follows the pages that bbolt would in search of a key, from the id of a bucket's root, and fails if they do
// not come to an end. A file may be overwritten while it is open, so each search needs its own check.
//
// An element that points out of its page panics, as it would in bbolt.
func Check(file io.ReaderAt, pageSize int, id uint64, key []byte) error {
	if id == 0 {
		return nil // The bucket is small, and has no page of its own.
	}
	page := make(boltPage, pageSize)
	for range maxPathLength {
		if _, err := file.ReadAt(page, int64(id)*int64(pageSize)); err != nil {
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

// keys returns the first key under each child of a branch.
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
