package cell

import "github.com/densitile/densitile/internal/store/period"

// A Combiner sorts the rows of a batch and adds up the equal ones. The zero value is ready. It keeps scratch space,
// so it is not safe for concurrent use.
type Combiner struct {
	packed keySorter
	sorter Sorter
	summer Summer

	// A Sorter moves only cells. So it is given keys: cells whose Count holds a row's time, above the row's index.
	keys   []Cell
	sorted Batch
}

// Combine orders rows by position, set and time, and leaves one row for all that are alike in those. It may give b
// other memory.
func (c *Combiner) Combine(b *Batch) {
	if b.IsPlain() {
		b.Cells = c.combineCells(b.Cells)
		return
	}
	allOnes := c.makeKeys(b)
	c.sorter.Sort(c.keys)
	hasEqual := c.sortWithinPixels()
	c.gather(b, allOnes)
	*b, c.sorted = c.sorted, *b
	if hasEqual {
		b.addEqualNeighbours()
	}
}

func (c *Combiner) combineCells(cells []Cell) []Cell {
	if combined, ok := c.packed.combine(cells); ok {
		return combined
	}
	c.sorter.Sort(cells)
	return c.summer.Sum(cells[:0], cells, 0)
}

// makeKeys makes a key for each row, and reports whether every count is 1.
func (c *Combiner) makeKeys(b *Batch) (allOnes bool) {
	c.keys = resized(c.keys, b.Len())
	var others uint64
	for row := range b.Cells {
		from := &b.Cells[row]
		c.keys[row] = Cell{Pos: from.Pos, Set: from.Set, Count: uint64(row)}
		others |= from.Count - 1
	}
	for row, slot := range b.Times {
		c.keys[row].Count |= uint64(slot) << 32
	}
	return others == 0
}

// sortWithinPixels orders by set and time the keys that share a position. It reports whether any are alike in all three.
func (c *Combiner) sortWithinPixels() (hasEqual bool) {
	for keys := c.keys; len(keys) > 0; {
		pos := keys[0].Pos
		n := 1
		for n < len(keys) && keys[n].Pos == pos {
			n++
		}
		pixel := keys[:n]
		keys = keys[n:]
		if n == 1 {
			continue
		}
		for i := range pixel {
			pixel[i].Pos = Pos(pixel[i].Set)<<32 | Pos(pixel[i].Count>>32)
		}
		c.sorter.Sort(pixel)
		for i := range pixel {
			hasEqual = hasEqual || i+1 < n && pixel[i].Pos == pixel[i+1].Pos
			pixel[i].Pos = pos
		}
	}
	return hasEqual
}

// gather makes c.sorted the rows of b in the order of the keys. It reads from b only what the keys lack, since each
// such read is likely to miss the cache.
func (c *Combiner) gather(b *Batch, allOnes bool) {
	sorted := &c.sorted
	sorted.Reset(b.Shape)
	sorted.Resize(b.Len())
	for i, key := range c.keys {
		key.Count = 1
		if !allOnes {
			key.Count = b.Cells[uint32(c.keys[i].Count)].Count
		}
		sorted.Cells[i] = key
	}
	for i := range sorted.Times {
		sorted.Times[i] = period.Slot(c.keys[i].Count >> 32)
	}
	for measure := range b.Measures {
		for i := range c.keys {
			sorted.Sums[i*b.Measures+measure] = b.Sums[int(uint32(c.keys[i].Count))*b.Measures+measure]
		}
	}
}

// addEqualNeighbours adds each row to the one before it, if they are alike in position, set and time.
func (b *Batch) addEqualNeighbours() {
	kept := min(b.Len(), 1)
	for row := 1; row < b.Len(); row++ {
		last := kept - 1
		isAlike := b.Cells[row].Pos == b.Cells[last].Pos && b.Cells[row].Set == b.Cells[last].Set
		if isAlike && (!b.Timed || b.Times[row] == b.Times[last]) {
			b.Cells[last].Count += b.Cells[row].Count
			AddSums(b.SumsOf(last), b.SumsOf(row))
			continue
		}
		if kept < row {
			b.move(kept, row)
		}
		kept++
	}
	b.Resize(kept)
}

func (b *Batch) move(to, from int) {
	b.Cells[to] = b.Cells[from]
	if b.Timed {
		b.Times[to] = b.Times[from]
	}
	for measure := range b.Measures {
		b.Sums[to*b.Measures+measure] = b.Sums[from*b.Measures+measure]
	}
}
