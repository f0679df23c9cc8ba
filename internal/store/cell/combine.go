package cell

// A Combiner sorts the rows of a batch and adds up the equal ones. The zero value is ready. It keeps scratch space,
// so it is not safe for concurrent use.
type Combiner struct {
	sorter Sorter
	summer Summer

	// A Sorter moves only cells. So it is given keys: cells whose Count is the index of a row.
	keys   []Cell
	order  []int32
	sorted Batch
}

// Combine orders rows by position, set and time, and leaves one row for all that are alike in those. It may give b
// other memory.
func (c *Combiner) Combine(b *Batch) {
	if b.IsPlain() {
		c.sorter.Sort(b.Cells)
		b.Cells = c.summer.Sum(b.Cells[:0], b.Cells, 0)
		return
	}
	c.keys = resized(c.keys, b.Len())
	for i := range b.Cells {
		c.keys[i] = Cell{Pos: b.Cells[i].Pos, Count: uint64(i)}
	}
	c.sorter.Sort(c.keys)
	c.sortWithinPixels(b)
	c.sorted.Pick(b, c.orderOfKeys())
	*b, c.sorted = c.sorted, *b
	b.addEqualNeighbours()
}

func (c *Combiner) orderOfKeys() []int32 {
	c.order = resized(c.order, len(c.keys))
	for i := range c.keys {
		c.order[i] = int32(c.keys[i].Count)
	}
	return c.order
}

// sortWithinPixels orders by set and time the keys that share a position.
func (c *Combiner) sortWithinPixels(b *Batch) {
	for keys := c.keys; len(keys) > 0; {
		n := 1
		for n < len(keys) && keys[n].Pos == keys[0].Pos {
			n++
		}
		if n > 1 {
			for i := range keys[:n] {
				keys[i].Pos = b.setAndTime(int(keys[i].Count))
			}
			c.sorter.Sort(keys[:n])
		}
		keys = keys[n:]
	}
}

// setAndTime returns a number that orders the rows of one pixel.
func (b *Batch) setAndTime(row int) Pos {
	key := Pos(b.Cells[row].Set) << 32
	if b.Timed {
		key |= Pos(b.Times[row])
	}
	return key
}

// addEqualNeighbours adds each row to the one before it, if they are alike in position, set and time.
func (b *Batch) addEqualNeighbours() {
	kept := min(b.Len(), 1)
	for row := 1; row < b.Len(); row++ {
		last := kept - 1
		if b.Cells[row].Pos == b.Cells[last].Pos && b.setAndTime(row) == b.setAndTime(last) {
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
