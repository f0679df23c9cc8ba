// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write creates an empty file beside path and has fill write to it by name.
// If that succeeds, the file is synced and renamed to path; if not, it is removed.
func Write(path string, fill func(temp string) error) error {
	file, err := create(path)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name()) //nolint:errcheck // Gone already, unless there is a better error to report.
	if err = fill(file.Name()); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == file.Name() {
		err = cause.Err
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync() // Makes the rename durable, where folders can be synced.
		_ = dir.Close()
	}
	return nil
}

// Stream is Write for a file that is written from start to end.
func Stream(path string, fill func(io.Writer) error) error {
	return Write(path, func(temp string) error {
		file, err := os.OpenFile(temp, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		w := bufio.NewWriterSize(file, 64<<10)
		return cmp.Or(fill(w), w.Flush(), file.Close())
	})
}

// Check returns the error that Write would meet in creating path, so that it
// can be reported before long work.
func Check(path string) error {
	file, err := create(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

func create(path string) (*os.File, error) {
	if path == "" || path == "-" {
		return nil, fmt.Errorf("cannot write %q: give the name of a file", path)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is a folder or a device, not a file", path)
	}
	temp := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:8]+".tmp")
	file, err := os.OpenFile(temp, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot write %s: %w", path, cause.Err)
	}
	return file, err
}
