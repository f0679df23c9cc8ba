package atomicfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// A Kind is a kind of file that is written.
type Kind struct {
	// Name is such as "a PNG".
	Name string
	// Ending, unless it is "", is one that no other kind has. A file with it is of this kind, however damaged.
	Ending string
	// Matches is given the first bytes of a file.
	Matches func(start []byte) bool
}

// startSize is the most bytes that Kind.Matches is given.
const startSize = 8 << 10

// KindWithPrefix returns the kind of the files that start with some bytes.
func KindWithPrefix(name, prefix string) Kind {
	return Kind{Name: name, Matches: func(start []byte) bool { return bytes.HasPrefix(start, []byte(prefix)) }}
}

// Claim is Lock for a file that is to be written. It fails, before any long work, if the file could not be
// written, or if that would replace anything but an empty file or one of the same kind.
func Claim(ctx context.Context, path string, kind Kind, notify func(message string)) (release func(), err error) {
	if path == "" || path == "-" {
		return nil, fmt.Errorf("cannot write %q: give the name of a file", path)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is a folder or a device, not a file", path)
	}
	release, err = Lock(ctx, path, notify)
	if err != nil {
		return nil, err
	}
	if err := checkKind(path, kind); err != nil {
		release()
		return nil, cannotWrite(path, err)
	}
	return release, nil
}

func checkKind(path string, kind Kind) error {
	target, err := Resolve(path)
	if err != nil || kind.Ending != "" && strings.EqualFold(filepath.Ext(target), kind.Ending) {
		return err
	}
	file, err := os.Open(target)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, startSize))
	if err != nil || len(start) == 0 || kind.Matches(start) {
		return err
	}
	return fmt.Errorf("it is not %s, and would be lost; choose another name, or remove it first", kind.Name)
}

// Lock waits until no other writer has a file or a folder, by any name that links to it. If it must
// wait, it says so to notify, unless that is nil. The caller must call release once it has written.
//
// The lock is the system's, on a hidden file beside the path, so it ends with the process however that ends.
func Lock(ctx context.Context, path string, notify func(message string)) (release func(), err error) {
	const retryEvery = 20 * time.Millisecond
	target, err := Resolve(path)
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	lockPath := filepath.Join(filepath.Dir(target), "."+filepath.Base(target)+".lock")
	for {
		lock := flock.New(lockPath, flock.SetPermissions(newFileMode))
		locked, err := lock.TryLock()
		if err != nil {
			return nil, cannotWrite(path, err)
		}
		if locked && isStillAtPath(lock) {
			return func() { unlock(lock) }, nil
		}
		_ = lock.Close() // It guards nothing.

		if !locked && notify != nil {
			notify("Waiting for another writer of " + path)
			notify = nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(retryEvery):
		}
	}
}

// isStillAtPath reports whether a locked file has not been removed. The writer before may have
// done that after it was opened, and then a lock on it would not keep out the writer after.
func isStillAtPath(lock *flock.Flock) bool {
	held, err := lock.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(lock.Path())
	return err == nil && os.SameFile(held, named)
}

// unlock removes a lock's file while it is still held. A file that stays behind does no harm.
func unlock(lock *flock.Flock) {
	err := os.Remove(lock.Path())
	_ = lock.Close()
	if err != nil && keepsOpenFiles { // Then it also keeps the file if another writer has opened it since.
		_ = os.Remove(lock.Path())
	}
}

// cannotWrite names the user's path, and not the hidden file beside it.
func cannotWrite(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
