package pmtiles

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// expand reads a directory and those below it, into one entry for each tile.
func expand(t *testing.T, directory, leaves []byte) (tiles []entry, runs uint64, depth int) {
	t.Helper()
	unzipped, err := gzip.NewReader(bytes.NewReader(directory))
	kit.Check(t, err)
	r := bufio.NewReader(unzipped)
	column := func(n uint64) []uint64 {
		values := make([]uint64, n)
		for i := range values {
			values[i], err = binary.ReadUvarint(r)
			kit.Check(t, err)
		}
		return values
	}
	n := column(1)[0]
	steps, lengthsOfRuns, lengths, offsets := column(n), column(n), column(n), column(n)
	var id uint64
	var place section
	for i := range n {
		id, place = id+steps[i], section{place.end(), lengths[i]}
		if offsets[i] > 0 {
			place.Offset = offsets[i] - 1
		}
		for j := range lengthsOfRuns[i] {
			tiles = append(tiles, entry{id: id + j, place: place})
		}
		if lengthsOfRuns[i] > 0 {
			runs++
			continue
		}
		below, runsBelow, depthBelow := expand(t, leaves[place.Offset:place.end()], leaves)
		if below[0].id != id {
			t.Fatalf("the leaf listed at %d starts at %d", id, below[0].id)
		}
		tiles, runs, depth = append(tiles, below...), runs+runsBelow, depthBelow+1
	}
	return tiles, runs, depth
}

func TestDirectoriesListEveryTile(t *testing.T) {
	for name, c := range map[string]struct{ tiles, limit, depth int }{
		"one tile":           {1, 16000, 0},
		"a root alone":       {3000, 16000, 0},
		"a root too large":   {3000, 1000, 1},
		"leaves":             {60_000, 16000, 1},
		"leaves upon leaves": {60_000, 60, 2},
	} {
		leaves, err := os.Create(filepath.Join(t.TempDir(), "leaves"))
		kit.Check(t, err)
		x, random := index{leaves: leaves}, rand.New(rand.NewPCG(1, 2))
		want, end := make([]entry, c.tiles), uint64(100)
		for i := range want {
			want[i] = entry{id: uint64(i + i/7), place: section{0, 100}}
			if random.IntN(2) == 0 {
				want[i].place = section{end, 1 + random.Uint64N(5000)}
				end = want[i].place.end()
			}
			kit.Check(t, x.add(want[i].id, want[i].place))
		}
		root, err := x.root(c.limit)
		kit.Check(t, err)
		kit.Check(t, leaves.Close())
		written, err := os.ReadFile(leaves.Name())
		kit.Check(t, err)
		got, runs, depth := expand(t, root, written)
		if !slices.Equal(got, want) || depth != c.depth || len(root) > c.limit {
			t.Errorf("%s: %d tiles at depth %d under a root of %d bytes", name, len(got), depth, len(root))
		}
		if runs != x.entries || c.tiles > 1 && runs >= uint64(c.tiles) {
			t.Errorf("%s: %d runs, counted as %d", name, runs, x.entries)
		}
	}
}

func TestHeaderHasItsSize(t *testing.T) {
	if size := binary.Size(header{}); size != headerSize {
		t.Errorf("the header is %d bytes", size)
	}
}
