package query

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/focus"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/credit"
)

// Info describes a dataset to people and to clients. Boxes are [west, south, east, north] in data coordinates.
type Info struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	CRS     string `json:"crs"` // "EPSG:3857" or "plane"
	MaxZoom int    `json:"maxzoom"`
	// Bounds holds every cell.
	Bounds [4]float64 `json:"bounds"`
	// Focus leaves out the strays: see package focus. On a map its west is above its east if it crosses the antimeridian.
	Focus [4]float64 `json:"focus"`
	// Center is an occupied place near the median.
	Center [2]float64 `json:"center"`
	// Extent, on a plane, is what tile 0/0/0 covers.
	Extent *[4]float64 `json:"extent,omitempty"`
	// Axes, on a plane, say how x and y are laid out. Coordinates on an axis of time are seconds.
	Axes  *dtile.Axes `json:"axes,omitempty"`
	Total Amount      `json:"total"`
	// Unit is "km", or on a plane "units", if the numbers are lengths of lines, times any Weight.
	Unit       string          `json:"unit,omitempty"`
	Attributes []AttributeInfo `json:"attributes"`
	Measures   []string        `json:"measures"`
	// Sums names the measures that have means. Weight names what the counts are sums of, unless they are of rows.
	Sums        []string  `json:"sums,omitempty"`
	Weight      string    `json:"weight,omitempty"`
	Time        *TimeInfo `json:"time,omitempty"`
	Columns     []string  `json:"columns,omitempty"` // the names of x and y on a plane
	Sets        int       `json:"sets"`
	Cells       int64     `json:"cells"`
	Bytes       int64     `json:"bytes"`
	Attribution string    `json:"attribution,omitempty"`
}

// TimeInfo is the time of a dataset. From and To are the first and the last unit that has a row, as a range takes them.
type TimeInfo struct {
	Column string      `json:"column"`
	Unit   period.Unit `json:"unit"`
	From   string      `json:"from"`
	To     string      `json:"to"`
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

// Describe returns the description of a dataset. It reads a few small pictures of it, to find the focus.
func Describe(data *dtile.File) (*Info, error) {
	meta := data.Meta()
	grid := meta.Grid
	mass, err := focus.Find(data)
	if err != nil {
		return nil, err
	}
	info := &Info{
		Format:      meta.Format,
		ID:          meta.ID,
		CRS:         "EPSG:3857",
		MaxZoom:     grid.MaxZoom,
		Bounds:      sides(grid.Box(grid.MaxZoom, meta.Bounds)),
		Focus:       sides(mass.Box()),
		Center:      middleOf(grid, mass.Center),
		Total:       Amount{count: meta.Total(), decimals: meta.Decimals},
		Attributes:  make([]AttributeInfo, len(meta.Attributes)),
		Measures:    append([]string{}, meta.Measures...), // [] in JSON, not null
		Sums:        meta.SumNames(),
		Weight:      meta.Weight,
		Unit:        meta.Unit,
		Time:        describeTime(meta.Time),
		Sets:        len(meta.Sets),
		Cells:       meta.Cells[grid.MaxZoom],
		Bytes:       data.Size(),
		Attribution: credit.HTML(meta.Attribution),
	}
	if grid.Plane {
		info.CRS = "plane"
		info.Extent = new(sides(grid.Extent))
		info.Axes = &grid.Axes
		info.Columns = meta.Columns[:]
	}
	for i := range meta.Attributes {
		info.Attributes[i] = describeAttribute(meta, i)
	}
	return info, nil
}

// describeTime returns nil if no row has a time.
func describeTime(axis *period.Axis) *TimeInfo {
	if axis == nil || axis.First == period.Undated {
		return nil
	}
	from, to := axis.Unit.Ends(axis.Range)
	return &TimeInfo{Column: axis.Column, Unit: axis.Unit, From: from, To: to}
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

// middleOf returns the middle of a finest pixel, in data coordinates.
func middleOf(grid dtile.Grid, pixel image.Point) [2]float64 {
	worldSize := float64(dtile.WorldSize(grid.MaxZoom))
	x, y := grid.Unproject((float64(pixel.X)+0.5)/worldSize, (float64(pixel.Y)+0.5)/worldSize)
	return [2]float64{x, y}
}

// CenterIn is the Center of an Info, for the points in a box. found is false if there are none.
func CenterIn(data *dtile.File, box dtile.Box) (center [2]float64, found bool, err error) {
	grid := data.Meta().Grid
	parts, err := areaOf(grid, &box)
	if err != nil {
		return center, false, err
	}
	for _, part := range parts {
		pixel, found, err := focus.CenterIn(data, part)
		if err != nil || found && pixel.In(part) {
			return middleOf(grid, pixel), found, err
		}
	}
	return center, false, nil
}
