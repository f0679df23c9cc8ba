package sample

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"testing"
)

// compare takes the points and then the dots of each class, for a row of regions.
func compare(regions ...[2][]int) Metrics {
	c := NewComparison(len(regions[0][0]))
	for i, r := range regions {
		at := image.Pt(i*regionWidth+i%regionWidth, regionWidth-1)
		for class, points := range r[0] {
			c.AddPoints(at, class, float64(points))
			for range r[1][class] {
				c.AddDot(at, class)
			}
		}
	}
	metrics, _ := c.Metrics(context.Background()) // It fails only if it is stopped.
	return metrics
}

func TestMetricsOfSmallCases(t *testing.T) {
	for name, c := range map[string]struct{ got, want Metrics }{
		"all is kept": {
			compare([2][]int{{6, 3, 1}, {6, 3, 1}}, [2][]int{{0, 1, 2}, {0, 1, 2}}),
			Metrics{Size: 13, PDDr: 1, PCDr: 1},
		},
		"one region, its classes reversed": {
			compare([2][]int{{9, 5, 2}, {1, 2, 3}}),
			Metrics{Size: 6, PDDr: 1, PCDr: -1},
		},
		// The regions hold 10, 6 and 4 points, and 3, 0 and 1 dots. The pairs weigh
		// 16, 14 and 10, and the last is out of order. The squared differences of
		// rank add up to 0, 2 and 3.5, and 1, 3 and 1 classes are lost.
		"three regions": {
			compare([2][]int{{6, 3, 1}, {2, 1, 0}}, [2][]int{{1, 2, 3}, {0, 0, 0}}, [2][]int{{3, 1, 0}, {0, 1, 0}}),
			Metrics{Size: 4, PDDr: 30.0 / 40, PCDr: (10 + 6*0.5 + 4*(1-6*3.5/24)) / 20, ESRr: 1.0 / 3, ECSr: (10 + 6*3 + 4) / 20.0},
		},
	} {
		g, w := c.got, c.want
		if g.Size != w.Size || !(math.Abs(g.PDDr-w.PDDr)+math.Abs(g.PCDr-w.PCDr)+math.Abs(g.ESRr-w.ESRr)+math.Abs(g.ECSr-w.ECSr) < 1e-12) {
			t.Errorf("%s: got %+v, want %+v", name, g, w)
		}
	}
}

func TestPCDrCorrectedForTies(t *testing.T) {
	for name, c := range map[string]struct {
		points, dots []int
		want         float64
	}{
		"no ties, as by the paper's formula": {[]int{9, 5, 2, 1}, []int{4, 2, 3, 1}, 1 - 6*2.0/60},
		"an empty sample":                    {[]int{9, 1, 0, 0}, []int{0, 0, 0, 0}, 0},
		"an empty sample of one class":       {[]int{9}, []int{0}, 0},
		"one class, kept":                    {[]int{9}, []int{2}, 1},
		"ties that are kept":                 {[]int{9, 4, 4, 0}, []int{3, 1, 1, 0}, 1},
		"an order that is flattened":         {[]int{9, 4}, []int{1, 1}, 0},
		// The ranks are 4, 3, 1.5, 1.5 and 4, 2, 2, 2. Their covariance is 3, and their variances 4.5 and 3.
		"a class is lost": {[]int{9, 1, 0, 0}, []int{1, 0, 0, 0}, 3 / math.Sqrt(4.5*3)},
	} {
		if got := compare([2][]int{c.points, c.dots}).PCDrTies; !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestPDDrIsThatOfTryingEveryPair(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	regions := make([][2][]int, 200)
	for i := range regions {
		regions[i] = [2][]int{{1 + r.IntN(12)}, {r.IntN(5) * (1 + 1000*r.IntN(2))}}
	}
	sign := func(v int) int { return max(-1, min(v, 1)) }
	var kept, all int
	for i, a := range regions {
		for _, b := range regions[:i] {
			if all += a[0][0] + b[0][0]; sign(a[0][0]-b[0][0]) == sign(a[1][0]-b[1][0]) {
				kept += a[0][0] + b[0][0]
			}
		}
	}
	if got, want := compare(regions...).PDDr, float64(kept)/float64(all); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}
