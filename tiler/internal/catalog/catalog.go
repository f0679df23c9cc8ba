package tiler

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
)

// A catalog is the datasets and styles that are served at one time. Once published it never changes.
type catalog struct {
	datasets map[string]*dataset
	styles   []*grammar.Style // in the order offered
}

func (c *catalog) datasetNames() []string { return slices.Sorted(maps.Keys(c.datasets)) }

func (c *catalog) dataset(name string) (*dataset, error) {
	if d := c.datasets[name]; d != nil {
		return d, nil
	}
	return nil, notFound(fmt.Errorf("there is no dataset %s; %s", words.Quote(name), words.Choices(name, c.datasetNames())))
}

func (c *catalog) styleIndex(name string) int {
	return slices.IndexFunc(c.styles, func(s *grammar.Style) bool { return s.Name() == name })
}

// addStyle is for the loader. It replaces any style of the same name.
func (c *catalog) addStyle(style *grammar.Style) {
	if i := c.styleIndex(style.Name()); i >= 0 {
		c.styles[i] = style
	} else {
		c.styles = append(c.styles, style)
	}
}

// findStyle returns a style of the catalog, or one that was posted.
func (s *site) findStyle(name string) (*grammar.Style, error) {
	if i := s.catalog.styleIndex(name); i >= 0 {
		return s.catalog.styles[i], nil
	}
	if style, ok := s.posted.GetIfPresent(name); ok {
		return style, nil
	}
	names := make([]string, len(s.catalog.styles))
	for i, style := range s.catalog.styles {
		names[i] = style.Name()
	}
	return nil, notFound(fmt.Errorf("there is no style %s; %s", words.Quote(name), words.Choices(name, names)))
}

// checkFits makes sure that a style can draw at least one dataset.
func (c *catalog) checkFits(style *grammar.Style) (first error) {
	for _, name := range c.datasetNames() {
		_, err := c.datasets[name].layer(style, nil)
		if err == nil {
			return nil
		}
		if first == nil {
			first = fmt.Errorf("dataset %s: %w", name, err)
		}
	}
	return first
}

// release closes the datasets that no later catalog has.
func (c *catalog) release(log *slog.Logger) {
	for _, d := range c.datasets {
		if d.catalogs.Add(-1) > 0 {
			continue
		}
		if err := d.close(); err != nil {
			log.Error("closing failed", "file", d.path, "error", err)
		}
	}
}

// boundaries lists the urls that a posted style may use.
func (c *catalog) boundaries() []string {
	urls := map[string]bool{}
	for _, style := range c.styles {
		for _, url := range style.URLs() {
			urls[url] = true
		}
	}
	return append([]string{}, slices.Sorted(maps.Keys(urls))...)
}
