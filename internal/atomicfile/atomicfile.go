// Package atomicfile is the one way to write an output. A writer takes its turn with Claim, before it reads or
// computes anything, and then replaces the file, whole or not at all, with Write or Stream.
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
	"strings"
)

// streamBufferSize is the bytes that Stream gathers for one write.
const streamBufferSize = 64 << 10

// newFileMode is the usual permissions of a new file, before the umask.
const newFileMode = 0o666

// Write creates an empty file beside path, and has fill write to it by name. If that succeeds, the file is synced and
// renamed to path; if not, it is removed, and whatever was at path still is. The new file has the mode and the owner
// of the old. If path is a symbolic link, it stays, and its target is replaced.
func Write(path string, fill func(temp string) error) error {
	target, err := Resolve(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	temp, err := createTemp(target)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer os.Remove(temp.Name()) //nolint:errcheck // Gone already, unless there is a better error to report.

	if err := fillAndRename(temp, target, fill); err != nil {
		// The temporary name would mean nothing to the user.
		pathErr, ok := errors.AsType[*fs.PathError](err)
		if ok && pathErr.Path == temp.Name() {
			err = pathErr.Err
		}
		return fmt.Errorf("writing %s: %w", path, err)
	}
	syncDir(filepath.Dir(target))
	return nil
}

// fillAndRename closes temp whatever happens.
func fillAndRename(temp *os.File, path string, fill func(temp string) error) error {
	if err := fill(temp.Name()); err != nil {
		return errors.Join(err, temp.Close())
	}
	Inherit(temp.Name(), path)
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

// Resolve returns the file or folder that a path leads to through any symbolic links. It need not exist yet.
func Resolve(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		// The folder is resolved before it is cleaned, since ".." after a link is not the link's own parent.
		dir, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		linked, err := os.Readlink(path)
		if err != nil { // It is no link.
			return filepath.Abs(path)
		}
		path = linked
		if !filepath.IsAbs(linked) {
			path = dir + string(filepath.Separator) + linked
		}
	}
	return "", errors.New("its links go round in a circle")
}

// Inherit gives a new file or folder the owner and the mode of an old one, if there is one.
// It does what it can, since some file systems have neither.
func Inherit(fresh, old string) {
	if info, err := os.Stat(old); err == nil {
		copyOwner(fresh, info)
		_ = os.Chmod(fresh, info.Mode())
	}
}

// createTemp creates a hidden file in path's folder, since a rename is atomic only within one file system.
// No one can read it who cannot read the file that it is to replace.
func createTemp(path string) (*os.File, error) {
	const ownerReadsAndWrites = 0o600
	mode := fs.FileMode(newFileMode)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return nil, errors.New("it is a folder or a device, not a file")
		}
		mode = ownerReadsAndWrites
	}
	name := fmt.Sprintf(".%s.%.8s.tmp", filepath.Base(path), rand.Text())
	return os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
}
