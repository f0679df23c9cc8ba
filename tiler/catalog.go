package tiler

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/styles"
)

// A catalog is the datasets and styles that are served.
type catalog struct {
	datasets map[string]*dataset
	styles   []*styles.Style // in the order offered
}

func openCatalog(paths []string, stylesDir string) (*catalog, error) {
	c := &catalog{datasets: map[string]*dataset{}, styles: styles.Builtins()}
	err := c.addDatasets(paths)
	if err == nil && stylesDir != "" {
		err = c.addStyles(stylesDir)
	}
	if err != nil {
		return nil, errors.Join(err, c.close())
	}
	return c, nil
}

func (c *catalog) addDatasets(paths []string) error {
	for _, path := range paths {
		files := []string{path}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			if files, err = filesIn(path, ".dtile"); err != nil {
				return err
			}
		}
		for _, file := range files {
			name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
			if other := c.datasets[name]; other != nil {
				return fmt.Errorf("%s and %s would both be named %q; rename one", other.path, file, name)
			}
			d, err := openDataset(name, file)
			if err != nil {
				return err
			}
			c.datasets[name] = d
		}
	}
	if len(c.datasets) == 0 {
		return fmt.Errorf("there is no .dtile file in %s; make one with `densitile build`", words.List(paths))
	}
	return nil
}

// addStyles loads a folder of styles, which replace built-in ones of the same name.
func (c *catalog) addStyles(dir string) error {
	files, err := filesIn(dir, ".json")
	if err != nil {
		return err
	}
	for _, file := range files {
		style, err := styles.Load(file)
		if errors.Is(err, styles.ErrNotStyle) { // Boundaries often lie beside the styles that name them.
			continue
		}
		if err == nil {
			err = c.checkFits(style)
		}
		if err != nil {
			return err
		}
		if i := c.styleIndex(style.Name()); i >= 0 {
			c.styles[i] = style
		} else {
			c.styles = append(c.styles, style)
		}
	}
	return nil
}

// checkFits makes sure that a style can draw at least one dataset.
func (c *catalog) checkFits(style *styles.Style) (first error) {
	for _, name := range c.datasetNames() {
		_, err := c.datasets[name].layer(style, nil)
		if err == nil {
			return nil
		}
		first = cmp.Or(first, fmt.Errorf("dataset %s: %w", name, err))
	}
	return first
}

func filesIn(dir, ending string) (files []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ending) {
			files = append(files, filepath.Join(dir, name))
		}
	}
	return files, err
}

func (c *catalog) datasetNames() []string { return slices.Sorted(maps.Keys(c.datasets)) }

func (c *catalog) dataset(name string) (*dataset, error) {
	if d := c.datasets[name]; d != nil {
		return d, nil
	}
	return nil, notFound(fmt.Errorf("there is no dataset %s; %s", words.Quote(name), words.Choices(name, c.datasetNames())))
}

func (c *catalog) styleIndex(name string) int {
	return slices.IndexFunc(c.styles, func(s *styles.Style) bool { return s.Name() == name })
}

func (c *catalog) style(name string) (*styles.Style, error) {
	if i := c.styleIndex(name); i >= 0 {
		return c.styles[i], nil
	}
	names := make([]string, len(c.styles))
	for i, s := range c.styles {
		names[i] = s.Name()
	}
	return nil, notFound(fmt.Errorf("there is no style %s; %s", words.Quote(name), words.Choices(name, names)))
}

func (c *catalog) close() (err error) {
	for _, d := range c.datasets {
		err = errors.Join(err, d.close())
	}
	return err
}
