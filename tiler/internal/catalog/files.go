package tiler

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// longestPatience is the longest that a file which failed waits to be tried again.
const longestPatience = 10 * time.Minute

// A tracked is the last good value of a file, and the last try at it.
type tracked[T any] struct {
	value  *T
	err    error
	stamps map[string]os.FileInfo // of the files that the try depended on; nil for one that was absent
	// A failure may not be the file's, as when the process has run out of
	// descriptors, so it is tried again, at longer and longer intervals.
	retry    time.Time
	patience time.Duration
}

// stamp notes the state of a file. It is done before reading, so that a change meanwhile is not missed.
func (f *tracked[T]) stamp(path string) { f.stamps[path], _ = os.Stat(path) }

func (f *tracked[T]) changed() bool {
	for path, was := range f.stamps {
		if now, _ := os.Stat(path); !sameState(was, now) {
			return true
		}
	}
	return f.stamps == nil
}

func sameState(a, b os.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}

// A fileSet tracks the files of one kind, by path. It is nil until the first refresh.
type fileSet[T any] map[string]*tracked[T]

// refresh returns the set of the files at paths, having loaded those that are
// new or have changed. One that fails keeps its last good value.
func (set fileSet[T]) refresh(paths []string, log *slog.Logger, load func(path string, f *tracked[T]) (*T, error)) fileSet[T] {
	after := fileSet[T]{}
	for _, path := range paths {
		f := set[path]
		if f == nil {
			f = new(tracked[T])
		}
		after[path] = f
		switch {
		case f.changed():
			f.patience = pollEvery
		case f.err != nil && time.Now().After(f.retry):
			f.patience = min(2*f.patience, longestPatience)
		default:
			continue
		}
		f.stamps = map[string]os.FileInfo{}
		f.stamp(path)
		value, err := load(path, f)
		f.err = err
		if err != nil {
			f.retry = time.Now().Add(f.patience)
			continue
		}
		f.value = value
		if set != nil {
			log.Info("loaded", "file", path)
		}
	}
	for path := range set {
		if after[path] == nil {
			log.Info("removed", "file", path)
		}
	}
	return after
}

// list returns the files in a folder that have an ending. If the folder is
// there and cannot be read, they are those that it had before.
func (set fileSet[T]) list(dir, ending string) (paths []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		elsewhere := func(path string) bool { return filepath.Dir(path) != filepath.Clean(dir) }
		return slices.DeleteFunc(slices.Sorted(maps.Keys(set)), elsewhere), err
	}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ending) {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	return paths, err
}

// checkInside refuses a file that is not in a folder once links are followed.
// Whoever can see a style's tiles can see its boundaries, and their properties.
func checkInside(dir, path string) error {
	realDir, err := realPath(dir)
	if err != nil {
		return err
	}
	target, err := realPath(path)
	if err != nil {
		return err
	}
	if rest, err := filepath.Rel(realDir, target); err != nil || !filepath.IsLocal(rest) {
		return fmt.Errorf("%s is outside the styles folder %s; a served style can use only files that are in it, so copy it there", target, dir)
	}
	return checkRegular(path)
}

func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	// filepath.Abs would undo a leading .. against a working directory that may be a link.
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	return filepath.Join(here, path), err
}

// checkRegular refuses pipes and devices, which could keep the loader waiting for ever.
func checkRegular(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	return err
}
