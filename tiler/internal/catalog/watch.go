package catalog

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// settleTime is how long after a change in a folder its files are loaded, so that a burst costs one load.
	settleTime = 30 * time.Millisecond
	// pollEvery catches the changes that give no notice, as on network disks.
	pollEvery = 2 * time.Second
)

// Watch calls publish with a new catalog whenever the files make a different one, until ctx ends. It may be called
// once First has succeeded. Each catalog must be released, but not before the next has been published.
func (l *Loader) Watch(ctx context.Context, publish func(*Catalog)) {
	// Without a watcher these stay nil, and never deliver.
	var events <-chan fsnotify.Event
	var failures <-chan error
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		l.log.Warn("changes to files will be noticed only by polling", "every", pollEvery, "error", err)
	} else {
		defer watcher.Close()
		events = watcher.Events
		failures = watcher.Errors
	}

	due := time.NewTimer(0) // The first load is for what changed before there was a watcher.
	dueSoon := true
	for {
		select {
		case <-ctx.Done():
			return
		case err := <-failures:
			l.log.Debug("a change may have gone unnoticed until the next look", "error", err)
		case <-l.reloads:
			l.log.Info("reloading every file")
			l.datasets.forget()
			l.styles.forget()
			l.regions.forget()
			l.problems = nil // Any that remain are logged again.
			dueSoon = true
			due.Reset(0)
		case <-events:
			// Later events do not put the load off, or a busy folder would never be read.
			if !dueSoon {
				dueSoon = true
				due.Reset(settleTime)
			}
		case <-due.C:
			if watcher != nil {
				l.watchFolders(watcher)
			}
			if c := l.next(ctx); c != nil {
				publish(c)
			}
			dueSoon = false
			due.Reset(pollEvery)
		}
	}
}

// Reload has Watch load every file again, even those that seem not to have changed. It does not wait for that.
func (l *Loader) Reload() {
	select {
	case l.reloads <- struct{}{}:
	default: // One is due already.
	}
}

// watchFolders adds every folder in which a change may matter. That is done before each load, because folders
// can be replaced and styles can name new boundaries.
func (l *Loader) watchFolders(watcher *fsnotify.Watcher) {
	var dirs []string
	for _, path := range l.paths {
		info, err := os.Stat(path)
		if err != nil || !info.IsDir() {
			path = filepath.Dir(path)
		}
		dirs = append(dirs, path)
	}
	if l.stylesDir != "" {
		dirs = append(dirs, l.stylesDir)
	}
	for _, style := range l.styles {
		for path := range style.states {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	for _, file := range l.regionFiles {
		dirs = append(dirs, filepath.Dir(file))
	}
	slices.Sort(dirs)
	for _, dir := range slices.Compact(dirs) {
		_ = watcher.Add(dir) // Polling covers a folder that cannot be watched.
	}
}
