package query

import (
	"cmp"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
)

// Info describes a dataset to people and to clients. Boxes are [west, south, east, north] in data coordinates.
type Info struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	CRS     string `json:"crs"` // "EPSG:3857" or "plane"
	MaxZoom int    `json:"maxzoom"`
	// Bounds holds every cell.
	Bounds [4]float64 `json:"bounds"`
	// Focus leaves out the strays: it holds the middle 98% along each axis.
	Focus [4]float64 `json:"focus"`
	// Center is the median along each axis.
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

// AttributeInfo lists the values of an attribute, by falling total unless they have an order of their own, as
// numbers and dates do.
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

// Describe returns the description of a dataset. It reads one zoom of few cells, to find the focus.
func Describe(data *dtile.File) (*Info, error) {
	meta := data.Meta()
	grid := meta.Grid
	focus, median, err := findFocus(data)
	if err != nil {
		return nil, err
	}
	info := &Info{
		Format:      meta.Format,
		ID:          meta.ID,
		CRS:         "EPSG:3857",
		MaxZoom:     grid.MaxZoom,
		Bounds:      sides(grid.Box(grid.MaxZoom, meta.Bounds)),
		Focus:       sides(grid.Box(grid.MaxZoom, focus)),
		Center:      centre(grid.Box(grid.MaxZoom, median)),
		Total:       Amount{decimals: meta.Decimals},
		Attributes:  make([]AttributeInfo, len(meta.Attributes)),
		Measures:    append([]string{}, meta.Measures...), // [] in JSON, not null
		Sets:        len(meta.Sets),
		Cells:       meta.Cells[grid.MaxZoom],
		Bytes:       data.Size(),
		Attribution: meta.Attribution,
	}
	if grid.Plane {
		info.CRS = "plane"
		info.Extent = new(sides(grid.Extent))
		info.Columns = meta.Columns[:]
	}
	for _, total := range meta.Totals {
		info.Total.count += total
	}
	for i := range meta.Attributes {
		info.Attributes[i] = describeAttribute(meta, i)
	}
	return info, nil
}

func describeAttribute(meta *dtile.Meta, index int) AttributeInfo {
	const mostInOrder = 64 // More numbers than can be drawn are likely to be codes, whose order means nothing.
	attribute := &meta.Attributes[index]
	values := make([]ValueInfo, len(attribute.Values))
	for i, total := range meta.ValueTotals(index) {
		values[i] = ValueInfo{Value: attribute.Values[i], Total: Amount{count: total, decimals: meta.Decimals}}
	}
	info := AttributeInfo{Name: attribute.Name}
	if attribute.Ordered || len(values) <= mostInOrder {
		for _, i := range attribute.Sequence() {
			info.Ordered = true
			info.Values = append(info.Values, values[i])
		}
	}
	if !info.Ordered {
		slices.SortStableFunc(values, func(a, b ValueInfo) int { return cmp.Compare(b.Total.count, a.Total.count) })
		info.Values = values
	}
	return info
}

func sides(b dtile.Box) [4]float64 { return [4]float64{b.West, b.South, b.East, b.North} }

func centre(b dtile.Box) [2]float64 {
	return [2]float64{(b.West + b.East) / 2, (b.South + b.North) / 2}
}
