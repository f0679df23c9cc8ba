package arrow

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
)

const (
	// maxBatchRows is the most that Arrow asks every reader to take.
	maxBatchRows = math.MaxInt32
	// maxWindow bounds the memory of a zstd decoder. It is what the highest level of compression needs.
	maxWindow = 128 << 20
)

// The slots of a batch, and that of the codec in its compression.
const (
	batchRows        = 0
	batchNodes       = 1
	batchBuffers     = 2
	batchCompression = 3
	batchViewBuffers = 4

	compressionCodec = 0
)

// The codecs.
const (
	lz4Codec = iota
	zstdCodec
)

// pairs are structs of two int64s. A node is a length and a count of nulls, and a buffer is an offset and a size.
type pairs []byte

const pairSize = 16

func (p pairs) len() int { return len(p) / pairSize }

func (p pairs) at(i int) (first, second int64) {
	pair := p[i*pairSize:]
	return int64Type.Int(pair), int64Type.Int(pair[int64Type.Size:])
}

// A batch says where the buffers of some rows lie in the body of their message.
type batch struct {
	rows, rowsBefore int64
	body             *io.SectionReader
	nodes, buffers   pairs
	// viewBuffers[i] counts the further buffers of the first i fields of views.
	viewBuffers []int

	compressed bool
	codec      byte
	// dictionaries are as they stood when the batch was met.
	dictionaries map[int64]dictionary
}

// parseBatch checks a batch against its layout, so that every buffer that a field asks for lies in the body.
func parseBatch(header flatbuf.Table, body *io.SectionReader, l *layout) (*batch, error) {
	compression := header.Table(batchCompression)
	b := &batch{
		rows:       header.Int64(batchRows),
		body:       body,
		nodes:      header.Vector(batchNodes, pairSize),
		buffers:    header.Vector(batchBuffers, pairSize),
		compressed: compression.Exists(),
		codec:      compression.Byte(compressionCodec),
	}
	countsFit := b.countViewBuffers(header.Vector(batchViewBuffers, int64Type.Size), l.total)
	if header.Damaged() || !countsFit || b.rows < 0 || b.codec > zstdCodec {
		return nil, errDamaged
	}
	if b.rows > maxBatchRows {
		return nil, fmt.Errorf("a batch has %d rows, and the limit is %d", b.rows, maxBatchRows)
	}
	for _, f := range l.fields {
		if length, _ := b.nodes.at(f.before.nodes); length != b.rows {
			return nil, errDamaged
		}
	}
	for i := range b.buffers.len() {
		if offset, size := b.buffers.at(i); size != 0 && (offset < 0 || size < 0 || size > body.Size()-offset) {
			return nil, errDamaged
		}
	}
	return b, nil
}

// countViewBuffers fills in viewBuffers, and reports whether the batch then has the nodes and buffers of its layout.
func (b *batch) countViewBuffers(stated []byte, total counts) bool {
	if int64(len(stated)) != int64(total.views)*int64Type.Size {
		return false
	}
	b.viewBuffers = make([]int, total.views+1)
	for i := range total.views {
		count := binary.LittleEndian.Uint64(stated[int64(i)*int64Type.Size:])
		if count > uint64(b.buffers.len()) {
			return false
		}
		b.viewBuffers[i+1] = b.viewBuffers[i] + int(count)
	}
	return b.nodes.len() == total.nodes && b.buffers.len() == total.buffers+b.viewBuffers[total.views]
}

// stream returns the bytes of one of a field's buffers, which are numbered from 0.
func (b *batch) stream(f *field, number int) *columnar.Stream {
	contents := b.buffer(f, number)
	return columnar.NewStream(contents, max(contents.stored.Size(), b.rows))
}

func (b *batch) buffer(f *field, number int) *buffer {
	offset, size := b.buffers.at(f.before.buffers + b.viewBuffers[f.before.views] + number)
	return &buffer{batch: b, stored: io.NewSectionReader(b.body, offset, size)}
}

// A buffer reads and decompresses its part of a body. The body is known to be
// whole, so for a buffer to end before its column does is damage, and not io.EOF.
type buffer struct {
	batch    *batch
	stored   *io.SectionReader
	contents io.Reader // nil until the first read
	size     int64     // of the contents
}

func (b *buffer) Read(p []byte) (int, error) {
	if err := b.open(); err != nil {
		return 0, err
	}
	n, err := b.contents.Read(p)
	if n == 0 && err != nil {
		// The cause is not wrapped, since io.EOF would pass for the end of the table.
		return 0, fmt.Errorf("%w: %s in a buffer", errDamaged, err.Error())
	}
	return n, nil
}

// open finds the contents, unless it has before. A compressed buffer
// starts with their size, or with -1 if they were left as they are.
func (b *buffer) open() (err error) {
	if b.contents != nil {
		return nil
	}
	b.contents = b.stored
	b.size = b.stored.Size()
	if !b.batch.compressed || b.size == 0 {
		return nil
	}
	var size int64
	if binary.Read(b.stored, binary.LittleEndian, &size) != nil || size < -1 {
		return errDamaged
	}
	if size == -1 {
		b.size -= int64Type.Size
		return nil
	}
	b.size = size
	if b.batch.codec == lz4Codec {
		b.contents = lz4.NewReader(b.stored)
		return nil
	}
	// A decoder with no concurrency starts no goroutines, and so need not be closed.
	b.contents, err = zstd.NewReader(b.stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	return err
}

// readAll returns all the contents of an open buffer. Its memory grows only as they arrive.
func (b *buffer) readAll() ([]byte, error) { return io.ReadAll(io.LimitReader(b, b.size)) }
