package kdtree

import "testing"

func TestConsistencyWeighsPairsByTheirRatio(t *testing.T) {
	// The pairs weigh 2, 8 and 4, and the last is tied when it should not be.
	if got := consistency([]float64{8, 4, 1, 0}, []int{3, 1, 1, 0}); got != 10.0/14 {
		t.Errorf("got %v", got)
	}
}
