package png

import (
	"fmt"
	"testing"
)

var prefixFinders = map[string]func(a, b []byte) int{"fastest": commonPrefix, "portable": portablePrefix}

func TestAPrefixEndsAtTheFirstDifference(t *testing.T) {
	for name, find := range prefixFinders {
		for length := range 140 {
			for want := range length + 1 {
				b := make([]byte, length+3)
				b[want] = 1
				b[want+2] = 1
				if got := find(make([]byte, length), b); got != want {
					t.Fatalf("%s, of %d bytes: got %d, want %d", name, length, got, want)
				}
			}
		}
	}
}

func BenchmarkPrefix(b *testing.B) {
	for _, length := range []int{64, 1024} {
		blank := make([]byte, length+pixelBytes)
		for name, find := range prefixFinders {
			b.Run(fmt.Sprint(length, "/", name), func(b *testing.B) {
				for b.Loop() {
					find(blank[pixelBytes:], blank)
				}
			})
		}
	}
}
