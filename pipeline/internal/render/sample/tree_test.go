package sample

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/sample/kdtree"
)

// row returns a root over one row of cells, with the count of each class in each.
func row(counts ...[]float64) *kdtree.Node {
	var cells []gridCell
	for x, classes := range counts {
		c := gridCell{at: image.Pt(x, 0)}
		for class, count := range classes {
			if count > 0 {
				c.spots, c.total = append(c.spots, buffer.Spot{X: int32(x), Class: int32(class), Value: count}), c.total+count
			}
		}
		if c.total > 0 {
			cells = append(cells, c)
		}
	}
	return kdtree.New(new(newPatch(image.Rect(0, 0, len(counts), 1), cells)))
}

func grown(tree *kdtree.Node, lambda, tau float64) *kdtree.Node {
	isSparse := func(r kdtree.Region) bool { return r.(*patch).isSparse(tau) }
	_ = tree.Grow(context.Background(), kdtree.Criteria{Lambda: lambda, IsSparse: isSparse}) // It fails only if it is stopped.
	return tree
}

func leafTotals(tree *kdtree.Node, lambda, tau float64) (totals []float64) {
	grown(tree, lambda, tau).Sample(1, kdtree.Search{}, 1, func(dot kdtree.Dot) { totals = append(totals, dot.Region.Total()) })
	return totals
}

func TestTheThinSideStopsSplittingUnlessItIsSparse(t *testing.T) {
	// The first cut leaves 100 points and 2, whose ratios differ by 0.49. Two of the thin side's five cells are occupied.
	for _, c := range []struct {
		lambda, tau float64
		want        []float64
	}{{0.02, 0, []float64{100, 2}}, {0.5, 0, []float64{100, 1, 1}}, {0.02, 0.4, []float64{100, 2}}, {0.02, 0.41, []float64{100, 1, 1}}} {
		if got := leafTotals(row([]float64{100}, nil, []float64{1}, nil, nil, []float64{1}), c.lambda, c.tau); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestACoastIsNotALineOfOutliers(t *testing.T) {
	counts := make([][]float64, 1000)
	counts[0], counts[1], counts[2] = []float64{100}, []float64{1}, []float64{1}
	if got := leafTotals(row(counts...), 0.02, 0.02); !slices.Equal(got, []float64{100, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestBacktrackingFindsALeafForARareClass(t *testing.T) {
	for depth, want := range map[int][]int{0: {0, 0, 0, 0}, 4: {0, 0, 1, 0}} {
		root := row([]float64{1e6}, []float64{1e6}, []float64{1e6, 1}, []float64{1e6})
		var got []int
		grown(root, 0.02, 0).Sample(2, kdtree.Search{Depth: depth}, 1, func(dot kdtree.Dot) { got = append(got, int(spotOf(dot).Class)) })
		if !slices.Equal(got, want) {
			t.Errorf("depth %d: got classes %v", depth, got)
		}
	}
}

func TestWithAnyGainTheNearestOfEqualAncestorsKeepsARareClassInEachPlace(t *testing.T) {
	common, mixed := []float64{1e6}, []float64{1e6, 1}
	for gain, want := range map[float64]int{0: 1, 0.01: 2} {
		got := 0
		tree := grown(row(mixed, common, common, common, common, common, common, mixed), 0.02, 0)
		tree.Sample(2, kdtree.Search{Depth: 4, Gain: gain}, 1, func(dot kdtree.Dot) { got += int(spotOf(dot).Class) })
		if got != want {
			t.Errorf("gain %v: %d dots are of the rare class", gain, got)
		}
	}
}

// BenchmarkTree runs the paper's two algorithms on a Gaussian cloud of four classes, over a grid 256 cells wide.
func BenchmarkTree(b *testing.B) {
	const width, classes = 256, 4
	r := rand.New(rand.NewPCG(1, 1))
	var cells []gridCell
	for i := range width * width {
		c := gridCell{at: image.Pt(i%width, i/width)}
		distance := math.Hypot(float64(c.at.X-width/2), float64(c.at.Y-width/2)) / (width / 4)
		for class := range int32(classes) {
			if count := math.Floor(r.ExpFloat64() * 5 * math.Exp(-distance*distance)); count > 0 {
				c.spots = append(c.spots, buffer.Spot{X: int32(c.at.X), Y: int32(c.at.Y), Class: class, Value: count})
				c.total += count
			}
		}
		if c.total > 0 {
			cells = append(cells, c)
		}
	}
	build := func() *kdtree.Node {
		return grown(kdtree.New(new(newPatch(image.Rect(0, 0, width, width), slices.Clone(cells)))), 0.02, 0.02)
	}
	b.Run("divide", func(b *testing.B) {
		for b.Loop() {
			build()
		}
	})
	b.Run("divide+assign", func(b *testing.B) {
		for b.Loop() {
			build().Sample(classes, kdtree.Search{Depth: 4}, 1, func(dot kdtree.Dot) { spotOf(dot) })
		}
	})
}
