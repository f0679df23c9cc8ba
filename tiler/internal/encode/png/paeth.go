package png

// filterRows applies PNG's Paeth filter to the deflater's rows, in place. Each byte becomes its difference from one
// of the bytes at the same place in three neighbouring pixels: left, above, and above left.
func (d *deflater) filterRows() {
	// A row is copied between zeros: before it for the pixel to the left of the first, and after it to fill a word.
	width := d.stride - 1
	padded := d.pixel + width + wordBytes
	d.neighbors = append(d.neighbors[:0], make([]byte, 3*padded)...)
	above := d.neighbors[:padded]
	here := d.neighbors[padded : 2*padded]
	filtered := d.neighbors[2*padded:]

	for y := range len(d.rows) / d.stride {
		row := d.row(y)
		copy(here[d.pixel:], row[1:])
		filterRow(filtered[:width+wordBytes], here, above, d.pixel)
		row[0] = paethFilter
		copy(row[1:], filtered)
		above, here = here, above
	}
}

// filterRow filters a padded row, whose pixels are so many bytes wide, a word at a time.
func filterRow(filtered, here, above []byte, pixel int) {
	for x := 0; x+wordBytes < len(filtered); x += wordBytes {
		value := le.Uint64(here[x+pixel : x+pixel+wordBytes])
		left := le.Uint64(here[x : x+wordBytes])
		up := le.Uint64(above[x+pixel : x+pixel+wordBytes])
		corner := le.Uint64(above[x : x+wordBytes])
		var residuals uint64
		if (value^left)|(up^corner) != 0 { // Otherwise the prediction is left, and is right.
			residuals = paeth(value, left, up, corner)
		}
		le.PutUint64(filtered[x:x+wordBytes], residuals)
	}
}

// paeth filters eight bytes, given the bytes at their places in each neighbour.
func paeth(value, left, up, corner uint64) uint64 {
	even := paethLanes(value, left, up, corner)
	odd := paethLanes(value>>8, left>>8, up>>8, corner>>8)
	return even | odd<<8
}

// A word is worked on as four lanes of 16 bits. Each holds one byte, and has room for sums and a borrow.
const (
	laneOnes = 0x0001_0001_0001_0001
	laneLows = 0xff * laneOnes
)

// paethLanes filters the even bytes of a word, and returns zeros for the odd ones.
//
// The specification predicts whichever neighbour is nearest to left + up - corner. That is the same as comparing
// 3*corner with two bounds, which needs no absolute values.
func paethLanes(value, left, up, corner uint64) uint64 {
	left &= laneLows
	up &= laneLows
	corner &= laneLows
	swap := (left ^ up) & atLeast(left, up)
	low := left ^ swap
	high := up ^ swap

	prediction := corner
	prediction ^= (prediction ^ low) & atLeast(3*corner, low+2*high)
	prediction ^= (prediction ^ high) & atLeast(2*low+high, 3*corner)
	return ((value&laneLows | laneOnes<<8) - prediction) & laneLows
}

// atLeast returns 0xff in each lane where a is at least b, and otherwise 0. A lane's top bit is set before the
// subtraction, and survives only if there is no borrow.
func atLeast(a, b uint64) uint64 {
	survived := ((a | laneOnes<<15) - b) >> 15 & laneOnes
	return survived * 0xff
}
