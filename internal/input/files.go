package input

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/densitile/densitile/internal/input/table"
)

// A File is a plain file, a member of an archive, or a stream. A stream can be opened only once.
type File struct {
	// Name is what messages call it.
	Name string

	options *table.Options
	size    int64  // -1 for a stream
	path    string // "" unless it is a plain file
	read    func() (io.ReadCloser, error)
	// beside opens the sidecars of a member of an archive.
	beside func(ending string) (io.ReadCloser, error)
}

func (f *File) isStream() bool { return f.size < 0 }

// setPath makes f read a plain file.
func (f *File) setPath(path string, size int64) {
	f.path = path
	f.size = size
	f.read = func() (io.ReadCloser, error) { return os.Open(path) }
}

func (f *Files) newFile(name string) *File { return &File{Name: name, options: &f.options.Options} }

// addPath adds the files at a path.
func (f *Files) addPath(path string) error {
	if path == "-" {
		name := cmp.Or(f.options.StreamName, "standard input")
		return f.addStream(name, cmp.Or(f.options.Stream, io.Reader(os.Stdin)))
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		return f.addFolder(path)
	}
	if info.Mode().IsRegular() {
		f.onDisk = append(f.onDisk, info)
		file := f.newFile(path)
		file.setPath(path, info.Size())
		return f.addPlainFile(file)
	}
	pipe, err := os.Open(path)
	if err != nil {
		return err
	}
	f.closers.Add(pipe.Close)
	return f.addStream(path, pipe)
}

func (f *Files) addStream(name string, stream io.Reader) error {
	buffered := bufio.NewReader(&stickyReader{r: stream})
	file := f.newFile(name)
	file.size = -1
	file.read = func() (io.ReadCloser, error) { return io.NopCloser(buffered), nil }

	start, err := buffered.Peek(len(zipSignature))
	if err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: %w", name, err)
	}
	if string(start) != zipSignature {
		f.List = append(f.List, file)
		return nil
	}
	// A zip archive lists its members at its end.
	if err := f.keep(file); err != nil {
		return err
	}
	return f.addPlainFile(file)
}

// keep turns a stream into a temporary plain file. It leaves any other file as it is.
func (f *Files) keep(file *File) error {
	if !file.isStream() {
		return nil
	}
	stream, err := file.read()
	if err != nil {
		return err
	}
	defer stream.Close()
	path, size, err := spool(stream, f.options.TempDir)
	if err != nil {
		return err
	}
	f.closers.Add(func() error { return os.Remove(path) })
	file.setPath(path, size)
	return nil
}

// spool copies r to a new file in dir, which the caller removes.
func spool(r io.Reader, dir string) (path string, size int64, err error) {
	file, err := os.CreateTemp(dir, "densitile-input-*")
	if err != nil {
		return "", 0, err
	}
	size, err = io.Copy(file, r)
	if err := errors.Join(err, file.Close()); err != nil {
		return "", 0, errors.Join(table.ReadError(err), os.Remove(file.Name()))
	}
	return file.Name(), size, nil
}
