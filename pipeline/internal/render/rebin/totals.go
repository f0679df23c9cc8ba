package rebin

import (
	"context"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// Totals are the data vectors of regions. They come from the finest cells, so
// they hold at every zoom. They never change once they are made.
type Totals struct {
	Regions *boundary.Regions
	Classes int
	Values  []float64 // the data vector of each region in turn
	// Outside is the count that lies in no region.
	Outside float64
}

// AggregateRegions aggregates a whole dataset over regions. Max and Min read every finest
// cell. The other aggregations read only the cells near a border.
func AggregateRegions(
	ctx context.Context,
	data *dtile.File,
	regions *boundary.Regions,
	selection *buffer.Selection,
	aggregation Aggregation,
) (*Totals, error) {
	classes := len(selection.Classes)
	t := &Totals{Regions: regions, Classes: classes, Values: make([]float64, regions.Len()*classes)}
	pixel := make([]float64, classes)
	var outside uint64
	err := regions.Assign(ctx, data, aggregation.Adds(), func(region int, rows cell.Batch) {
		cells := rows.Cells
		if region == boundary.None {
			outside += drawnCount(cells, selection)
			return
		}
		if aggregation.Adds() {
			for _, c := range cells {
				addCell(t.Vector(region), c, selection)
			}
			return
		}
		// Max and Min compare pixels, so the sets of a pixel are added up first.
		for i, c := range cells {
			addCell(pixel, c, selection)
			lastOfPixel := i+1 == len(cells) || cells[i+1].Pos != c.Pos
			if lastOfPixel {
				aggregation.accumulate(t.Vector(region), pixel)
				clear(pixel)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	t.Outside = data.Meta().Amount(outside)
	if aggregation.Divides() {
		t.divideByArea(aggregation, data.Meta().Grid)
	}
	return t, nil
}

// drawnCount adds up the stored counts of the cells that a selection keeps.
func drawnCount(cells []dtile.Cell, selection *buffer.Selection) (count uint64) {
	for _, c := range cells {
		if _, _, drawn := selection.Value(c); drawn {
			count += c.Count
		}
	}
	return count
}

// addCell adds a cell's value to its class in a vector, unless the selection leaves the cell out.
func addCell(vector []float64, c dtile.Cell, selection *buffer.Selection) {
	if class, value, ok := selection.Value(c); ok {
		vector[class] += value
	}
}

// divideByArea turns sums into densities, or into means over the finest pixels.
func (t *Totals) divideByArea(aggregation Aggregation, grid dtile.Grid) {
	worldSize := float64(dtile.WorldSize(grid.MaxZoom))
	pixelsInWorld := worldSize * worldSize
	for region := range t.Regions.Len() {
		shareOfWorld, groundArea := t.Regions.Area(region)
		divisor := groundArea
		if aggregation == Mean {
			divisor = shareOfWorld * pixelsInWorld
		}
		if divisor > 0 {
			divide(t.Vector(region), divisor)
		}
	}
}

// Vector returns a region's data vector: its value for each class.
func (t *Totals) Vector(region int) []float64 { return t.Values[region*t.Classes:][:t.Classes] }

// Summed returns, in a new slice, the sum of the classes in each region.
func (t *Totals) Summed() []float64 {
	sums := make([]float64, t.Regions.Len())
	for region := range sums {
		for _, v := range t.Vector(region) {
			sums[region] += v
		}
	}
	return sums
}
