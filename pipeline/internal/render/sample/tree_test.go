package sample

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// row returns a root over one row of cells, with the count of each class in each.
func row(counts ...[]float64) *node {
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
	return newNode(nil, image.Rect(0, 0, len(counts), 1), cells)
}

func leafTotals(root *node, lambda, tau float64) (totals []float64) {
	for split := true; split; {
		split = root.divide(true, lambda, tau)
	}
	root.eachLeaf(func(leaf *node) { totals = append(totals, leaf.total) })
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
		leafTotals(root, 0.02, 0)
		var got []int
		(&assigner{classes: 2, depth: depth}).run(root, func(dot buffer.Spot) { got = append(got, int(dot.Class)) })
		if !slices.Equal(got, want) {
			t.Errorf("depth %d: got classes %v", depth, got)
		}
	}
}

func TestConsistencyWeighsPairsByTheirRatio(t *testing.T) {
	// The pairs weigh 2, 8 and 4, and the last is tied when it should not be.
	if got := consistency([]float64{8, 4, 1, 0}, []int{3, 1, 1, 0}); got != 10.0/14 {
		t.Errorf("got %v", got)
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
	build := func() *node {
		root := newNode(nil, image.Rect(0, 0, width, width), slices.Clone(cells))
		leafTotals(root, 0.02, 0.02)
		return root
	}
	b.Run("divide", func(b *testing.B) {
		for b.Loop() {
			build()
		}
	})
	b.Run("divide+assign", func(b *testing.B) {
		for b.Loop() {
			(&assigner{classes: classes, depth: 4}).run(build(), func(buffer.Spot) {})
		}
	})
}
