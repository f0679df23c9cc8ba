package arrow

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/input/columnar"
)

func little(values ...any) (data []byte) {
	for _, value := range values {
		data, _ = binary.Append(data, binary.LittleEndian, value) // The values all have a fixed size.
	}
	return data
}

// batchOf returns a batch of one field, with some nulls and buffers.
func batchOf(nulls int64, buffers ...[]byte) *batch {
	b := &batch{nodes: little(int64(0), nulls), viewBuffers: []int{0, len(buffers) - 2}}
	var body []byte
	for _, buffer := range buffers {
		b.buffers = append(b.buffers, little(int64(len(body)), int64(len(buffer)))...)
		body = append(body, buffer...)
	}
	b.body = io.NewSectionReader(bytes.NewReader(body), 0, int64(len(body)))
	return b
}

// hasTextsThenDamage checks the values of a cursor, and that there are no more.
func hasTextsThenDamage(t *testing.T, c columnar.Cursor, want ...string) {
	t.Helper()
	var got []string
	err := c.Next()
	for ; err == nil; err = c.Next() {
		got = append(got, string(c.Text(false)))
	}
	if !slices.Equal(got, want) || !errors.Is(err, errDamaged) {
		t.Errorf("got %q, then %v; want %q", got, err, want)
	}
}

func TestBytesBeforeTheFirstStringAndUnderANullArePassedOver(t *testing.T) {
	texts := &field{dataType: dataType{kind: textKind, offset: int32Type}}
	b := batchOf(1, []byte{0b1101}, little([]int32{2, 5, 7, 10, 9}), []byte("..oak..elm"))
	hasTextsThenDamage(t, plainColumn(texts)(b), "oak", "", "elm")
}

func TestViewsMayPointToTheirBuffersInAnyOrder(t *testing.T) {
	const (
		first  = "the first buffer"
		second = "the other buffer"
	)
	view := func(buffer int32) []byte { return little(int32(len(first)), []byte("the "), buffer, int32(0)) }
	views := &field{dataType: dataType{kind: textViewKind, buffers: 2}}
	b := batchOf(0, nil, slices.Concat(view(0), view(1), view(0), view(1), view(2)), []byte(first), []byte(second))
	hasTextsThenDamage(t, plainColumn(views)(b), first, second, first, second)
}
