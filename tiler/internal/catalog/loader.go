package catalog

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

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/styles"
)

// A Loader makes catalogs from files, loading only those that have changed.
// Apart from Failures and Reload, it is for one goroutine at a time.
type Loader struct {
	paths       []string
	stylesDir   string
	regionFiles []string // each PATH or PATH#OBJECT
	log         *slog.Logger
	failures    atomic.Int64
	reloads     chan struct{} // holds a value while a reload is due
	verifying   chan struct{} // holds a value while a dataset is checked in the background

	datasets fileSet[Dataset]
	styles   fileSet[grammar.Style]
	regions  fileSet[boundary.Source]
	latest   *Catalog // nil until First has succeeded
	problems []error  // those that the latest load found
}

// NewLoader returns a loader for the .dtile files at paths or in any folders among them, for the styles in
// stylesDir, which may be "", and for some boundary files. It reads nothing yet.
func NewLoader(paths []string, stylesDir string, regionFiles []string, log *slog.Logger) *Loader {
	return &Loader{
		paths:       slices.Clone(paths),
		stylesDir:   stylesDir,
		regionFiles: slices.Clone(regionFiles),
		log:         log,
		reloads:     make(chan struct{}, 1),
		verifying:   make(chan struct{}, 1),
	}
}

// Failures returns how many problems with files have been logged.
func (l *Loader) Failures() int64 {
	return l.failures.Load()
}

// First returns the catalog to start with, which the caller must release. Unlike Watch, it fails on any problem.
func (l *Loader) First(ctx context.Context) (*Catalog, error) {
	c := l.load(ctx)
	if len(l.paths) == 0 {
		l.note(errors.New("there is no file or folder to serve"))
	} else if len(c.datasets) == 0 {
		l.note(fmt.Errorf("there is no .dtile file in %s; make one with `densitile build`", words.List(l.paths)))
	}
	if len(l.problems) > 0 {
		c.Release(l.log)
		return nil, l.problems[0]
	}
	l.latest = c
	return c, nil
}

// next returns a new catalog, or nil if it would be the same as the latest.
func (l *Loader) next(ctx context.Context) *Catalog {
	known := l.problems
	c := l.load(ctx)
	if ctx.Err() == nil { // A load that was cut short has problems that are no file's fault.
		l.logNewProblems(known)
	}
	if c.equal(l.latest) {
		c.Release(l.log)
		return nil
	}
	l.latest = c
	return c
}

// logNewProblems logs a problem when it appears, and not at every load while it lasts.
func (l *Loader) logNewProblems(known []error) {
	for _, problem := range l.problems {
		same := func(err error) bool { return err.Error() == problem.Error() }
		if slices.ContainsFunc(known, same) {
			continue
		}
		l.failures.Add(1)
		l.log.Error("a file cannot be loaded; any last good version is still served", "error", problem)
	}
}

// load returns a catalog of the last good version of every file, and fills l.problems. The catalog must be released.
func (l *Loader) load(ctx context.Context) *Catalog {
	l.problems = nil
	c := &Catalog{datasets: map[string]*Dataset{}}
	l.loadDatasets(ctx, c)
	if l.latest != nil && !maps.Equal(c.datasets, l.latest.datasets) { // What fitted no dataset may fit a new one.
		l.styles.retryNow()
		l.regions.retryNow()
	}
	for _, style := range styles.Builtins() {
		c.addStyle((*grammar.Style)(style))
	}
	if l.stylesDir != "" {
		l.loadStyles(c)
	}
	l.loadRegions(c)
	return c
}

// note adds to the problems of this load. It ignores nil.
func (l *Loader) note(problem error) {
	if problem != nil {
		l.problems = append(l.problems, problem)
	}
}

func (l *Loader) loadDatasets(ctx context.Context, c *Catalog) {
	paths := l.oneOfEachName(l.datasetPaths())
	l.datasets = l.datasets.refresh(paths, l.log, func(path string, file *tracked[Dataset]) (*Dataset, error) {
		return l.loadDataset(ctx, path, file)
	})
	for _, path := range paths {
		file := l.datasets[path]
		l.note(file.err)
		if file.value != nil {
			c.addDataset(file.value)
		}
	}
}

// loadDataset opens a file, which reads little of it, and has the whole of it checked: first if it is to displace
// a good one, and otherwise while it is served.
func (l *Loader) loadDataset(ctx context.Context, path string, file *tracked[Dataset]) (*Dataset, error) {
	d, err := openDataset(path)
	if err != nil {
		return nil, err
	}
	if file.value == nil {
		d.verifyInBackground(l.verifying, func(damage error) {
			l.failures.Add(1)
			l.log.Error("a served dataset is damaged; the tiles that it cannot give will be 500", "error", damage)
		})
		return d, nil
	}
	if err := d.File.VerifyContext(ctx); err != nil {
		return nil, errors.Join(err, d.close())
	}
	return d, nil
}

// datasetPaths lists the files that were named, and the .dtile files in the folders that were.
func (l *Loader) datasetPaths() []string {
	var paths []string
	for _, path := range l.paths {
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) && l.latest != nil {
			continue // A file may go, but must be there at the start.
		}
		if err != nil || !info.IsDir() {
			paths = append(paths, filepath.Clean(path)) // Opening it reports any error.
			continue
		}
		inside, err := l.datasets.list(path, ".dtile")
		l.note(err)
		paths = append(paths, inside...)
	}
	return paths
}

// oneOfEachName drops the files that would take another's name, and sorts the rest. A name stays with the file
// that already has it, or else goes to the first.
func (l *Loader) oneOfEachName(paths []string) []string {
	owners := map[string]string{}
	for _, path := range paths {
		name := datasetName(path)
		alreadyServed := l.datasets[path] != nil
		if owners[name] == "" || alreadyServed {
			owners[name] = path
		}
	}
	for _, path := range paths {
		name := datasetName(path)
		if owners[name] != path {
			l.note(fmt.Errorf("%s and %s would both be named %q; rename one", owners[name], path, name))
		}
	}
	return slices.Sorted(maps.Values(owners))
}

func datasetName(path string) string {
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// loadStyles adds the styles folder to a catalog that already has its datasets.
func (l *Loader) loadStyles(c *Catalog) {
	paths, err := l.styles.list(l.stylesDir, ".json")
	l.note(err)
	l.styles = l.styles.refresh(paths, l.log, func(path string, file *tracked[grammar.Style]) (*grammar.Style, error) {
		return l.loadStyle(c, path, file)
	})
	for _, path := range paths {
		file := l.styles[path]
		l.note(file.err)
		if file.value != nil {
			c.addStyle(file.value)
		}
	}
}

// loadStyle returns nil, and no error, for a file that has never been a style: boundaries lie beside the styles
// that name them, and may end in .json too.
func (l *Loader) loadStyle(c *Catalog, path string, file *tracked[grammar.Style]) (*grammar.Style, error) {
	if err := checkRegular(path); err != nil {
		return nil, err
	}
	style, err := grammar.Load(path, func(boundaries string) error {
		file.dependOn(boundaries)
		return checkInside(l.stylesDir, boundaries)
	})
	if errors.Is(err, grammar.ErrNotStyle) && file.value == nil {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if err := c.checkFits(Look{Style: style}); err != nil {
		return nil, err
	}
	for _, warning := range style.Warnings() {
		l.log.Warn("a style may not draw what was meant", "file", path, "warning", warning)
	}
	return style, nil
}
