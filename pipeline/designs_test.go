package pipeline_test

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"strings"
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

func TestAMarginIsReadBackThroughItsLegend(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	kinds := []string{"ash", "elm", "oak"}
	var points []kit.Point
	for i := range 3 * 200 {
		points = append(points, kit.At(3, i/3*10, 900, kinds[i%3]).Times(math.Ceil(math.Exp(5*r.Float64())/2)))
	}
	layer := kit.Layer(t, kit.Dataset(t, points, 3), `{"compose": {"mix": "margin"}}`)
	legend := legendOf(t, layer, 3)
	seen := map[int]bool{}
	for i := 0; i < len(points); i += 3 {
		place := points[i : i+3]
		a, b, c := place[0].Weight, place[1].Weight, place[2].Weight
		first := max(a, b, c)
		second := a + b + c - first - min(a, b, c)
		got := inkAt(t, layer, 3, 1, place[0])
		if first == second {
			seen[-1] = true
			if got.A == 0 || got.R != got.G || got.G != got.B {
				t.Errorf("the tie of %v is %v", place, got)
			}
			continue
		}
		band := 0
		for band+1 < len(legend.Scale.Stops) && (first-second)/(a+b+c) >= legend.Scale.Ticks[band+1].Value {
			band++
		}
		seen[band] = true
		for _, class := range legend.Classes {
			if want := class.Ramp[band].NRGBA(); weightOf(ofKind(place, class.Name)) == first && got != want {
				t.Errorf("%v is %v, but band %d of %s is %v", place, got, band, class.Name, want)
			}
		}
	}
	if len(seen) != 1+len(legend.Scale.Stops) {
		t.Errorf("only the bands %v were met", seen)
	}
}

// blob returns points that fall off as a Gaussian round a pixel of zoom 2.
func blob(r *rand.Rand, n int, x, y float64, kind string) (points []kit.Point) {
	for range n {
		points = append(points, kit.At(2, int(x+30*r.NormFloat64()), int(y+30*r.NormFloat64()), kind))
	}
	return points
}

func TestASplatterplotsShapesLieWhereItsLegendSays(t *testing.T) {
	t.Parallel()
	const zoom, sigma = 2, 8
	r := rand.New(rand.NewPCG(4, 4))
	points := append(blob(r, 3000, 480, 500, "ash"), blob(r, 2000, 540, 500, "elm")...)
	layer := kit.Layer(t, kit.Dataset(t, points, zoom), `{"compose": {"mix": "splatter"}}`)
	legend := legendOf(t, layer, zoom)
	var threshold float64
	_, err := fmt.Sscanf(legend.Note, "shapes: a class's weight is over %f per 10 × 10 px", &threshold)
	kit.Check(t, err)

	last := len(legend.Square) - 1
	fills := map[[2]bool]color.NRGBA{
		{true, false}: legend.Square[last][last].NRGBA(),
		{false, true}: legend.Square[0][0].NRGBA(),
		{true, true}:  legend.Square[0][last].NRGBA(),
	}
	pixels := map[string][]image.Point{}
	for _, p := range points {
		pixels[p.Kind] = append(pixels[p.Kind], p.Pixel(zoom))
	}
	// times returns how many times the threshold a class's density is at a pixel.
	times := func(kind string, at image.Point) (density float64) {
		for _, pixel := range pixels[kind] {
			d := pixel.Sub(at)
			density += math.Exp(-float64(d.X*d.X+d.Y*d.Y)/(2*sigma*sigma)) / (2 * math.Pi * sigma * sigma)
		}
		return 100 * density / threshold
	}
	picture := kit.Render(t, layer, zoom, image.Rect(0, 0, 1024, 1024), 1)
	met := map[[2]bool]bool{}
	for range 1500 {
		at := image.Pt(380+r.IntN(260), 400+r.IntN(200))
		ash, elm := times("ash", at), times("elm", at)
		if math.Abs(ash-1) < 0.2 || math.Abs(elm-1) < 0.2 { // It may be on an outline.
			continue
		}
		dense := [2]bool{ash > 1, elm > 1}
		met[dense] = true
		got := picture.NRGBAAt(at.X, at.Y)
		if want, isFilled := fills[dense]; isFilled && got != want || !isFilled && got == fills[[2]bool{true, false}] {
			t.Errorf("at %v the classes are %.2f and %.2f times the threshold, but the ink is %v", at, ash, elm, got)
		}
	}
	light := func(dense [2]bool) float64 {
		c := paint.FromNRGBA(fills[dense]).Over(paint.RGB(0xffffff))
		return c.R + c.G + c.B
	}
	if len(met) != 4 || light([2]bool{true, true}) >= min(light([2]bool{true, false}), light([2]bool{false, true})) {
		t.Errorf("met %v, with the fills %v", met, fills)
	}
}

func TestASplatterplotsDotsAreRealSpacedAndMoreWhenZoomedIn(t *testing.T) {
	t.Parallel()
	points := blob(rand.New(rand.NewPCG(5, 5)), 3000, 500, 500, "ash")
	// Such a dot fills its own pixel with the class's pure colour, and no other.
	layer := kit.Layer(t, kit.Dataset(t, points, 5), `{"compose": {"mix": "splatter", "radius": 0.9, "spacing": 11}}`)
	fewer := 0
	for zoom := 1; zoom <= 4; zoom++ {
		legend := legendOf(t, layer, zoom)
		isPoint := map[image.Point]bool{}
		for _, p := range points {
			isPoint[p.Pixel(zoom)] = true
		}
		window := image.Rect(85<<zoom, 85<<zoom, 165<<zoom, 165<<zoom)
		picture := kit.Render(t, layer, zoom, window, 1)
		pure := legend.Classes[0].Color.NRGBA()
		var dots []image.Point
		for i := range window.Dx() * window.Dy() {
			at := image.Pt(i%window.Dx(), i/window.Dx())
			if ink := picture.NRGBAAt(at.X, at.Y); ink.A > 200 && ink.R == pure.R && ink.G == pure.G && ink.B == pure.B {
				dots = append(dots, at.Add(window.Min))
			}
		}
		for i, dot := range dots {
			if !isPoint[dot] {
				t.Errorf("zoom %d: no point is under the dot at %v", zoom, dot)
			}
			for _, other := range dots[:i] {
				if d := dot.Sub(other); d.X*d.X+d.Y*d.Y < 11*11 {
					t.Errorf("zoom %d: the dots at %v and %v are too near", zoom, dot, other)
				}
			}
		}
		if len(dots) <= fewer || !strings.Contains(legend.Note, "11 px apart") {
			t.Errorf("zoom %d has %d dots, after %d, and says %q", zoom, len(dots), fewer, legend.Note)
		}
		fewer = len(dots)
	}
}
