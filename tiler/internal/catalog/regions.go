package catalog

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
)

// RegionNames returns the values that regions= takes, sorted. The slice may be empty, but is never nil.
func (c *Catalog) RegionNames() []string {
	names := slices.AppendSeq([]string{}, maps.Keys(c.regions))
	slices.Sort(names)
	return names
}

// RegionProperties returns the numeric properties of the regions of each name.
func (c *Catalog) RegionProperties() map[string][]string {
	properties := map[string][]string{}
	for name, source := range c.regions {
		properties[name] = source.NumericProperties()
	}
	return properties
}

// Regions returns the boundaries that the parameter regions= of a URL names, or nil if there is none.
func (c *Catalog) Regions(values url.Values) (*boundary.Source, error) {
	if err := CheckSingle(values, "regions"); err != nil {
		return nil, err
	}
	name := values.Get("regions")
	switch {
	case name == "":
		return nil, nil
	case len(c.regions) == 0:
		return nil, errors.New("no regions are served; start the server with --regions")
	case c.regions[name] == nil:
		return nil, fmt.Errorf("there are no regions %s; %s", words.Quote(name), words.Choices(name, c.RegionNames()))
	}
	return c.regions[name], nil
}

// loadRegions adds the boundary files that were named to a catalog, and then those that its styles rebin by.
func (l *Loader) loadRegions(c *Catalog) {
	c.regions = map[string]*boundary.Source{}
	l.regions = l.regions.refresh(l.regionFiles, l.log, func(arg string, file *tracked[boundary.Source]) (
		*boundary.Source, error,
	) {
		return loadRegionFile(c, arg, file)
	})
	for _, arg := range l.regionFiles {
		file := l.regions[arg]
		l.note(file.err)
		name, free := c.freeRegionName(feature.SplitPath(arg))
		if !free {
			l.note(fmt.Errorf("%s and %s would both be named %q; rename one", c.regions[name].Name(), arg, name))
		} else if file.value != nil {
			c.regions[name] = file.value
		}
	}
	for _, style := range c.styles {
		for zoom := range grammar.MaxZoom + 1 {
			l.offer(c, style.At(zoom).Rebin.Boundaries)
		}
	}
}

// loadRegionFile reads PATH#OBJECT, and makes sure that it fits one of a catalog's datasets.
func loadRegionFile(c *Catalog, arg string, file *tracked[boundary.Source]) (*boundary.Source, error) {
	path, object := feature.SplitPath(arg)
	for _, part := range partsOf(path) {
		file.dependOn(part)
	}
	if state := stateOf(path); state != nil && !state.IsDir() {
		if err := checkRegular(path); err != nil {
			return nil, err
		}
	}
	source, err := boundary.LoadSource(path, object)
	if err != nil {
		return nil, err
	}
	if err := c.checkFits(Look{Style: c.styles[0], Regions: source}); err != nil {
		return nil, err
	}
	return source, nil
}

// partsOf returns a boundary file and the others that may be read with it: those in it if it is a folder,
// and a Shapefile's sidecars, even absent ones.
func partsOf(path string) []string {
	parts := append([]string{path}, grammar.Sidecars(path)...)
	inside, _ := os.ReadDir(path) // A file has nothing inside.
	for _, entry := range inside {
		parts = append(parts, filepath.Join(path, entry.Name()))
	}
	return parts
}

// offer adds a style's boundary file to a catalog, unless others have its name.
func (l *Loader) offer(c *Catalog, b grammar.Boundaries) {
	if b.URL == "" {
		return
	}
	name := regionNames(b.URL, b.Feature)[0]
	if c.regions[name] != nil {
		return
	}
	file := feature.File{Name: b.Document.Name, Bytes: b.Document.Text, Sidecars: b.Document.Sidecars}
	c.regions[name] = boundary.NewSource(file, b.Feature, Digest(string(b.Document.Sum[:]), b.Feature))

	// Layers are kept by their Source, so an unchanged file keeps the one that it has.
	if l.latest == nil {
		return
	}
	if before := l.latest.regions[name]; before != nil && before.Hash() == c.regions[name].Hash() {
		c.regions[name] = before
	}
}

// freeRegionName returns the first name for a boundary file that is not taken, or else the last and false.
func (c *Catalog) freeRegionName(path, object string) (name string, free bool) {
	for _, name = range regionNames(path, object) {
		if c.regions[name] == nil {
			return name, true
		}
	}
	return name, false
}

// regionNames returns what a boundary file may be called, the best first: "states" and then "us.states".
func regionNames(path, object string) []string {
	stem := func(path string) string { return datasetName(strings.TrimSuffix(path, ".gz")) }
	if object == "" {
		return []string{stem(path)}
	}
	if strings.EqualFold(filepath.Ext(path), ".zip") {
		object = stem(object) // It is a member of the archive.
	}
	return []string{object, stem(path) + "." + object}
}
