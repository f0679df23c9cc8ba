// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// streamBufferSize is the bytes that Stream gathers for one write.
const streamBufferSize = 64 << 10

// Write creates an empty file beside path, and has fill write to it by name. If that succeeds, the file is synced and
// renamed to path; if not, it is removed, and whatever was at path still is.
func Write(path string, fill func(temp string) error) error {
	temp, err := createTemp(path)
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name()) //nolint:errcheck // Gone already, unless there is a better error to report.

	if err := fillAndRename(temp, path, fill); err != nil {
		// The temporary name would mean nothing to the user.
		pathErr, ok := errors.AsType[*fs.PathError](err)
		if ok && pathErr.Path == temp.Name() {
			err = pathErr.Err
		}
		return fmt.Errorf("writing %s: %w", path, err)
	}
	syncDir(filepath.Dir(path))
	return nil
}

// fillAndRename closes temp whatever happens.
func fillAndRename(temp *os.File, path string, fill func(temp string) error) error {
	if err := fill(temp.Name()); err != nil {
		return errors.Join(err, temp.Close())
	}
	if err := errors.Join(temp.Sync(), temp.Close()); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

// syncDir makes a rename durable, on the systems where folders can be synced.
func syncDir(path string) {
	dir, err := os.Open(path)
	if err != nil {
		return
	}
	_ = dir.Sync()
	_ = dir.Close()
}

// Stream is Write for a file that is written from start to end. The writer is buffered.
func Stream(path string, fill func(io.Writer) error) error {
	return Write(path, func(temp string) error {
		file, err := os.OpenFile(temp, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		// This serves the early returns. Closing twice is harmless.
		defer file.Close()
		w := bufio.NewWriterSize(file, streamBufferSize)
		if err := fill(w); err != nil {
			return err
		}
		if err := w.Flush(); err != nil {
			return err
		}
		return file.Close()
	})
}

// Check returns the error that Write would meet in creating path, so that it can be reported before long work.
func Check(path string) error {
	temp, err := createTemp(path)
	if err != nil {
		return err
	}
	return errors.Join(temp.Close(), os.Remove(temp.Name()))
}

// createTemp creates a hidden file in path's folder, since a rename is atomic only within one file system. It gets the
// usual permissions of a new file, where os.CreateTemp would make it private.
func createTemp(path string) (*os.File, error) {
	if path == "" || path == "-" {
		return nil, fmt.Errorf("cannot write %q: give the name of a file", path)
	}
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is a folder or a device, not a file", path)
	}
	name := fmt.Sprintf(".%s.%.8s.tmp", filepath.Base(path), rand.Text())
	temp, err := os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return temp, err
}
