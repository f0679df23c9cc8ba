package tiler

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// settle is how long after a change in a folder its files are looked at.
	settle = 30 * time.Millisecond
	// pollEvery catches the changes that give no notice, as on network disks.
	pollEvery = 2 * time.Second
)

// watch publishes a new catalog whenever the files make a different one, until ctx ends.
func (l *loader) watch(ctx context.Context, publish func(*catalog)) {
	var events <-chan fsnotify.Event
	var failures <-chan error
	watcher, err := fsnotify.NewWatcher()
	if err == nil {
		defer watcher.Close()
		events, failures = watcher.Events, watcher.Errors
	} else {
		l.log.Warn("changes to files will be noticed only by polling", "every", pollEvery, "error", err)
	}
	// The first look is for what changed before there was a watcher.
	due, soon := time.NewTimer(0), true
	for {
		select {
		case <-ctx.Done():
			return
		case err := <-failures:
			l.log.Debug("a change may have gone unnoticed until the next look", "error", err)
		case <-events:
			if !soon {
				soon = true
				due.Reset(settle)
			}
		case <-due.C:
			if watcher != nil {
				for _, dir := range l.folders() {
					_ = watcher.Add(dir) // Polling covers one that cannot be watched.
				}
			}
			if c := l.next(ctx); c != nil {
				publish(c)
			}
			soon = false
			due.Reset(pollEvery)
		}
	}
}

// folders lists those in which a change may matter.
func (l *loader) folders() (dirs []string) {
	for _, path := range l.paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			path = filepath.Dir(path)
		}
		dirs = append(dirs, path)
	}
	if l.stylesDir != "" {
		dirs = append(dirs, l.stylesDir)
	}
	for _, f := range l.styles {
		for path := range f.stamps {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}
