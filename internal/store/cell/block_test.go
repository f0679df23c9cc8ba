package cell

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/bitpack"
)

func TestTheQuickBlockReaderEqualsThePortableOne(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for range 500 {
		var packed narrowBlock
		for i := range packed {
			packed[i] = byte(r.Uint32())
		}
		set := r.UintN(17)
		step := r.UintN(bitpack.MaxWidth - set + 1)
		count, n, pos := r.UintN(bitpack.MaxWidth-set-step+1), r.IntN(BlockSize+1), Pos(r.Uint64())
		got, want := make([]Cell, n+1), make([]Cell, n+1)
		readNarrow(got[:n], &packed, pos, fieldWidths{step, set, count})
		if readNarrowPortable(want[:n], &packed, pos, fieldWidths{step, set, count}); !slices.Equal(got, want) {
			t.Fatalf("they differ on %d cells of %d, %d and %d bits", n, step, set, count)
		}
	}
}
