package noise

import "testing"

// BenchmarkStratified times a tile in which one pixel in twenty gets a dot.
func BenchmarkStratified(b *testing.B) {
	for b.Loop() {
		for i := range 256 * 256 {
			Stratified(i%256, i/256, 0.05)
		}
	}
}
