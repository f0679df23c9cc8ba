package dtile

import (
	"errors"
	"io"
)

// bbolt searches by recursion, so a damaged page that leads back to itself or
// to an ancestor would overflow the stack, which no program recovers from.
// checkTree reads the few branch pages of a bucket to rule that out.
func checkTree(file io.ReaderAt, root uint64, pageSize int) error {
	const (
		pageHeader, elementSize = 16, 16
		branchFlag              = 1
	)
	errLoop := errors.New("its pages form a loop")
	page, seen := make([]byte, pageSize), map[uint64]bool{root: true}
	for level := []uint64{root}; len(level) > 0 && root != 0; { // 0 is a bucket with no page of its own.
		var below []uint64
		for i, id := range level {
			if _, err := file.ReadAt(page, int64(id)*int64(pageSize)); err != nil {
				return errors.New("a page lies beyond its end")
			}
			// The tree is balanced, so if the first page of a level is a leaf, all are.
			if i == 0 && le.Uint16(page[8:]) != branchFlag {
				break
			}
			for e := 0; e < int(le.Uint16(page[10:])) && pageHeader+(e+1)*elementSize <= pageSize && le.Uint16(page[8:]) == branchFlag; e++ {
				child := le.Uint64(page[pageHeader+e*elementSize+8:])
				if seen[child] {
					return errLoop
				}
				seen[child], below = true, append(below, child)
			}
		}
		level = below
	}
	return nil
}
