package render

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// A RegionSource is a boundary file by which a Query rebins a style.
type RegionSource = boundary.Source

// LoadRegions reads a layer of a boundary file, or of a folder.
func LoadRegions(path, layer string) (*RegionSource, error) { return boundary.LoadSource(path, layer) }

// findRegions gives a plan the regions of a query, if source is not nil, and otherwise any that its style rebins by.
func (p *plan) findRegions(cache regionCache, source *RegionSource) (err error) {
	if source == nil {
		p.regions, err = cache.bins(&p.spec.Rebin, p.grid())
		return err
	}
	p.chosen, err = source.On(p.grid())
	if err != nil {
		return err
	}
	if err := p.chosen.CheckArea(); err != nil {
		return fmt.Errorf("%s: %w", source.Name(), err)
	}
	if !p.traits.Unbinned {
		p.regions = p.chosen
	}
	return nil
}

// chosenOutline returns the lines round a query's regions at a zoom. They grow
// thinner as the regions shrink, or thousands of counties would be all outline.
func (p *plan) chosenOutline(zoom int) *grammar.Stroke {
	const fullLineWidth = 60 // the width of a region, in screen pixels, that has a line of one pixel
	var shares []float64
	for region := range p.chosen.Len() {
		if share, _ := p.chosen.Area(region); share > 0 {
			shares = append(shares, share)
		}
	}
	outline := grammar.Outline()
	if p.regions != nil {
		outline.Color = p.spec.Rebin.Stroke
	}
	if len(shares) > 0 {
		slices.Sort(shares)
		medianWidth := math.Sqrt(shares[len(shares)/2]) * float64(dtile.WorldSize(zoom))
		outline.LineWidth = min(math.Sqrt(medianWidth/fullLineWidth), 1)
	}
	return outline
}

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
		regions, err := boundary.Read(fileOf(b.Document), b.Feature, grid)
		if err != nil {
			return nil, err
		}
		c[key] = regions
	}
	return c[key], nil
}

// fileOf returns a style's document as its readers take it.
func fileOf(d *grammar.Document) feature.File {
	return feature.File{Name: d.Name, Bytes: d.Text, Sidecars: d.Sidecars}
}
