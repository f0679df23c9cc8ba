package dtile

import (
	"errors"
	"image"
	"iter"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/densitile/densitile/internal/store/cell"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func schemaOf(maxZoom int) Schema {
	return Schema{
		Grid:       Grid{MaxZoom: maxZoom},
		Attributes: []Attribute{{Name: "kind", Values: []string{"a", "b", "c"}}},
		Sets:       [][]int{{0}, {1}, {2}},
	}
}

// sum is the model: the cells in a window, some zooms out.
func sum(cells []Cell, out int, window image.Rectangle) []Cell {
	sums := map[Cell]uint64{}
	for _, c := range cells {
		if pos := c.Pos.Out(out); pos.Point().In(window) {
			sums[Cell{Pos: pos, Set: c.Set}] += c.Count
		}
	}
	summed := slices.SortedFunc(maps.Keys(sums), cell.Compare)
	for i, c := range summed {
		summed[i].Count = sums[c]
	}
	return summed
}

var leafCap = defaultSizes.leafCap

var everything = image.Rect(0, 0, 1<<30, 1<<30)

func clustered(r *rand.Rand, n, maxZoom int) []Cell {
	size := TileSize << maxZoom
	cells := make([]Cell, n)
	for i := range cells {
		near := func() int { return size/2 + (r.IntN(size)-size/2)>>r.IntN(maxZoom+6) }
		cells[i] = Cell{Pos: cell.At(near(), near()), Set: uint16(r.IntN(3)), Count: 1 + r.Uint64N(1<<r.IntN(40))}
	}
	return sum(cells, 0, everything)
}

func batches(cells []Cell, size int) iter.Seq2[cell.Batch, error] {
	return func(yield func(cell.Batch, error) bool) {
		for batch := range slices.Chunk(cells, size) {
			if !yield(cell.Batch{Cells: batch}, nil) {
				return
			}
		}
	}
}

func create(t *testing.T, cells []Cell, maxZoom, leafCap int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.dtile")
	_, err := write(path, Contents{Schema: schemaOf(maxZoom), Cells: batches(cells, 1+leafCap/3)}, sizes{leafCap: leafCap})
	check(t, err)
	return path
}

func open(t *testing.T, path string) *File {
	t.Helper()
	d, err := Open(path)
	check(t, err)
	t.Cleanup(func() { check(t, d.Close()) })
	return d
}

func TestEveryWindowOfEveryZoomEqualsTheModel(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, maxZoom := range []int{0, 1, 7, MaxZoom} {
		cells := clustered(r, 3000, maxZoom)
		ids := map[string]bool{}
		for _, leafCap := range []int{5, 400, leafCap} {
			d := open(t, create(t, cells, maxZoom, leafCap))
			check(t, d.Verify())
			ids[d.Meta().ID] = true
			for zoom := range maxZoom + 1 {
				all := sum(cells, maxZoom-zoom, everything)
				pixels := len(slices.CompactFunc(slices.Clone(all), func(a, b Cell) bool { return a.Pos == b.Pos }))
				if m := d.Meta(); m.Cells[zoom] != int64(len(all)) || m.Occupied[zoom+tileBits] != int64(pixels) {
					t.Errorf("zoom %d: %d cells in %d pixels, want %d in %d", zoom, m.Cells[zoom], m.Occupied[zoom+tileBits], len(all), pixels)
				}
				p := all[r.IntN(len(all))].Pos.Point()
				for _, window := range []image.Rectangle{everything, image.Rect(p.X-r.IntN(300), p.Y-r.IntN(300), p.X+r.IntN(300), p.Y+1)} {
					got, err := d.Read(nil, zoom, window)
					if want := sum(all, 0, window); err != nil || !slices.Equal(got, want) {
						t.Fatalf("zoom %d of %d, %v: %d cells, want %d; %v", zoom, maxZoom, window, len(got), len(want), err)
					}
				}
			}
		}
		if len(ids) != 1 {
			t.Errorf("the id depends on the shape of the tree: %v", ids)
		}
	}
}

func TestAnyChangeToACellChangesTheID(t *testing.T) {
	ids := map[string]bool{}
	variants := [][]Cell{
		{{Pos: 1, Set: 0, Count: 1}, {Pos: 9, Set: 1, Count: 2}},
		{{Pos: 1, Set: 0, Count: 2}, {Pos: 9, Set: 1, Count: 1}},
		{{Pos: 1, Set: 1, Count: 1}, {Pos: 9, Set: 0, Count: 2}},
		{{Pos: 2, Set: 0, Count: 1}, {Pos: 8, Set: 1, Count: 2}},
	}
	for _, cells := range variants {
		ids[open(t, create(t, cells, 3, leafCap)).Meta().ID] = true
	}
	if len(ids) != len(variants) {
		t.Errorf("%d ids for %d datasets", len(ids), len(variants))
	}
}

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	cells := clustered(rand.New(rand.NewPCG(2, 2)), 500, 4)
	path := create(t, cells, 4, 50)
	before, err := os.ReadFile(path)
	check(t, err)
	broken := func(yield func(cell.Batch, error) bool) {
		_ = yield(cell.Batch{Cells: cells[:300]}, nil) && yield(cell.Batch{}, errors.New("no more"))
	}
	for name, stream := range map[string]iter.Seq2[cell.Batch, error]{
		"an error":     broken,
		"no cells":     batches(nil, 1),
		"a wrong turn": batches(append(slices.Clone(cells), cells[0]), 100),
		"a wrong set":  batches([]Cell{{Set: 3, Count: 1}}, 1),
	} {
		if _, err := write(path, Contents{Schema: schemaOf(4), Cells: stream}, sizes{leafCap: 50}); err == nil {
			t.Errorf("%s: no error", name)
		}
		after, _ := os.ReadFile(path)
		files, _ := os.ReadDir(filepath.Dir(path))
		if !slices.Equal(before, after) || len(files) != 1 {
			t.Errorf("%s: the folder now has %v", name, files)
		}
	}
}

