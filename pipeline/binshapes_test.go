package pipeline_test

import (
	"fmt"
	"image"
	"math"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// triangleOf returns the triangle with the nearest centroid, which for equilateral triangles is the one that holds a pixel.
func triangleOf(pixel image.Point, side float64, world int) (key image.Point) {
	perWorld := int(math.Round(float64(world) / side))
	height := side * math.Sqrt(3) / 2
	x := (float64(pixel.X) + 0.5) * float64(perWorld) / float64(world) * side
	y := float64(pixel.Y) + 0.5
	least := math.Inf(1)
	row := int(y / height)
	for k := int(2*x/side) - 1; k <= int(2*x/side)+2; k++ {
		thirds := 2 - (k+row)&1
		if d := math.Hypot(float64(k)*side/2-x, (float64(row)+float64(thirds)/3)*height-y); d < least {
			least = d
			key = image.Pt((k+2*perWorld)%(2*perWorld), row)
		}
	}
	return key
}

func TestTrianglesHoldWhatBruteForceFinds(t *testing.T) {
	t.Parallel()
	points := kit.Cloud(3, 1500)
	layer := kit.Layer(t, kit.Dataset(t, points, 6), `{"rebin": {"type": "triangle", "size": 19}}`)
	for _, zoom := range []int{0, 3, 6} {
		want := map[image.Point]float64{}
		for _, p := range points {
			want[triangleOf(p.Pixel(zoom), 19, 256<<zoom)] += p.Weight
		}
		for _, p := range points {
			key := triangleOf(p.Pixel(zoom), 19, 256<<zoom)
			if got := inspect(t, layer, zoom, p).Total; got != want[key] {
				t.Fatalf("zoom %d: triangle %v holds %v, want %v", zoom, key, got, want[key])
			}
		}
	}
}

// leafOf halves the square round a pixel, from 64 pixels wide down to 4, until it holds no more than a capacity.
func leafOf(points []kit.Point, zoom int, pixel image.Point, capacity float64) (leaf image.Rectangle, inside []kit.Point) {
	for width := 64; ; width /= 2 {
		leaf = image.Rect(0, 0, width, width).Add(pixel.Div(width).Mul(width))
		inside = nil
		for _, p := range points {
			if p.Pixel(zoom).In(leaf) {
				inside = append(inside, p)
			}
		}
		if width == 4 || weightOf(inside) <= capacity {
			return leaf, inside
		}
		points = inside
	}
}

func weightOf(points []kit.Point) (total float64) {
	for _, p := range points {
		total += p.Weight
	}
	return total
}

func ofKind(points []kit.Point, kind string) (kept []kit.Point) {
	for _, p := range points {
		if p.Kind == kind {
			kept = append(kept, p)
		}
	}
	return kept
}

func TestAQuadtreeHoldsWhatBruteForceFinds(t *testing.T) {
	t.Parallel()
	const bins = `{"rebin": {"type": "quadtree", "size": 4, "depth": 4, "capacity": 25, "aggregation": "%s"}}`
	points := kit.Cloud(5, 600)
	data := kit.Dataset(t, points, 7)
	sums := kit.Layer(t, data, fmt.Sprintf(bins, "sum"))
	means := kit.Layer(t, data, fmt.Sprintf(bins, "mean"))
	shares := queried(t, data, fmt.Sprintf(bins, "sum"), pipeline.Query{Value: "share:kind:ash"})
	ashes := queried(t, data, fmt.Sprintf(bins, "sum"), pipeline.Query{Filter: map[string][]string{"kind": {"ash"}}})
	widths := map[int]bool{}
	for _, zoom := range []int{0, 1, 4, 7} {
		for _, p := range points[:200] {
			leaf, inside := leafOf(points, zoom, p.Pixel(zoom), 25)
			_, filtered := leafOf(ofKind(points, "ash"), zoom, p.Pixel(zoom), 25)
			widths[leaf.Dx()] = true
			total := weightOf(inside)
			want := []float64{total, total, weightOf(ofKind(inside, "ash")), weightOf(filtered)}
			got := []float64{
				inspect(t, sums, zoom, p).Total,
				inspect(t, means, zoom, p).Total * float64(leaf.Dx()*leaf.Dy()),
				*valueAt(t, shares, zoom, p).Value * total,
				inspect(t, ashes, zoom, p).Total,
			}
			if !near(got, want) {
				t.Fatalf("zoom %d, square %v: the sum, mean, share and filtered sum give %v, want %v", zoom, leaf, got, want)
			}
		}
	}
	if len(widths) != 5 {
		t.Errorf("the squares had only the widths %v", widths)
	}
}

func TestAQuadtreeIsColouredByDensity(t *testing.T) {
	// Near the equator, a pixel of zoom 6 is this many kilometres wide.
	const zoom, equator, pixelKm = 6, 128 << 6, 40075.0 / (256 << 6)
	var points []kit.Point
	for i := range 60 {
		points = append(points, kit.At(zoom, 64*i+10, equator+10, "ash").Times(math.Round(math.Pow(1.15, float64(i)))))
	}
	layer := kit.Layer(t, kit.Dataset(t, points, zoom), "quadtree")
	legend := legendOf(t, layer, zoom)
	var capacity float64
	_, err := fmt.Sscanf(legend.Notes[len(legend.Notes)-1], "a square splits, down to 4 px, where its weight is over %f", &capacity)
	kit.Check(t, err)
	for _, i := range []int{12, 25, 50, 55} {
		width := 32 * pixelKm
		if points[i].Weight > capacity {
			width = 4 * pixelKm
		}
		want := points[i].Weight / (width * width)
		got, _ := readRamp(legend, paint.FromNRGBA(inkAt(t, layer, zoom, 1, points[i])))
		if math.Abs(got/want-1) > 0.15 || legend.Quantity != "weight per km²" {
			t.Errorf("%.3g per km² is read as %.3g %s", want, got, legend.Quantity)
		}
	}
}
