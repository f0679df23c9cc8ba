package boundary

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A Site is a named place in the unit world.
type Site struct {
	Name string
	At   space.WorldPoint
	// Area is 0 for a point. For a region, whose Anchor is At, it is its share of the world.
	Area float64
}

// SiteKeys are the properties that sites are read by. Each may be empty.
type SiteKeys struct {
	// Name is by default the one that looks most like a name.
	Name string
	// Rank is a number. Sites with a greater one come first, and otherwise points in the file's
	// order, and then regions from the largest down.
	Rank string
}

// ReadSites returns the points of a layer of a file, and a site within each of its polygons. Its errors name the file.
func ReadSites(file feature.File, layer string, keys SiteKeys, grid dtile.Grid) ([]Site, error) {
	sites, err := readSites(file, layer, keys, grid)
	if err != nil {
		return nil, feature.WithName(file.Name, err)
	}
	return sites, nil
}

func readSites(file feature.File, layer string, keys SiteKeys, grid dtile.Grid) ([]Site, error) {
	collection, err := file.ReadPoints(layer)
	if err != nil {
		return nil, err
	}
	if !grid.Plane {
		if err := collection.ToDegrees(file.Name); err != nil {
			return nil, err
		}
	}
	nameKey := cmp.Or(keys.Name, collection.Labels().Name)
	hasName := func(f feature.Feature) bool { return f.Properties.Text(nameKey) != "" }
	if nameKey == "" {
		return nil, errors.New(`no property looks like a name; give one as "name"`)
	}
	if !slices.ContainsFunc(collection.Features, hasName) {
		return nil, fmt.Errorf("no feature has the property %s", words.Quote(nameKey))
	}
	order, err := rankOrder(collection.Features, keys.Rank)
	if err != nil {
		return nil, err
	}

	var sites []Site
	for _, i := range order {
		f := collection.Features[i]
		sites, err = appendSites(sites, f, f.Properties.Text(nameKey), grid)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", i, err)
		}
	}
	if len(sites) == 0 {
		return nil, errors.New("it has no points and no polygons")
	}
	if keys.Rank == "" {
		size := func(s Site) float64 { return cmp.Or(s.Area, math.Inf(1)) }
		slices.SortStableFunc(sites, func(a, b Site) int { return cmp.Compare(size(b), size(a)) })
	}
	return sites, nil
}

// rankOrder returns the indexes of features, by a property from its greatest number down. Those without it come last.
func rankOrder(features []feature.Feature, property string) ([]int, error) {
	order := make([]int, len(features))
	ranks := make([]float64, len(features))
	for i, f := range features {
		order[i] = i
		ranks[i] = math.Inf(-1)
		if property == "" {
			continue
		}
		if rank, err := strconv.ParseFloat(f.Properties.Text(property), 64); err == nil {
			ranks[i] = rank
		}
	}
	if property != "" && math.IsInf(slices.Max(ranks), -1) {
		return nil, fmt.Errorf("no feature has a number as its property %s", words.Quote(property))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ranks[b], ranks[a]) })
	return order, nil
}

func appendSites(sites []Site, f feature.Feature, name string, grid dtile.Grid) ([]Site, error) {
	for _, point := range f.Points {
		site, err := NewSite(name, point, grid)
		if err != nil {
			return nil, err
		}
		sites = append(sites, site)
	}
	alone := &Regions{grid: grid, list: make([]region, 1)}
	if err := alone.list[0].setFeature(f, grid); err != nil {
		return nil, err
	}
	if share, _ := alone.Area(0); share > 0 {
		sites = append(sites, Site{Name: name, At: alone.Anchor(0), Area: share})
	}
	return sites, nil
}

// NewSite returns the site at a point in data coordinates.
func NewSite(name string, point orb.Point, grid dtile.Grid) (Site, error) {
	if !grid.Plane {
		if math.Abs(point.X()) > maxLongitude || math.Abs(point.Y()) > maxLatitude {
			return Site{}, fmt.Errorf("%.6g, %.6g is not a longitude and a latitude", point.X(), point.Y())
		}
		point[0] = math.Remainder(point.X(), fullTurn)
	}
	east, south := grid.Project(point.X(), point.Y())
	return Site{Name: name, At: space.WorldPoint{east, south}}, nil
}
