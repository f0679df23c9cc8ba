package catalog

import (
	"errors"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// longestBackoff is the longest that a file which failed waits to be tried again.
const longestBackoff = 10 * time.Minute

// A tracked is the last good value of a file, and the outcome of the last try at loading it.
type tracked[T any] struct {
	value *T
	err   error
	// states has, by path, each file that the last try depended on, as it was then. An absent file's state is nil.
	// The map itself is nil before the first try, and after forget.
	states map[string]os.FileInfo

	// A failure may not be the file's fault, as when the process has run out of descriptors.
	// So the file is tried again at retryAt, after a backoff that doubles each time.
	retryAt time.Time
	backoff time.Duration
}

// A loadFunc loads the file at path. It must call file.dependOn before it reads any other.
type loadFunc[T any] func(path string, file *tracked[T]) (*T, error)

// dependOn notes the state of a file. That is done before reading it, so that a change meanwhile is not missed.
func (f *tracked[T]) dependOn(path string) {
	f.states[path] = stateOf(path)
}

// changed reports whether the file is new, or anything that it depends on differs from the last try.
func (f *tracked[T]) changed() bool {
	if f.states == nil {
		return true
	}
	for path, was := range f.states {
		if !sameState(was, stateOf(path)) {
			return true
		}
	}
	return false
}

// update loads the file if it has changed or is due another try, and reports whether it has a new value.
func (f *tracked[T]) update(path string, load loadFunc[T]) bool {
	switch {
	case f.changed():
		f.backoff = pollEvery
	case f.err != nil && time.Now().After(f.retryAt):
		f.backoff = min(2*f.backoff, longestBackoff)
	default:
		return false
	}

	f.states = map[string]os.FileInfo{}
	f.dependOn(path)
	value, err := load(path, f)
	f.err = err
	if err != nil {
		f.retryAt = time.Now().Add(f.backoff)
		return false
	}
	f.value = value
	return true
}

// stateOf returns nil for a file that is absent or out of reach.
func stateOf(path string) os.FileInfo {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	return info
}

func sameState(a, b os.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}

// A fileSet tracks the files of one kind, by path. It is nil until the first refresh.
type fileSet[T any] map[string]*tracked[T]

// refresh returns the set of the files at paths, having loaded those that are new or have changed.
// A file that fails keeps its last good value. Every refresh but the first logs what came and went.
func (set fileSet[T]) refresh(paths []string, log *slog.Logger, load loadFunc[T]) fileSet[T] {
	after := fileSet[T]{}
	for _, path := range paths {
		file := set[path]
		if file == nil {
			file = new(tracked[T])
		}
		after[path] = file
		loaded := file.update(path, load)
		if loaded && set != nil {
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

// retryNow has the next refresh try again every file that failed.
func (set fileSet[T]) retryNow() {
	for _, file := range set {
		file.retryAt = time.Time{}
	}
}

// forget has the next refresh take every file as changed.
func (set fileSet[T]) forget() {
	for _, file := range set {
		file.states = nil
	}
}

// list returns the files in a folder that have an ending and are not hidden. If the folder is there and cannot be
// read, it returns the error with the files that the folder had before, so that they are still served.
func (set fileSet[T]) list(dir, ending string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err != nil {
		return set.knownIn(dir), err
	}
	var paths []string
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() || strings.HasPrefix(name, ".") {
			continue
		}
		if strings.EqualFold(filepath.Ext(name), ending) {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	return paths, nil
}

// knownIn returns the set's paths that are in a folder, sorted.
func (set fileSet[T]) knownIn(dir string) []string {
	var paths []string
	for _, path := range slices.Sorted(maps.Keys(set)) {
		if filepath.Dir(path) == filepath.Clean(dir) {
			paths = append(paths, path)
		}
	}
	return paths
}
