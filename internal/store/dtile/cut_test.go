package dtile

import (
	"cmp"
	"image"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
	"github.com/densitile/densitile/internal/store/period"
)

// smallPages make a few thousand rows into many segments, summaries and snapshots.
var smallPages = sizes{leafCap: 300, details: detail.Sizes{Segment: 3000, Busy: 400, SnapshotGap: 1024}}

const (
	cutSets  = 40
	cutSlots = 100_000
)

// timedRows returns rows in clusters, with a few places and times that are far busier than the rest.
func timedRows(r *rand.Rand, n, maxZoom int, shape cell.Shape) cell.Batch {
	size := TileSize << maxZoom
	rows := cell.Batch{Shape: shape}
	for range n {
		zooms := r.IntN(maxZoom + 14)
		near := func() int { return size/2 + (r.IntN(size)-size/2)>>zooms }
		set := r.IntN(3)
		if r.IntN(10) == 0 {
			set = r.IntN(cutSets)
		}
		c := Cell{Pos: cell.At(near(), near()), Set: uint16(set), Count: 1 + r.Uint64N(1<<r.IntN(30))}
		rows.Cells = append(rows.Cells, c)
		if shape.Timed {
			rows.Times = append(rows.Times, period.Slot(r.IntN(cutSlots)>>(r.IntN(4)/3*14)))
		}
		for measure := range shape.Measures {
			value := cell.Int128Of(float64(r.IntN(2001) - 1000)).Times(cell.Pow10(measure * 12))
			rows.Sums = append(rows.Sums, cell.Sum{Total: value, Missing: c.Count * uint64(r.IntN(5)/4)})
		}
	}
	new(cell.Combiner).Combine(&rows)
	return rows
}

func createTimed(t *testing.T, rows cell.Batch, maxZoom int, sizes sizes) string {
	t.Helper()
	contents := Contents{Schema: Schema{Grid: Grid{MaxZoom: maxZoom}, Attributes: []Attribute{{Name: "kind"}}}}
	for set := range cutSets {
		contents.Attributes[0].Values = append(contents.Attributes[0].Values, string(rune('A'+set)))
		contents.Sets = append(contents.Sets, []int{set})
	}
	if rows.Timed {
		contents.Time = &period.Axis{Unit: period.Day, Grain: period.Day, Range: period.Range{First: 1, Last: cutSlots}}
	}
	contents.Sums = make([]Summed, rows.Measures)
	contents.Cells = func(yield func(cell.Batch, error) bool) {
		for from := 0; from < rows.Len(); {
			to := cell.Search(rows.Cells, rows.Cells[min(from+700, rows.Len()-1)].Pos+1)
			if !yield(rows.Slice(from, to), nil) {
				return
			}
			from = to
		}
	}
	path := filepath.Join(t.TempDir(), "test.dtile")
	_, err := write(path, contents, sizes)
	check(t, err)
	return path
}

type summedCell struct {
	Cell
	cell.Sum
}

// sumDuring is the model: the cells of a range in a window, some zooms out, with one measure unless that is -1.
func sumDuring(rows cell.Batch, during period.Range, measure, out int, window image.Rectangle) []summedCell {
	sums := map[Cell]summedCell{}
	for i, c := range rows.Cells {
		key := Cell{Pos: c.Pos.Out(out), Set: c.Set}
		if !key.Pos.Point().In(window) || rows.Timed && !during.Holds(rows.Times[i]) {
			continue
		}
		s := sums[key]
		s.Cell = Cell{Pos: key.Pos, Set: key.Set, Count: s.Count + c.Count}
		if measure >= 0 {
			s.Add(rows.SumsOf(i)[measure])
		}
		sums[key] = s
	}
	return slices.SortedFunc(maps.Values(sums), func(a, b summedCell) int { return cell.Compare(a.Cell, b.Cell) })
}

func appendSummed(dst []summedCell, rows cell.Batch) []summedCell {
	for i, c := range rows.Cells {
		dst = append(dst, summedCell{Cell: c})
		if rows.Measures > 0 {
			dst[len(dst)-1].Sum = rows.Sums[i]
		}
	}
	return dst
}

func TestEveryRangeOfEveryWindowEqualsTheModel(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 2))
	for maxZoom, shape := range map[int]cell.Shape{0: {Timed: true, Measures: 1}, 3: {Measures: 2}, 5: {Timed: true}, 9: {Timed: true, Measures: 3}} {
		rows := timedRows(r, 15000, maxZoom, shape)
		whole := open(t, createTimed(t, rows, maxZoom, smallPages))
		check(t, whole.Verify())
		if other := open(t, createTimed(t, rows, maxZoom, defaultSizes)); other.Meta().ID != whole.Meta().ID {
			t.Error("the id depends on the sizes of pages")
		}
		for range 80 {
			d, during, measure := whole, period.Always, r.IntN(shape.Measures+1)-1
			if shape.Timed && r.IntN(6) > 0 {
				during.First = period.Slot(1 + r.IntN(cutSlots)>>(r.IntN(4)/3*14))
				during.Last = during.First + period.Slot(r.IntN(cutSlots)>>r.IntN(4))
				var err error
				d, err = whole.During(&during)
				check(t, err)
			}
			if measure >= 0 {
				d = d.Measure(measure)
			}
			zoom := r.IntN(maxZoom + 1)
			p := rows.Cells[r.IntN(rows.Len())].Pos.Out(maxZoom - zoom).Point()
			side := func() int { return r.IntN(1 << r.IntN(12)) }
			window := image.Rect(p.X-side(), p.Y-side(), p.X+1+side(), p.Y+1+side())

			var got []summedCell
			check(t, d.ScanSums(zoom, window, func(batch cell.Batch) {
				if len(got) > 0 && batch.Len() > 0 && got[len(got)-1].Pos == batch.Cells[0].Pos {
					t.Error("a pixel is split between batches")
				}
				got = appendSummed(got, batch)
			}))
			if want := sumDuring(rows, during, measure, maxZoom-zoom, window); !slices.Equal(got, want) {
				t.Fatalf("%v, zoom %d of %d, %v, %v: %d cells, want %d", shape, zoom, maxZoom, window, during, len(got), len(want))
			}
			checkWalk(t, d, r, sumDuring(rows, during, measure, cell.AllZooms, everything))
		}
	}
}

