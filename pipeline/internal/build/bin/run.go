package bin

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// A run is sorted cells as packed blocks, each after its length, in memory or in a file.
type run struct {
	fractional bool
	data       []byte
	file       *os.File
	level      int // how many times its cells have been merged from files
}

func appendBlocks(dst []byte, cells []cell.Cell) []byte {
	for block := range slices.Chunk(cells, cell.BlockSize) {
		start := len(dst)
		dst = cell.AppendBlock(append(dst, 0, 0), block)
		binary.LittleEndian.PutUint16(dst[start:], uint16(len(dst)-start-2))
	}
	return dst
}

// spill writes a stream of cells to a new temporary file.
func spill(dir string, cells iter.Seq2[[]cell.Cell, error], fractional bool) (*run, error) {
	failed := func(err error) error {
		if cause, ok := errors.AsType[*os.PathError](err); ok {
			return fmt.Errorf("spilling to %s: %w; give --tmp-dir more room, or raise --memory", dir, cause.Err)
		}
		return err
	}
	file, err := os.CreateTemp(dir, ".densitile-run-*")
	if err != nil {
		return nil, failed(err)
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	_ = os.Remove(file.Name())
	r := &run{fractional: fractional, file: file}
	var packed []byte
	for batch, err := range cells {
		if packed = appendBlocks(packed[:0], batch); err == nil {
			_, err = file.Write(packed)
		}
		if err != nil {
			r.close()
			return nil, failed(err)
		}
	}
	return r, nil
}

func (r *run) close() {
	if r.file != nil {
		_, _ = r.file.Close(), os.Remove(r.file.Name()) // Its contents are no longer wanted.
	}
	*r = run{}
}

// stream reads the run from its start, in millionths if fractional.
func (r *run) stream(fractional bool) Stream {
	var in io.Reader = bytes.NewReader(r.data)
	if r.file != nil {
		in = bufio.NewReaderSize(io.NewSectionReader(r.file, 0, math.MaxInt64), 128<<10)
	}
	block := make([]byte, 0, 1<<13)
	s := Stream{Unit: 1, Read: func(dst []cell.Cell) ([]cell.Cell, error) {
		if _, err := io.ReadFull(in, block[:2]); err != nil {
			return dst, err
		}
		block := block[:min(int(binary.LittleEndian.Uint16(block[:2])), cap(block))]
		if _, err := io.ReadFull(in, block); err != nil {
			return dst, err
		}
		return cell.ReadBlock(dst, block)
	}}
	if fractional && !r.fractional {
		s.Unit = perWhole
	}
	return s
}
