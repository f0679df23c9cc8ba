package query

import (
	"cmp"
	"image"
	"maps"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
)

// Info describes a dataset to people and to clients. Boxes are
// [west, south, east, north] in data coordinates.
type Info struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	CRS     string `json:"crs"` // "EPSG:3857" or "plane"
	MaxZoom int    `json:"maxzoom"`
	// Bounds holds every cell. Focus leaves out the strays: it holds the
	// middle 98% along each axis, and Center is the median.
	Bounds [4]float64 `json:"bounds"`
	Focus  [4]float64 `json:"focus"`
	Center [2]float64 `json:"center"`
	// Extent, on a plane, is what tile 0/0/0 covers.
	Extent      *[4]float64     `json:"extent,omitempty"`
	Total       Amount          `json:"total"`
	Attributes  []AttributeInfo `json:"attributes"`
	Measures    []string        `json:"measures"`
	Columns     []string        `json:"columns,omitempty"` // the names of x and y on a plane
	Sets        int             `json:"sets"`
	Cells       int64           `json:"cells"`
	Bytes       int64           `json:"bytes"`
	Attribution string          `json:"attribution,omitempty"`
}

// AttributeInfo lists the values of an attribute, by falling total unless they have an order of their own.
type AttributeInfo struct {
	Name    string      `json:"name"`
	Ordered bool        `json:"ordered"`
	Values  []ValueInfo `json:"values"`
}

// ValueInfo is one value of an attribute.
type ValueInfo struct {
	Value string `json:"value"`
	Total Amount `json:"total"`
}

// Describe returns the description of a dataset.
func Describe(data *dtile.File) (*Info, error) {
	meta := data.Meta()
	grid := meta.Grid
	focus, centre, err := findMass(data)
	if err != nil {
		return nil, err
	}
	info := &Info{
		Format: meta.Format, ID: meta.ID, CRS: "EPSG:3857", MaxZoom: grid.MaxZoom,
		Bounds: sides(grid.Box(grid.MaxZoom, meta.Bounds)), Focus: sides(grid.Box(grid.MaxZoom, focus)),
		Total: Amount{decimals: meta.Decimals}, Attributes: []AttributeInfo{}, Measures: append([]string{}, meta.Measures...),
		Sets: len(meta.Sets), Cells: meta.Cells[grid.MaxZoom], Bytes: data.Size(), Attribution: meta.Attribution,
	}
	middle := grid.Box(grid.MaxZoom, centre)
	info.Center = [2]float64{(middle.West + middle.East) / 2, (middle.South + middle.North) / 2}
	if grid.Plane {
		info.CRS, info.Extent, info.Columns = "plane", new(sides(grid.Extent)), meta.Columns[:]
	}
	for _, total := range meta.Totals {
		info.Total.count += total
	}
	for a := range meta.Attributes {
		info.Attributes = append(info.Attributes, describeAttribute(meta, a))
	}
	return info, nil
}

func describeAttribute(meta *dtile.Meta, a int) AttributeInfo {
	attribute := meta.Attributes[a]
	values := make([]ValueInfo, len(attribute.Values))
	for v, value := range attribute.Values {
		values[v] = ValueInfo{value, Amount{decimals: meta.Decimals}}
	}
	for set, total := range meta.Totals {
		values[meta.Sets[set][a]].Total.count += total
	}
	if !attribute.Ordered {
		slices.SortStableFunc(values, func(a, b ValueInfo) int { return cmp.Compare(b.Total.count, a.Total.count) })
	}
	return AttributeInfo{attribute.Name, attribute.Ordered, values}
}

func sides(b dtile.Box) [4]float64 { return [4]float64{b.West, b.South, b.East, b.North} }

// findMass returns, in finest pixels, the middle 98% of a dataset and its
// median, as the deepest zoom with few cells shows them.
func findMass(data *dtile.File) (focus, centre image.Rectangle, err error) {
	const fewCells = 50_000
	meta := data.Meta()
	zoom := meta.Grid.MaxZoom
	for zoom > 0 && meta.Cells[zoom] > fewCells {
		zoom--
	}
	cells, err := data.Read(nil, zoom, image.Rect(0, 0, math.MaxInt32, math.MaxInt32))
	if err != nil {
		return focus, centre, err
	}
	xs := quantiles(cells, func(p image.Point) int { return p.X })
	ys := quantiles(cells, func(p image.Point) int { return p.Y })
	finest := func(first, last int) image.Rectangle {
		finer := meta.Grid.MaxZoom - zoom
		return image.Rect(xs[first]<<finer, ys[first]<<finer, (xs[last]+1)<<finer, (ys[last]+1)<<finer).Intersect(meta.Bounds)
	}
	return finest(0, 2), finest(1, 1), nil
}

// quantiles returns the 1st, 50th and 99th percentiles of cells along an axis.
func quantiles(cells []dtile.Cell, axis func(image.Point) int) (found []int) {
	sums := map[int]float64{}
	var total, below float64
	for _, c := range cells {
		sums[axis(c.Pos.Point())] += float64(c.Count)
		total += float64(c.Count)
	}
	shares := []float64{0.01, 0.5, 0.99}
	for _, at := range slices.Sorted(maps.Keys(sums)) {
		below += sums[at]
		for len(found) < len(shares) && below >= shares[len(found)]*total {
			found = append(found, at)
		}
	}
	return found
}
