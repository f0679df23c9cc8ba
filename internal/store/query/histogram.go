package query

import (
	"image"
	"slices"
	"strconv"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// A Histogram is the raw counts of a window.
type Histogram struct {
	Size    int             `json:"size"`
	Classes []string        `json:"classes"`
	Cells   []HistogramCell `json:"cells"`
}

// A HistogramCell is the count of a class at a pixel of the window. In JSON it
// is [x, y, class index, count].
type HistogramCell struct {
	X, Y, Class int
	Count       Amount
}

// MarshalJSON implements json.Marshaler.
func (c HistogramCell) MarshalJSON() ([]byte, error) {
	return []byte("[" + strconv.Itoa(c.X) + "," + strconv.Itoa(c.Y) + "," + strconv.Itoa(c.Class) + "," + c.Count.String() + "]"), nil
}

// CountTile returns the counts of a tile by the values of one
// attribute, by default the first. Past the stored zoom a cell lies at the
// pixel that holds its centre, so that every zoom has the same total.
func CountTile(data *dtile.File, zoom int, pixels image.Rectangle, by string, filter Filter) (*Histogram, error) {
	meta := data.Meta()
	g, err := groupsOfOne(meta, by, filter)
	if err != nil {
		return nil, err
	}
	magnify := max(zoom-meta.Grid.MaxZoom, 0)
	cells, err := data.Read(nil, zoom-magnify, dtile.Cover(pixels, magnify))
	if err != nil {
		return nil, err
	}
	cells = slices.DeleteFunc(cells, func(c dtile.Cell) bool { return g.of[c.Set] < 0 })
	for i, c := range cells {
		cells[i].Set = uint16(g.of[c.Set])
	}
	h := &Histogram{Size: pixels.Dx(), Cells: []HistogramCell{}}
	for group := range g.values {
		h.Classes = append(h.Classes, g.name(group))
	}
	for _, c := range new(cell.Summer).Sum(cells[:0], cells, 0) {
		square := c.Pos.Square(magnify)
		if centre := square.Min.Add(square.Size().Div(2)); centre.In(pixels) {
			p := centre.Sub(pixels.Min)
			h.Cells = append(h.Cells, HistogramCell{p.X, p.Y, int(c.Set), Amount{c.Count, meta.Decimals}})
		}
	}
	return h, nil
}
