package cell

import (
	"cmp"
	"image"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomCells(r *rand.Rand, n int, posBits, setBits, countBits uint) []Cell {
	cells := make([]Cell, n)
	for i := range cells {
		// Shifts of varied length make clusters.
		pos := r.Uint64() & mask(posBits) >> (r.UintN(3) * posBits / 3)
		cells[i] = Cell{Pos: Pos(pos), Set: uint16(r.Uint64() & mask(setBits)), Count: max(r.Uint64()&mask(countBits), 1)}
	}
	return cells
}

func byPos(a, b Cell) int { return cmp.Compare(a.Pos, b.Pos) }

func TestPositionsBehaveAsTheirCoordinates(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		x, y := r.IntN(1<<28), r.IntN(1<<28)
		p := At(x, y)
		if p.Point() != image.Pt(x, y) || p.Out(3).Point() != image.Pt(x>>3, y>>3) || p.InTile() != uint64(x%256)|uint64(y%256)<<32 {
			t.Fatalf("(%d, %d) came back as %v, %v and %v", x, y, p.Point(), p.Out(3).Point(), p.InTile())
		}
		box := image.Rect(r.IntN(1<<28), r.IntN(1<<28), r.IntN(1<<28), r.IntN(1<<28))
		if got := RectOf(box).Contains(p); got != p.Point().In(box) {
			t.Fatalf("%v between the corners of %v: %v", p.Point(), box, got)
		}
	}
}

func TestSortEqualsAStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	var sorter Sorter
	for range 150 {
		cells := randomCells(r, r.IntN(1<<r.IntN(14)), r.UintN(57), 16, 1)
		want := slices.SortedStableFunc(slices.Values(cells), byPos)
		if sorter.Sort(cells); !slices.Equal(cells, want) {
			t.Fatalf("%d cells are out of order", len(cells))
		}
	}
}

func TestKeysCombineAsSortAndSumDo(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	var sorter keySorter
	fitted := 0
	for range 400 {
		cells := randomCells(r, r.IntN(1<<r.IntN(14)), r.UintN(57), r.UintN(17), r.UintN(3)*r.UintN(12))
		want := new(Summer).Sum(nil, slices.SortedFunc(slices.Values(cells), byPos), 0)
		got, ok := sorter.combine(cells)
		if !ok {
			continue
		}
		if fitted++; !slices.Equal(got, want) {
			t.Fatalf("%d cells became %d; want %d, in order", len(cells), len(got), len(want))
		}
	}
	if fitted < 200 || fitted == 400 {
		t.Errorf("%d of 400 fitted in keys", fitted)
	}
}

func TestSumEqualsAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	var summer Summer
	for range 200 {
		cells, zooms := randomCells(r, r.IntN(500), 12, r.UintN(9), 20), r.IntN(7)
		slices.SortFunc(cells, byPos)
		sums := map[Cell]uint64{}
		for _, c := range cells {
			sums[Cell{Pos: c.Pos.Out(zooms), Set: c.Set}] += c.Count
		}
		want := slices.SortedFunc(maps.Keys(sums), Compare)
		for i, c := range want {
			want[i].Count = sums[c]
		}
		if got := summer.Sum(cells[:0], cells, zooms); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestBlocksOfEveryWidthReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 1))
	for range 3000 {
		cells := randomCells(r, 1+r.IntN(BlockSize), r.UintN(57), r.UintN(17), r.UintN(65))
		slices.SortFunc(cells, byPos)
		block := slices.Clip(AppendBlock([]byte("x"), cells)[1:])
		if got, err := ReadBlock(nil, block); err != nil || !slices.Equal(got, cells) {
			t.Fatalf("got %v, %v; want %v", got, err, cells)
		}
		if _, err := ReadBlock(nil, block[:len(block)-1]); err == nil {
			t.Fatal("a short block was read")
		}
	}
}