// checkWalk takes some nodes as their totals and goes into the others, and expects the total of each set.
func checkWalk(t *testing.T, d *File, r *rand.Rand, want []summedCell) {
	t.Helper()
	all := cell.Batch{Shape: cell.Shape{Measures: len(d.cut.Measures)}}
	check(t, d.Walk(func(n Node) bool {
		deeper := r.IntN(4) > 0
		if !deeper {
			all.Append(n.Totals())
		}
		return deeper
	}, all.Append))
	totals := cell.Batch{Shape: all.Shape}
	new(cell.Summer).SumBatch(&totals, all, cell.AllZooms)
	if got := appendSummed(nil, totals); !slices.Equal(got, want) {
		t.Fatalf("a walk adds up to %v, want %v", got, want)
	}
	for _, total := range want {
		if d.Meta().Totals[total.Set] != total.Count {
			t.Fatalf("set %d has the total %d, want %d", total.Set, d.Meta().Totals[total.Set], total.Count)
		}
	}
}

func TestTheFinestRowsComeBackWhole(t *testing.T) {
	rows := timedRows(rand.New(rand.NewPCG(8, 2)), 5000, 6, cell.Shape{Timed: true, Measures: 3})
	got := cell.Batch{Shape: rows.Shape}
	check(t, open(t, createTimed(t, rows, 6, smallPages)).FinestRows(func(batch cell.Batch) bool {
		got.Append(batch)
		return true
	}))
	if !reflect.DeepEqual(got, rows) {
		t.Errorf("%d rows differ from the %d that were written", got.Len(), rows.Len())
	}
}

func TestAnyChangeToATimeOrASumChangesTheID(t *testing.T) {
	ids := map[string]bool{}
	changes := []func(*cell.Batch){
		func(*cell.Batch) {},
		func(b *cell.Batch) { b.Times[0]++ },
		func(b *cell.Batch) { b.Sums[0].Missing++ },
		func(b *cell.Batch) { b.Sums[0].Total.Lo++ },
		func(b *cell.Batch) { b.Sums[0].Total.Hi++ },
	}
	for _, change := range changes {
		rows := timedRows(rand.New(rand.NewPCG(9, 2)), 1, 2, cell.Shape{Timed: true, Measures: 1})
		change(&rows)
		ids[open(t, createTimed(t, rows, 2, defaultSizes)).Meta().ID] = true
	}
	if len(ids) != len(changes) {
		t.Errorf("%d ids for %d datasets", len(ids), len(changes))
	}
}

func TestDamageToTimesOrSumsIsAnErrorOrHarmless(t *testing.T) {
	r := rand.New(rand.NewPCG(10, 2))
	rows := timedRows(r, 4000, 3, cell.Shape{Timed: true, Measures: 1})
	whole, err := os.ReadFile(createTimed(t, rows, 3, smallPages))
	check(t, err)
	during := period.Range{First: 3, Last: cutSlots / 2}
	want := sumDuring(rows, during, 0, 2, everything)
	path, caught := filepath.Join(t.TempDir(), "broken.dtile"), 0
	for i := range 150 {
		broken := slices.Clone(whole)
		broken[r.IntN(len(broken))] ^= 1 << r.IntN(8)
		check(t, os.WriteFile(path, broken, 0o600))
		d, err := Open(path)
		if err != nil {
			continue
		}
		var got []summedCell
		cut, readErr := d.During(&during)
		if readErr == nil {
			readErr = cut.Measure(0).ScanSums(1, everything, func(b cell.Batch) { got = appendSummed(got, b) })
		}
		if err = d.Verify(); readErr == nil && !slices.Equal(got, want) || readErr != nil && err == nil {
			t.Fatalf("case %d: wrong cells were read, or Verify missed %v", i, readErr)
		}
		if cmp.Or(readErr, err) != nil {
			caught++
		}
		check(t, d.Close())
	}
	if caught < 30 {
		t.Errorf("only %d cases were caught", caught)
	}
}

func TestSumsAreWrittenExactly(t *testing.T) {
	s := Schema{Decimals: 6, Sums: []Summed{{Decimals: 2}}}
	for want, total := range map[string]cell.Int128{
		"0":                                {},
		"-0.00000012":                      cell.Int128Of(-12),
		"100":                              cell.Pow10(10),
		"10000000000000000000000.00000001": cell.Pow10(30).Plus(cell.Int128Of(1)),
	} {
		if got := s.SumText(0, total); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
