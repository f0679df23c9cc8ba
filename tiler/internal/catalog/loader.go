package tiler

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/styles"
)

// A loader makes catalogs from files, loading only those that have changed.
// Apart from failures, it is for one goroutine at a time.
type loader struct {
	paths     []string
	stylesDir string
	log       *slog.Logger
	failures  atomic.Int64

	datasets fileSet[dataset]
	styles   fileSet[grammar.Style]
	latest   *catalog
	problems []error // that the latest look found
}

// first is strict: at the start, any problem is an error.
func (l *loader) first(ctx context.Context) (*catalog, error) {
	c := l.load(ctx)
	if len(l.paths) == 0 {
		l.note(errors.New("there is no file or folder to serve"))
	} else if len(c.datasets) == 0 {
		l.note(fmt.Errorf("there is no .dtile file in %s; make one with `densitile build`", words.List(l.paths)))
	}
	if len(l.problems) > 0 {
		c.release(l.log)
		return nil, l.problems[0]
	}
	l.latest = c
	return c, nil
}

// next returns a new catalog, or nil if it would be the same as the latest. It
// logs each problem once.
func (l *loader) next(ctx context.Context) *catalog {
	known := l.problems
	c := l.load(ctx)
	for _, problem := range l.problems {
		if ctx.Err() == nil && !slices.ContainsFunc(known, func(err error) bool { return err.Error() == problem.Error() }) {
			l.failures.Add(1)
			l.log.Error("a file cannot be loaded; any last good version is still served", "error", problem)
		}
	}
	if maps.Equal(c.datasets, l.latest.datasets) && slices.Equal(c.styles, l.latest.styles) {
		c.release(l.log)
		return nil
	}
	l.latest = c
	return c
}

// load returns a catalog, which must be released.
func (l *loader) load(ctx context.Context) *catalog {
	l.problems = nil
	c := &catalog{datasets: map[string]*dataset{}}
	l.loadDatasets(ctx, c)
	for _, style := range styles.Builtins() {
		c.addStyle((*grammar.Style)(style))
	}
	if l.stylesDir != "" {
		l.loadStyles(c)
	}
	return c
}

func (l *loader) note(problem error) {
	if problem != nil {
		l.problems = append(l.problems, problem)
	}
}

func (l *loader) loadDatasets(ctx context.Context, c *catalog) {
	paths := l.oneOfEachName(l.datasetPaths())
	l.datasets = l.datasets.refresh(paths, l.log, func(path string, f *tracked[dataset]) (*dataset, error) {
		d, err := openDataset(nameOf(path), path)
		if err != nil || f.value == nil {
			return d, err
		}
		// Opening reads little of a file, and this one is to displace a good one.
		return d, d.verifyOrClose(ctx)
	})
	for _, path := range paths {
		f := l.datasets[path]
		l.note(f.err)
		if d := f.value; d != nil {
			c.datasets[d.name] = d
			d.catalogs.Add(1)
		}
	}
}

func (l *loader) datasetPaths() (paths []string) {
	for _, path := range l.paths {
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			inside, err := l.datasets.list(path, ".dtile")
			l.note(err)
			paths = append(paths, inside...)
		case l.latest == nil || !errors.Is(err, fs.ErrNotExist): // A file may go, but must be there at the start.
			paths = append(paths, filepath.Clean(path))
		}
	}
	return paths
}

// oneOfEachName leaves a name with the file that already has it, or else gives it to the first.
func (l *loader) oneOfEachName(paths []string) []string {
	owners := map[string]string{}
	for _, path := range paths {
		if name := nameOf(path); owners[name] == "" || l.datasets[path] != nil {
			owners[name] = path
		}
	}
	for _, path := range paths {
		if owner := owners[nameOf(path)]; owner != path {
			l.note(fmt.Errorf("%s and %s would both be named %q; rename one", owner, path, nameOf(path)))
		}
	}
	return slices.Sorted(maps.Values(owners))
}

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func (l *loader) loadStyles(c *catalog) {
	if l.latest != nil && !maps.Equal(c.datasets, l.latest.datasets) {
		for _, f := range l.styles {
			f.retry = time.Time{} // One that fitted no dataset may fit now.
		}
	}
	paths, err := l.styles.list(l.stylesDir, ".json")
	l.note(err)
	l.styles = l.styles.refresh(paths, l.log, func(path string, f *tracked[grammar.Style]) (*grammar.Style, error) {
		if err := checkRegular(path); err != nil {
			return nil, err
		}
		style, err := grammar.Load(path, func(boundaries string) error {
			f.stamp(boundaries)
			return checkInside(l.stylesDir, boundaries)
		})
		switch {
		case errors.Is(err, grammar.ErrNotStyle) && f.value == nil: // Boundaries lie beside the styles that name them.
			return nil, nil
		case err != nil:
			return nil, err
		}
		return style, c.checkFits(style)
	})
	for _, path := range paths {
		f := l.styles[path]
		l.note(f.err)
		if f.value != nil {
			c.addStyle(f.value)
		}
	}
}
