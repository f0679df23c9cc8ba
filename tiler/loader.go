package tiler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/densitile/densitile/internal/grammar"
	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/styles"
)

const (
	// settle is how long after a change in a folder its files are looked at.
	settle = 30 * time.Millisecond
	// pollEvery catches the changes that give no notice, as on network disks.
	pollEvery = 2 * time.Second
)

// A loader makes catalogs from files, loading only those that have changed.
type loader struct {
	paths     []string
	stylesDir string
	log       *slog.Logger
	failures  atomic.Int64
	stopped   sync.WaitGroup

	latest   *catalog
	datasets map[string]*loaded[*dataset] // by path
	styles   map[string]*loaded[*grammar.Style]
}

// A loaded is the last good value of a file, and the last try at it.
type loaded[T comparable] struct {
	value   T
	stamps  map[string]os.FileInfo // of the files that the try depended on; nil if one was absent
	problem string
}

// current reports whether none of the files has changed.
func (l *loaded[T]) current() bool {
	for path, was := range l.stamps {
		now, _ := os.Stat(path)
		if (now == nil) != (was == nil) || now != nil && (!os.SameFile(now, was) || now.Size() != was.Size() || !now.ModTime().Equal(was.ModTime())) {
			return false
		}
	}
	return l.stamps != nil
}

// stamp notes the state of a file. It is done before reading, so that a change meanwhile is not missed.
func (l *loaded[T]) stamp(path string) { l.stamps[path], _ = os.Stat(path) }

func newLoader(paths []string, stylesDir string, log *slog.Logger) *loader {
	return &loader{paths: paths, stylesDir: stylesDir, log: log}
}

// first is strict: at the start, any problem is an error.
func (l *loader) first() (c *catalog, err error) {
	c = l.load(func(problem error) { err = cmp.Or(err, problem) })
	if len(c.datasets) == 0 {
		err = cmp.Or(err, fmt.Errorf("there is no .dtile file in %s; make one with `densitile build`", words.List(l.paths)))
	}
	if err != nil {
		c.release(l.log)
	}
	l.latest = c
	return c, err
}

// load returns a new catalog, which must be released. It reports each new problem once.
func (l *loader) load(report func(error)) *catalog {
	c := &catalog{datasets: map[string]*dataset{}}
	for _, style := range styles.Builtins() {
		c.styles = append(c.styles, (*grammar.Style)(style))
	}
	var files []string
	for _, path := range l.paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			files = append(files, filesIn(path, ".dtile", report)...)
		} else if err == nil || l.datasets == nil {
			files = append(files, path)
		}
	}
	l.datasets = refresh(l, l.datasets, files, report, func(path string, _ func(string)) (*dataset, error) {
		for _, other := range files[:slices.Index(files, path)] {
			if nameOf(other) == nameOf(path) {
				return nil, fmt.Errorf("%s and %s would both be named %q; rename one", other, path, nameOf(path))
			}
		}
		return openDataset(nameOf(path), path)
	})
	for _, path := range files {
		if d := l.datasets[path].value; d != nil && c.datasets[d.name] == nil {
			c.datasets[d.name] = d
			d.catalogs.Add(1)
		}
	}
	if l.stylesDir != "" {
		l.loadStyles(c, report)
	}
	return c
}

// loadStyles adds a folder of styles, which replace built-in ones of the same name.
func (l *loader) loadStyles(c *catalog, report func(error)) {
	files := filesIn(l.stylesDir, ".json", report)
	l.styles = refresh(l, l.styles, files, report, func(path string, dependsOn func(string)) (*grammar.Style, error) {
		style, err := grammar.Load(path, func(file string) error { dependsOn(file); return nil })
		if errors.Is(err, grammar.ErrNotStyle) { // Boundaries often lie beside the styles that name them.
			return nil, nil
		}
		if err == nil {
			err = c.checkFits(style)
		}
		return style, err
	})
	for _, path := range files {
		style := l.styles[path].value
		if style == nil {
			continue
		}
		if i := c.styleIndex(style.Name()); i >= 0 {
			c.styles[i] = style
		} else {
			c.styles = append(c.styles, style)
		}
	}
}

// refresh loads the files that are new or have changed. One that fails keeps its last good value.
func refresh[T comparable](l *loader, before map[string]*loaded[T], files []string, report func(error), load func(path string, dependsOn func(string)) (T, error)) map[string]*loaded[T] {
	after := map[string]*loaded[T]{}
	for _, path := range files {
		entry := cmp.Or(after[path], before[path], new(loaded[T]))
		if after[path] = entry; entry.current() {
			continue
		}
		entry.stamps = map[string]os.FileInfo{}
		entry.stamp(path)
		value, err := load(path, entry.stamp)
		if err != nil && err.Error() != entry.problem {
			report(err)
		}
		if entry.problem = fmt.Sprint(err); err == nil {
			if entry.value = value; before != nil {
				l.log.Info("loaded", "file", path)
			}
		}
	}
	for path := range before {
		if after[path] == nil {
			l.log.Info("removed", "file", path)
		}
	}
	return after
}

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func filesIn(dir, ending string, report func(error)) (files []string) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		report(err)
	}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ending) {
			files = append(files, filepath.Join(dir, name))
		}
	}
	return files
}

// watch publishes a new catalog whenever the files make a different one, until ctx ends.
func (l *loader) watch(ctx context.Context, publish func(*catalog)) {
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		l.log.Warn("changes to files will be noticed only every 2 seconds", "error", err)
		watcher = new(fsnotify.Watcher)
	}
	follow := func() {
		for _, dir := range l.folders() {
			if err == nil {
				_ = watcher.Add(dir) // Polling covers one that cannot be watched.
			}
		}
	}
	follow()
	l.stopped.Go(func() {
		if err == nil {
			defer watcher.Close()
		}
		for due, soon := time.NewTimer(pollEvery), false; ; {
			select {
			case <-ctx.Done():
				return
			case err := <-watcher.Errors:
				l.log.Debug("a change may have gone unnoticed until the next look", "error", err)
			case <-watcher.Events:
				if !soon {
					soon = true
					due.Reset(settle)
				}
			case <-due.C:
				l.reload(publish)
				follow()
				soon = false
				due.Reset(pollEvery)
			}
		}
	})
}

func (l *loader) reload(publish func(*catalog)) {
	c := l.load(func(err error) {
		l.failures.Add(1)
		l.log.Error("a changed file cannot be loaded; its last good version is still served", "error", err)
	})
	if maps.Equal(c.datasets, l.latest.datasets) && slices.Equal(c.styles, l.latest.styles) {
		c.release(l.log)
		return
	}
	l.latest = c
	publish(c)
}

func (l *loader) folders() []string {
	dirs := []string{l.stylesDir}
	for _, path := range l.paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			path = filepath.Dir(path)
		}
		dirs = append(dirs, path)
	}
	for _, entry := range l.styles {
		for path := range entry.stamps {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(dirs))), func(dir string) bool { return dir == "" })
}
