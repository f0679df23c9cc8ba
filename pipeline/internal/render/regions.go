package render

import (
	"crypto/sha256"
	"fmt"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// A regionCache holds a style's regions, projected onto a dataset's grid.
//
// It needs no lock. NewLayer meets every key of the style, and so fills the
// cache before it returns; the layers that With derives only read it.
type regionCache map[regionKey]*boundary.Regions

// A regionKey names either one object of a document, or the Voronoi sites of a Rebin.
type regionKey struct {
	document [sha256.Size]byte
	feature  string
	sites    *grammar.Rebin
}

// bins returns the regions that a style rebins by, or nil if its bins are not regions.
func (c regionCache) bins(bins *grammar.Rebin, grid dtile.Grid) (*boundary.Regions, error) {
	if len(bins.Points) > 0 {
		return c.voronoi(bins, grid)
	}
	if bins.Document == nil {
		return nil, nil
	}
	regions, err := c.boundaries(bins.Boundaries, grid)
	if err != nil {
		return nil, err
	}
	if err := regions.CheckArea(); err != nil {
		return nil, fmt.Errorf("%s: %w", bins.Document.Name, err)
	}
	return regions, nil
}

func (c regionCache) voronoi(bins *grammar.Rebin, grid dtile.Grid) (*boundary.Regions, error) {
	key := regionKey{sites: bins}
	if c[key] == nil {
		regions, err := boundary.Voronoi(bins.Points, grid)
		if err != nil {
			return nil, err
		}
		c[key] = regions
	}
	return c[key], nil
}

func (c regionCache) boundaries(b grammar.Boundaries, grid dtile.Grid) (*boundary.Regions, error) {
	key := regionKey{document: b.Document.Sum, feature: b.Feature}
	if c[key] == nil {
		file := feature.File{Name: b.Document.Name, Bytes: b.Document.Text, Sidecars: b.Document.Sidecars}
		regions, err := boundary.Read(file, b.Feature, grid)
		if err != nil {
			return nil, err
		}
		c[key] = regions
	}
	return c[key], nil
}
