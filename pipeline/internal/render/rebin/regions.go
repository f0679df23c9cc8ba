package rebin

import (
	"context"
	"image"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// Totals are the class values of regions. They come from the finest cells, so
// they hold at every zoom.
type Totals struct {
	Regions *boundary.Regions
	Classes int
	Values  []float64 // Classes for each region
}

// Total aggregates a whole dataset over regions.
func Total(ctx context.Context, data *dtile.File, regions *boundary.Regions, classes *buffer.Selection, a Aggregation) (*Totals, error) {
	t := &Totals{Regions: regions, Classes: len(classes.Classes)}
	t.Values = make([]float64, regions.Len()*t.Classes)
	pixel := make([]float64, t.Classes)
	err := regions.Assign(ctx, data, a.Adds(), func(region int, cells []dtile.Cell) {
		if region == boundary.None {
			return
		}
		into := t.Vector(region)
		if !a.Adds() {
			into = pixel
		}
		for i, c := range cells {
			if class, value, ok := classes.Value(c); ok {
				into[class] += value
			}
			if !a.Adds() && (i+1 == len(cells) || cells[i+1].Pos != c.Pos) {
				a.fold(t.Vector(region), pixel)
				clear(pixel)
			}
		}
	})
	for region := 0; region < regions.Len() && a.Divides(); region++ {
		share, area := regions.Area(region)
		if a == Mean {
			area = share * math.Pow(float64(int(dtile.TileSize)<<data.Meta().Grid.MaxZoom), 2)
		}
		if area > 0 {
			divide(t.Vector(region), area)
		}
	}
	return t, err
}

// Vector returns the class values of a region.
func (t *Totals) Vector(region int) []float64 { return t.Values[region*t.Classes:][:t.Classes] }

// Summed returns the sum of the classes in each region.
func (t *Totals) Summed() []float64 {
	sums := make([]float64, t.Regions.Len())
	for region := range sums {
		for _, v := range t.Vector(region) {
			sums[region] += v
		}
	}
	return sums
}

// Regions is the tiling by the regions of a boundary file.
type Regions struct {
	*Totals
	Zoom int
}

// Source implements Tiling. No spots are needed.
func (Regions) Source(image.Rectangle) image.Rectangle { return image.Rectangle{} }

// Bins implements Tiling.
func (r Regions) Bins(scratch *Scratch, _ buffer.Spots, window image.Rectangle, scale int) *Bins {
	b := &Bins{Rect: scaled(window, scale), Classes: r.Classes}
	size := float64(dtile.TileSize * scale << r.Zoom)
	scratch.of, scratch.values = cleared(scratch.of, b.Rect.Dx()*b.Rect.Dy()), cleared(scratch.values, r.Classes)
	met := r.Regions.Rasterize(scratch.of, b.Rect, size)
	for _, region := range met {
		scratch.values = append(scratch.values, r.Vector(region)...)
	}
	b.Of, b.Values, b.Len = scratch.of, scratch.values, 1+len(met)
	b.Shapes = regionShapes{r.Regions, met, size}
	return b
}

// regionShapes are the regions that a window met, in a world that is size device pixels wide.
type regionShapes struct {
	regions *boundary.Regions
	met     []int
	size    float64
}

func (s regionShapes) Outlines(near orb.Bound) iter.Seq[[]orb.Point] {
	return s.regions.Outlines(near, s.size)
}

func (s regionShapes) Area(bin int) float64 {
	share, _ := s.regions.Area(s.met[bin-1])
	return share * s.size * s.size
}

func (s regionShapes) Anchor(bin int) orb.Point {
	p := s.regions.Anchor(s.met[bin-1])
	return orb.Point{p[0] * s.size, p[1] * s.size}
}

func (s regionShapes) Holds(bin int, box orb.Bound) bool {
	return s.regions.Holds(s.met[bin-1], boundary.Shrunk(box, s.size))
}
