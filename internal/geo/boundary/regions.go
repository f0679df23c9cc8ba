// Package boundary lays the features of a boundary file on a dataset's grid as regions, and finds the region of every
// pixel and cell. Package feature reads the files.
//
// Regions are kept in the unit world, which runs from 0 to 1, west to east and north to south. Every point and bound
// here is in the unit world, unless its name or comment says degrees or pixels. A worldSize is the width of the world
// in the pixels that go with it.
package boundary

import (
	"cmp"
	"errors"
	"fmt"
	"iter"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// None is the region of a place that is in no region.
const None = -1

// Regions are features on a grid, known by their indexes. Edges are straight in the unit world, rings fill even-odd,
// and where regions overlap the first wins. Regions never change, and are safe for concurrent use.
type Regions struct {
	grid   dtile.Grid
	list   []region
	labels feature.Labels
}

// Read projects a layer of a boundary file that is in memory. Its errors name the file.
func Read(file feature.File, layer string, grid dtile.Grid) (*Regions, error) {
	collection, err := file.Read(layer)
	if err != nil {
		return nil, feature.WithName(file.Name, err)
	}
	return place(collection, file.Name, grid)
}

// Load is Read for a file or a folder on disk.
func Load(path, layer string, grid dtile.Grid) (*Regions, error) {
	collection, err := feature.ReadPath(path, layer)
	if err != nil {
		return nil, feature.WithName(path, err)
	}
	return place(collection, path, grid)
}

// place lays the features of the file at a path on a grid. A plane takes their coordinates as they are.
func place(collection *feature.Collection, path string, grid dtile.Grid) (*Regions, error) {
	if !grid.Plane {
		if err := collection.ToDegrees(path); err != nil {
			return nil, feature.WithName(path, err)
		}
	}
	labels := collection.Labels()
	r, err := Project(collection.Features, grid)
	if err != nil {
		return nil, feature.WithName(path, err)
	}
	r.labels = labels
	return r, nil
}

// Project makes a region of each feature. It clears each element of features once it is done with it, so that a large
// file's points are not in memory twice.
func Project(features []feature.Feature, grid dtile.Grid) (*Regions, error) {
	r := &Regions{grid: grid, list: make([]region, len(features))}
	for i, f := range features {
		if err := r.list[i].setFeature(f, grid); err != nil {
			return nil, fmt.Errorf("region %d: %w", i, err)
		}
		features[i] = feature.Feature{}
	}
	if !r.hasChain(anyRole) {
		return nil, errors.New("it holds no polygons or lines")
	}
	return r, nil
}

// CheckArea refuses regions that are only lines.
func (r *Regions) CheckArea() error {
	if !r.hasChain(encloses) {
		return errors.New("it holds lines and no polygons, so no point can be in a region")
	}
	return nil
}

// hasChain reports whether any region has a chain with one of the roles.
func (r *Regions) hasChain(roles role) bool {
	for i := range r.list {
		for _, c := range r.list[i].chains {
			if c.has(roles) {
				return true
			}
		}
	}
	return false
}

// Len returns the number of regions.
func (r *Regions) Len() int { return len(r.list) }

// Footprint returns about the bytes that the regions take.
func (r *Regions) Footprint() int {
	const regionSize, chainSize, pointSize = 200, 64, 16
	size := 0
	for i := range r.list {
		size += regionSize + len(r.list[i].properties)
		for _, c := range r.list[i].chains {
			size += chainSize + pointSize*len(c.points)
		}
	}
	return size
}

// A Region says which feature of a boundary file something lies in.
type Region struct {
	// Index is the feature's place in the file, from 0. Ids may be missing or repeated.
	Index int    `json:"index"`
	ID    string `json:"id"`
	Name  string `json:"name"`
}

// Region describes region i. Its name is the given property, in any letter case, or by default the one that was found.
func (r *Regions) Region(i int, property string) *Region {
	region := &r.list[i]
	described := &Region{Index: i, ID: region.id, Name: region.properties.Text(cmp.Or(property, r.labels.Name, "name"))}
	if r.labels.ID != "" {
		described.ID = region.properties.Text(r.labels.ID)
	}
	return described
}

// Bound returns the part of the world that the regions cover.
func (r *Regions) Bound() space.WorldBound {
	covered := space.WorldBound{Min: world.Max, Max: world.Min} // inside out, so that the first chain replaces it
	for i := range r.list {
		for c := range r.list[i].chainsNear(world, anyRole) {
			inWorld := clampBound(c.bound)
			for axis := range covered.Min {
				covered.Min[axis] = min(covered.Min[axis], inWorld.Min[axis])
				covered.Max[axis] = max(covered.Max[axis], inWorld.Max[axis])
			}
		}
	}
	return covered
}

// Locate returns the region at a point, or None. It tries every region in turn; Rasterize and Assign are the quick
// ways for many points.
func (r *Regions) Locate(p space.WorldPoint) int {
	for i := range r.list {
		region := &r.list[i]
		if region.bound.Contains(p) && region.contains(p) {
			return i
		}
	}
	return None
}

// Holds reports whether a box lies wholly inside region i.
func (r *Regions) Holds(i int, box space.WorldBound) bool {
	region := &r.list[i]
	return !region.touches(box, encloses) && region.contains(box.Center())
}

// HasInk reports whether anything would be drawn in a box: an outline, if outlines is true, or a part of a region for
// which filled is true. A nil filled means that none is filled.
func (r *Regions) HasInk(box space.WorldBound, outlines bool, filled func(region int) bool) bool {
	for i := range r.list {
		region := &r.list[i]
		if !region.bound.Intersects(box) {
			continue
		}
		if filled != nil && filled(i) {
			if region.touches(box, anyRole) || region.contains(box.Center()) {
				return true
			}
		} else if outlines && region.touches(box, drawn) {
			return true
		}
	}
	return false
}

// Outlines yields the stretches of outline that come near a rectangle. Each is valid until the next. worldSize is
// the world's side in device pixels.
func (r *Regions) Outlines(near space.DeviceBound, worldSize float64) iter.Seq[space.DevicePath] {
	box := space.ToWorld(near, worldSize)
	return func(yield func(space.DevicePath) bool) {
		stretch := make(space.DevicePath, 0, maxChainEdges+1)
		for i := range r.list {
			for c := range r.list[i].chainsNear(box, drawn) {
				stretch = stretch[:0]
				for _, p := range c.points {
					stretch = append(stretch, space.WorldToDevice(p, worldSize))
				}
				if !yield(stretch) {
					return
				}
			}
		}
	}
}
