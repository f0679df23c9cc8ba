// Package catalog holds the datasets and styles that a server offers, and follows their files as they change.
//
// A Loader makes a new Catalog for each change. Catalogs share the datasets that have not changed, and each Dataset
// keeps the layers that have been asked of it.
package catalog

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
)

// A Catalog is the datasets and styles that are served at one time. It never changes once a Loader has handed it
// out, so it is safe for concurrent use. Its datasets stay open until Release.
type Catalog struct {
	datasets map[string]*Dataset
	styles   []*grammar.Style
	regions  map[string]*boundary.Source
}

func (c *Catalog) equal(other *Catalog) bool {
	return maps.Equal(c.datasets, other.datasets) &&
		slices.Equal(c.styles, other.styles) &&
		maps.Equal(c.regions, other.regions)
}

// DatasetNames returns the names of the datasets, sorted.
func (c *Catalog) DatasetNames() []string {
	return slices.Sorted(maps.Keys(c.datasets))
}

// Datasets returns the datasets in order of name.
func (c *Catalog) Datasets() []*Dataset {
	var datasets []*Dataset
	for _, name := range c.DatasetNames() {
		datasets = append(datasets, c.datasets[name])
	}
	return datasets
}

// Dataset returns the dataset with a name, or an error that lists the choices.
func (c *Catalog) Dataset(name string) (*Dataset, error) {
	if d, ok := c.datasets[name]; ok {
		return d, nil
	}
	return nil, fmt.Errorf("there is no dataset %s; %s", words.Quote(name), words.Choices(name, c.DatasetNames()))
}

// Styles returns the styles in the order that they are offered. The caller must not change the slice.
func (c *Catalog) Styles() []*grammar.Style {
	return c.styles
}

// StyleNames returns the names of Styles.
func (c *Catalog) StyleNames() []string {
	names := make([]string, len(c.styles))
	for i, style := range c.styles {
		names[i] = style.Name()
	}
	return names
}

// Style returns the style with a name, or false if there is none.
func (c *Catalog) Style(name string) (*grammar.Style, bool) {
	i := c.styleIndex(name)
	if i < 0 {
		return nil, false
	}
	return c.styles[i], true
}

// BoundaryURLs returns the boundary files that the styles name, sorted. The slice may be empty, but is never nil.
func (c *Catalog) BoundaryURLs() []string {
	urls := []string{}
	for _, style := range c.styles {
		for zoom := range grammar.MaxZoom + 1 {
			spec := style.At(zoom)
			urls = append(urls, spec.Rebin.URL)
			if spec.Stroke != nil {
				urls = append(urls, spec.Stroke.URL)
			}
		}
	}
	urls = slices.DeleteFunc(urls, func(url string) bool { return url == "" })
	slices.Sort(urls)
	return slices.Compact(urls)
}

// Release closes the datasets that no other catalog holds. It must be called once, when nothing uses the catalog.
func (c *Catalog) Release(log *slog.Logger) {
	for _, d := range c.datasets {
		if d.holders.Add(-1) > 0 {
			continue
		}
		if err := d.close(); err != nil {
			log.Error("closing failed", "file", d.path, "error", err)
		}
	}
}

func (c *Catalog) addDataset(d *Dataset) {
	c.datasets[d.Name] = d
	d.holders.Add(1)
}

// addStyle replaces any style of the same name, so that a file can stand in for a built-in style.
func (c *Catalog) addStyle(style *grammar.Style) {
	i := c.styleIndex(style.Name())
	if i < 0 {
		c.styles = append(c.styles, style)
		return
	}
	c.styles[i] = style
}

func (c *Catalog) styleIndex(name string) int {
	return slices.IndexFunc(c.styles, func(style *grammar.Style) bool { return style.Name() == name })
}

// checkFits makes sure that a look can draw at least one of the datasets, if there are any.
// Its error says why it cannot draw the first.
func (c *Catalog) checkFits(look Look) error {
	var firstMisfit error
	for _, d := range c.Datasets() {
		_, err := d.fittingLayer(look, nil)
		if err == nil {
			return nil
		}
		if firstMisfit == nil {
			firstMisfit = fmt.Errorf("dataset %s: %w", d.Name, err)
		}
	}
	return firstMisfit
}
