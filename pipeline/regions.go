package pipeline

import "github.com/densitile/densitile/pipeline/internal/render"

// Regions are the polygons of a boundary file, by which a Query can rebin any
// style. They never change, and any number of layers may share them.
type Regions render.RegionSource

// LoadRegions reads a boundary file: TopoJSON, or any format that Build reads.
// object picks a TopoJSON object or a layer, and may be empty if there is only one.
func LoadRegions(path, object string) (*Regions, error) {
	source, err := render.LoadRegions(path, object)
	return (*Regions)(source), err
}
