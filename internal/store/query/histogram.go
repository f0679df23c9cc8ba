package query

import (
	"image"
	"strconv"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

// A Histogram is the raw counts of a square window.
type Histogram struct {
	Size    int             `json:"size"` // in world pixels
	Classes []string        `json:"classes"`
	Cells   []HistogramCell `json:"cells"`
}

// A HistogramCell is the count of a class at a pixel, measured from the window's north-west corner. In JSON it is
// [x, y, class index, count].
type HistogramCell struct {
	X, Y, Class int
	Count       Amount
}

// MarshalJSON implements json.Marshaler.
func (c HistogramCell) MarshalJSON() ([]byte, error) {
	const usualSize = 32
	text := make([]byte, 0, usualSize)
	text = append(text, '[')
	for _, n := range [...]int{c.X, c.Y, c.Class} {
		text = strconv.AppendInt(text, int64(n), 10)
		text = append(text, ',')
	}
	text = append(text, c.Count.String()...)
	return append(text, ']'), nil
}

// CountTile returns the counts in a square of world pixels at a zoom, by the values of one attribute: by default the
// first. Past the stored zoom a cell lies at the pixel that holds its centre, so that every zoom has the same total.
func CountTile(data *dtile.File, zoom int, pixels image.Rectangle, by string, filter Filter) (*Histogram, error) {
	meta := data.Meta()
	groups, err := groupByOne(meta, by, filter)
	if err != nil {
		return nil, err
	}
	overzoom := max(zoom-meta.Grid.MaxZoom, 0)
	cells, err := data.Read(nil, zoom-overzoom, dtile.Cover(pixels, overzoom))
	if err != nil {
		return nil, err
	}

	histogram := &Histogram{Size: pixels.Dx(), Cells: []HistogramCell{}}
	for group := range groups.values {
		histogram.Classes = append(histogram.Classes, groups.name(group))
	}
	for _, c := range sumByGroup(cells, groups) {
		square := c.Pos.Square(overzoom)
		centre := square.Min.Add(square.Size().Div(2))
		if !centre.In(pixels) {
			continue
		}
		histogram.Cells = append(histogram.Cells, HistogramCell{
			X:     centre.X - pixels.Min.X,
			Y:     centre.Y - pixels.Min.Y,
			Class: int(c.Set),
			Count: Amount{count: c.Count, decimals: meta.Decimals},
		})
	}
	return histogram, nil
}

// sumByGroup returns one cell for each pixel and group, with the group in place of the set. It overwrites cells.
func sumByGroup(cells []dtile.Cell, groups *groups) []dtile.Cell {
	kept := cells[:0]
	for _, c := range cells {
		group := groups.ofSet[c.Set]
		if group != filteredOut {
			c.Set = uint16(group)
			kept = append(kept, c)
		}
	}
	var summer cell.Summer
	return summer.Sum(kept[:0], kept, 0)
}
