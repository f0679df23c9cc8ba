package input

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
)

// An input is a file, a member of an archive, or a stream.
type input struct {
	name string
	unit string // what its rows are numbered as: "line", "row" or "record"
	size int64  // -1 for a stream
	path string // if it is a plain file
	open func() (io.ReadCloser, error)

	closers closerList
}

func fileInput(name, path string, size int64) *input {
	return &input{name: name, path: path, size: size, open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// keep copies a stream to a temporary file.
func (in *input) keep(dir string) error {
	if in.size >= 0 {
		return nil
	}
	stream, err := in.open()
	if err != nil {
		return err
	}
	defer stream.Close()
	path, size, err := spool(stream, dir)
	if err == nil {
		in.path, in.size, in.open = path, size, fileInput("", path, size).open
		in.closers = append(in.closers, func() error { return os.Remove(path) })
	}
	return err
}

// spool copies r to a new file in dir, which the caller removes.
func spool(r io.Reader, dir string) (path string, size int64, err error) {
	file, err := os.CreateTemp(dir, "densitile-input-*")
	if err != nil {
		return "", 0, err
	}
	size, err = io.Copy(file, r)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", 0, errors.Join(readError(err), os.Remove(file.Name()))
	}
	return file.Name(), size, nil
}

// addPath adds the inputs at a path; "-" is the stream.
func (r *Reader) addPath(path string) error {
	if path == "-" {
		stream := cmp.Or(r.spec.Stream, io.Reader(os.Stdin))
		return r.addStream(cmp.Or(r.spec.StreamName, "standard input"), io.NopCloser(stream))
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return r.addFolder(path)
	case info.Mode().IsRegular():
		r.files = append(r.files, info)
		return r.addFile(fileInput(path, path, info.Size()))
	}
	pipe, err := os.Open(path)
	if err != nil {
		return err
	}
	return r.addStream(path, pipe)
}

func (r *Reader) addStream(name string, stream io.ReadCloser) error {
	buffered := bufio.NewReader(&stickyReader{r: stream})
	in := &input{name: name, size: -1, open: func() (io.ReadCloser, error) { return io.NopCloser(buffered), nil }, closers: closerList{stream.Close}}
	head, err := buffered.Peek(len(zipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return errors.Join(fmt.Errorf("%s: %w", name, err), in.closers.Close())
	}
	if string(head) != zipMagic {
		r.inputs = append(r.inputs, in)
		return nil
	}
	if err := in.keep(r.spec.TempDir); err != nil {
		return errors.Join(err, in.closers.Close())
	}
	return r.addFile(in)
}
