package flatbuf

import (
	"slices"
	"testing"
)

// sample has the number -7 in slot 0, nothing in slot 1, and "oak" in slot 2.
var sample = []byte{
	16, 0, 0, 0, // the reference to the table
	10, 0, 12, 0, 4, 0, 0, 0, 8, 0, 0, 0, // its vtable, and padding
	12, 0, 0, 0, 0xf9, 0xff, 0xff, 0xff, 4, 0, 0, 0, // the table
	3, 0, 0, 0, 'o', 'a', 'k',
}

func TestAnAbsentFieldIsItsDefault(t *testing.T) {
	root := Root(sample)
	numbers := []int64{root.Int32(0, 5), root.Int32(1, 5), root.Int32(9, 5), root.Table(1).Uint16(0, 16)}
	if !slices.Equal(numbers, []int64{-7, 5, 5, 16}) || string(root.Bytes(2)) != "oak" || root.Damaged() {
		t.Errorf("got %v and %q", numbers, root.Bytes(2))
	}
}

func TestAReadOutsideTheBufferIsRemembered(t *testing.T) {
	for size := range sample {
		if root := Root(sample[:size]); len(root.Bytes(2)) > 0 || !root.Damaged() {
			t.Errorf("%d bytes pass for the whole", size)
		}
	}
}
