package bin

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/tempfile"
)

const (
	// lengthSize is the size of the length that comes before each block of a run.
	lengthSize = 4
	// maxBlockBytes is more than any packed block takes.
	maxBlockBytes = 128 << 10
	// readBufferSize is the memory that each run on disk takes while it is merged.
	readBufferSize = 128 << 10
)

// A run is sorted cells as packed blocks, each after its length. They are either in data or in file.
type run struct {
	data      []byte
	file      *tempfile.File
	precision Precision
	// level is how many times the cells have been merged from one file to another.
	level int
}

// appendBlocks packs sorted cells in the form of a run.
func appendBlocks(dst []byte, cells cell.Batch) []byte {
	for from := 0; from < cells.Len(); from += cell.BlockSize {
		start := len(dst)
		dst = append(dst, make([]byte, lengthSize)...)
		dst = cell.AppendRows(dst, cells.Slice(from, min(from+cell.BlockSize, cells.Len())))
		binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-lengthSize))
	}
	return dst
}

// writeRun writes sorted cells to a new temporary file in dir. The caller closes the run.
func writeRun(dir string, cells Cells, precision Precision) (*run, error) {
	file, err := tempfile.Create(dir, "run")
	if err != nil {
		return nil, explainSpillError(dir, err)
	}
	r := &run{file: file, precision: precision}
	if err := writeBlocks(file, cells); err != nil {
		r.close()
		return nil, explainSpillError(dir, err)
	}
	return r, nil
}

func writeBlocks(w io.Writer, cells Cells) error {
	var packed []byte
	for batch, err := range cells {
		if err != nil {
			return err
		}
		packed = appendBlocks(packed[:0], batch)
		if _, err := w.Write(packed); err != nil {
			return err
		}
	}
	return nil
}

// explainSpillError names the folder in place of a temporary file, which the user has never seen.
func explainSpillError(dir string, err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return fmt.Errorf("spilling to %s: %w; give --tmp-dir more room, or raise --memory", dir, failure.Err)
	}
	return err
}

// close frees the run's memory or its file. It may be called again.
func (r *run) close() {
	r.file.Discard()
	*r = run{}
}

// stream reads the run from its start. Its rows have some shape, and only some of their measures are wanted.
func (r *run) stream(stored cell.Shape, measures []int) Stream {
	reader := &blockReader{in: bytes.NewReader(r.data), rows: cell.RowReader{Stored: stored, Measures: measures}}
	if r.file != nil {
		reader.in = bufio.NewReaderSize(io.NewSectionReader(r.file, 0, math.MaxInt64), readBufferSize)
	}
	return Stream{Read: reader.read, Precision: r.precision.Select(measures)}
}

// A blockReader unpacks a run a block at a time.
type blockReader struct {
	in     io.Reader
	rows   cell.RowReader
	length [lengthSize]byte
	block  []byte
}

// read appends the cells of the next block to dst, or returns io.EOF.
func (r *blockReader) read(dst *cell.Batch) error {
	if _, err := io.ReadFull(r.in, r.length[:]); err != nil {
		return err
	}
	length := min(int(binary.LittleEndian.Uint32(r.length[:])), maxBlockBytes)
	r.block = slices.Grow(r.block[:0], length)[:length]
	if _, err := io.ReadFull(r.in, r.block); err != nil {
		return err
	}
	return r.rows.Read(dst, r.block)
}