func TestDamageIsAnErrorOrHarmless(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 2))
	cells := clustered(r, 4000, 6)
	whole, err := os.ReadFile(create(t, cells, 6, 300))
	check(t, err)
	path, caught := filepath.Join(t.TempDir(), "broken.dtile"), 0
	for i := range 300 {
		broken := slices.Clone(whole)
		if i%3 == 0 {
			broken = broken[:r.IntN(len(broken))]
		} else {
			broken[r.IntN(len(broken))] ^= 1 << r.IntN(8)
		}
		check(t, os.WriteFile(path, broken, 0o600))
		d, err := Open(path)
		if err == nil {
			got, readErr := d.Read(nil, 6, everything)
			if err = d.Verify(); readErr == nil && !slices.Equal(got, cells) || readErr != nil && err == nil {
				t.Fatalf("case %d: wrong cells were read, or Verify missed %v", i, readErr)
			}
			check(t, d.Close())
		}
		if err != nil {
			if caught++; !strings.Contains(err.Error(), "broken.dtile") {
				t.Errorf("the error does not name the file: %v", err)
			}
		}
	}
	if caught < 150 {
		t.Errorf("only %d cases were caught", caught)
	}
}

func TestAFileReplacedInPlaceIsNeverReadAsTheOldOne(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 2))
	path := create(t, clustered(r, 4000, 6), 6, 300)
	d := open(t, path)
	other, err := os.ReadFile(create(t, clustered(r, 4000, 6), 6, 300))
	check(t, err)
	for _, content := range [][]byte{other, other[:9000]} {
		check(t, os.WriteFile(path, content, 0o600))
		if _, err := d.Read(nil, 3, everything); !errors.Is(err, ErrDamaged) {
			t.Errorf("got %v, want damage", err)
		}
	}
}

func TestANewerFormatAsksForAnUpgrade(t *testing.T) {
	path := create(t, []Cell{{Count: 1}}, 0, leafCap)
	db, err := bolt.Open(path, 0o600, nil)
	check(t, err)
	check(t, (&sink{db: db}).finish(description{Meta: &Meta{Format: format + 1}}, nil))
	check(t, db.Close())
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("got %v", err)
	}
}

func TestAPageThatLeadsToItselfIsDamageEvenWhileOpen(t *testing.T) {
	var cells []Cell
	for pos := range cell.Pos(4000) {
		cells = append(cells, Cell{Pos: pos << 20, Count: 1})
	}
	path := create(t, cells, 12, 5)
	served, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer served.Close()
	text, _ := os.ReadFile(path)
	root := uint64(served.nodes.RootPage())
	page := text[int(root)*served.pageSize:][:served.pageSize]
	const branchFlag, pageHeaderSize, elementSize = 1, 16, 16 // of bbolt
	if le.Uint16(page[8:]) != branchFlag {
		t.Fatal("the tree has only one page")
	}
	for i := range int(le.Uint16(page[10:])) {
		le.PutUint64(page[pageHeaderSize+i*elementSize+8:], root)
	}
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Skipf("this system lets nothing change an open file: %v", err)
	}
	if err := served.Verify(); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "loop") {
		t.Errorf("got %v", err)
	}
}

func TestAFileOverwrittenDuringAScanIsAnErrorAndTheNextScanIsRight(t *testing.T) {
	cells := clustered(rand.New(rand.NewPCG(5, 2)), 4000, 6)
	path := create(t, cells, 6, leafCap)
	d := open(t, path)
	whole, err := os.ReadFile(path)
	check(t, err)
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		t.Skipf("this system lets nothing change an open file: %v", err)
	}
	defer file.Close()
	overwrite := func(content []byte) {
		_, err := file.WriteAt(content, 0)
		check(t, err)
	}
	// An index of zeros says that the other blocks lie outside this window.
	window := everything.Add(image.Pt(1, 1))
	if err := d.Scan(3, window, func([]Cell) { overwrite(make([]byte, len(whole))) }); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v, want damage", err)
	}
	overwrite(whole)
	if got, err := d.Read(nil, 3, window); err != nil || !slices.Equal(got, sum(cells, 3, window)) {
		t.Errorf("wrong cells once it is whole again; %v", err)
	}
}
