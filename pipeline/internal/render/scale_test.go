package render

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// skewed returns a dataset of about n cells with heavy-tailed counts, thickest round the antimeridian.
func skewed(t *testing.T, n, maxZoom int) *dtile.File {
	t.Helper()
	r, size := rand.New(rand.NewPCG(9, 9)), 256<<maxZoom
	cells := make([]dtile.Cell, n)
	for i := range cells {
		x := (int(r.NormFloat64()*float64(size)/8) + 4*size) % size
		cells[i] = dtile.Cell{Pos: cell.At(x, r.IntN(size)), Set: uint16(r.IntN(2)), Count: uint64(math.Exp(2*r.ExpFloat64()/3) * 20)}
	}
	new(cell.Sorter).Sort(cells)
	schema := dtile.Schema{Grid: dtile.Grid{MaxZoom: maxZoom}, Attributes: []dtile.Attribute{{Name: "kind", Values: []string{"a", "b"}}}, Sets: [][]int{{0}, {1}}}
	path := filepath.Join(t.TempDir(), "skewed.dtile")
	if _, err := dtile.Write(path, dtile.Contents{Schema: schema, Cells: func(yield func(cell.Batch, error) bool) {
		yield(cell.Batch{Cells: new(cell.Summer).Sum(nil, cells, 0)}, nil)
	}}); err != nil {
		t.Fatal(err)
	}
	data, err := dtile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = data.Close() })
	return data
}

// viewAndValues returns a view, and all its values, sorted, found by rebinning the whole world as one window.
func viewAndValues(t *testing.T, data *dtile.File, source string, zoom int) (*view, []float64) {
	t.Helper()
	style, err := grammar.Parse("test", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	layer, err := NewLayer(data, style)
	if err != nil {
		t.Fatal(err)
	}
	v, err := layer.view(t.Context(), zoom, 1)
	if err != nil {
		t.Fatal(err)
	}
	world := image.Rect(0, 0, 256<<zoom, 256<<zoom)
	spots, err := v.classes.Read(nil, data, min(zoom, data.Meta().Grid.MaxZoom), v.tiling.Source(world))
	if err != nil {
		t.Fatal(err)
	}
	bins := v.tiling.Bins(new(rebin.Scratch), buffer.Batch(spots), world, 1)
	var values []float64
	for bin := 1; bin < bins.Len; bin++ {
		// A bin on the antimeridian is there twice, and some lie wholly beyond the world.
		if bins.Shapes == nil || !bins.Empty(bin) && math.Floor((bins.Shapes.Anchor(bin)[0]+1e-6)/float64(world.Dx())) == 0 {
			values = append(values, bins.Vector(bin)...)
		}
	}
	values = slices.DeleteFunc(values, func(v float64) bool { return v == 0 })
	slices.Sort(values)
	return v, values
}

func TestTheScaleOfASmallZoomIsExact(t *testing.T) {
	t.Parallel()
	data := skewed(t, 1500, 1)
	for _, stages := range []string{
		`"select": {}`, `"spread": {"radius": 4}`, `"smooth": {"radius": 2}`,
		`"rebin": {"type": "square", "size": 23}, "spread": {"radius": 2}`,
		`"rebin": {"type": "hex", "size": 13}`, `"rebin": {"type": "voronoi", "size": 40, "aggregation": "mean"}`,
		`"rebin": {"type": "triangle", "size": 17}`, `"rebin": {"type": "quadtree", "size": 4}`,
		`"rebin": {"type": "quadtree", "size": 2, "depth": 7, "aggregation": "max"}, "smooth": {"radius": 1}`,
		`"rebin": {"type": "rect", "width": 150, "height": 3, "aggregation": "density"}`,
		`"rebin": {"type": "square", "size": 5, "aggregation": "max"}, "compose": {"mix": "total"}`,
	} {
		for zoom := range 3 {
			same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*b }
			v, values := viewAndValues(t, data, "{"+stages+"}", zoom)
			if want := values[len(values)-1]; !same(v.scale.Hi, want) {
				t.Errorf("%s, zoom %d: hi is %v, want %v", stages, zoom, v.scale.Hi, want)
			}
			v, _ = viewAndValues(t, data, fmt.Sprintf(`{%s, "rescale": {"type": "equidepth"}}`, stages), zoom)
			quartile := func(i int) float64 { return values[(i*len(values)+3)/4-1] }
			if want := []float64{quartile(1), quartile(2), quartile(3)}; !slices.EqualFunc(v.scale.Bounds, want, same) {
				t.Errorf("%s, zoom %d: the bounds are %v, want %v", stages, zoom, v.scale.Bounds, want)
			}
		}
	}
}

func TestBinsAddUpToTheTotal(t *testing.T) {
	t.Parallel()
	data := skewed(t, 1500, 1)
	for _, bins := range []string{
		`"type": "hex"`, `"type": "voronoi", "size": 40`, `"type": "triangle", "size": 17`,
		`"type": "quadtree", "size": 1, "depth": 8`, `"type": "quadtree", "size": 4`,
	} {
		for zoom := range 4 {
			v, values := viewAndValues(t, data, `{"rebin": {"aggregation": "sum", `+bins+`}}`, zoom)
			var total float64
			for _, value := range values {
				total += value
			}
			if want := v.classes.Total(); math.Abs(total/want-1) > 1e-9 {
				t.Errorf("%s, zoom %d: the bins hold %v of %v", bins, zoom, total, want)
			}
		}
	}
}

func TestTheScaleOfALargeZoomIsCloseAndRepeatable(t *testing.T) {
	t.Parallel()
	data := skewed(t, 1_200_000, 4)
	if cells := data.Meta().Cells[4]; cells <= 1<<20 {
		t.Fatalf("%d cells are too few to be sampled", cells)
	}
	const style = `{"rescale": {"type": "equidepth", "levels": 10}, "rebin": {"type": "square", "size": 8}}`
	v, values := viewAndValues(t, data, style, 4)
	for i, bound := range v.scale.Bounds {
		rank, _ := slices.BinarySearch(values, bound)
		if share := float64(rank) / float64(len(values)); math.Abs(share-float64(i+1)/10) > 0.06 {
			t.Errorf("bound %d has %.3f of the values below it", i+1, share)
		}
	}
	if want := values[len(values)-1]; v.scale.Hi != want {
		t.Errorf("hi is %v, want %v", v.scale.Hi, want)
	}
	if again, _ := viewAndValues(t, data, style, 4); !slices.Equal(again.scale.Bounds, v.scale.Bounds) {
		t.Errorf("the bounds were %v and then %v", v.scale.Bounds, again.scale.Bounds)
	}
}
