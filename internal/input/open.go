package input

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/input/table"
)

// Open decompresses the file, finds its format and reads its header. progress,
// which may be nil, is told of the file's bytes as they are read.
func (f *File) Open(progress func(bytes int64)) (table.Table, error) {
	closers := new(table.Closers)
	source, err := f.source(progress, closers)
	if err != nil {
		return nil, errors.Join(table.ReadError(err), closers.Close())
	}
	opened, err := formatOf(source).Open(source)
	if err != nil {
		return nil, errors.Join(table.ReadError(err), closers.Close())
	}
	closers.Add(opened.Close)
	return closingTable{opened, closers}, nil
}

// source opens the file's bytes, and adds what must then be closed to closers.
func (f *File) source(progress func(bytes int64), closers *table.Closers) (*table.Source, error) {
	if progress == nil {
		progress = func(int64) {}
	}
	raw, err := f.read()
	if err != nil {
		return nil, err
	}
	closers.Add(raw.Close)
	stream, compressed, err := decompress(countingReader{raw, progress}, closers)
	if err != nil {
		return nil, err
	}

	source := &table.Source{Options: f.options, Name: f.Name, Stream: stream, Sidecar: f.sidecar}
	if f.path != "" && !compressed {
		source.OnDisk = func() (string, error) { return f.path, nil }
		source.Progress = progress
		return source, nil
	}
	source.OnDisk = func() (string, error) {
		path, _, err := spool(stream, f.options.TempDir)
		if err == nil {
			closers.Add(func() error { return os.Remove(path) })
		}
		return path, err
	}
	source.Progress = func(int64) {} // Copying the stream has counted its bytes already.
	return source, nil
}

// Buffers returns the data buffers that the files are, or nil if they are rows.
// A stream cannot be looked into twice, so only --format can say that it is buffers.
func (f *Files) Buffers() (*buffers.Buffers, error) {
	file := f.List[0]
	stated := formatNamed(f.options.Format) == buffers.Format
	if stated && len(f.List) > 1 {
		return nil, errors.New("data buffers are built on their own; give one input")
	}
	if !stated && (file.isStream() || len(f.List) > 1) {
		return nil, nil
	}
	var closers table.Closers
	defer closers.Close()
	source, err := file.source(nil, &closers)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, table.ReadError(err))
	}
	found, err := buffers.Read(source, stated)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, table.ReadError(err))
	}
	return found, nil
}

// A closingTable also closes what its table reads from.
type closingTable struct {
	table.Table
	closers *table.Closers
}

func (t closingTable) Close() error { return t.closers.Close() }

// A countingReader tells onRead the size of each read.
type countingReader struct {
	r      io.Reader
	onRead func(int64)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.onRead(int64(n))
	return n, err
}
