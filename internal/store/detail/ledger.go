package detail

import (
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// maskedSets is the number of sets that have a bit each in one word. Most datasets have no others.
const maskedSets = 32

// A ledger adds and subtracts the rows of one tile, in any order. It has an account for each cell that the tile has
// over all time, so no row needs a new one and the result needs no sorting. A count may pass below zero on the way:
// it wraps round, and comes back.
type ledger struct {
	accounts cell.Batch
	// pixels is indexed by a pixel's position within the tile. Only the pixels that have accounts are up to date.
	pixels *[1 << (2 * tileBits)]ledgerPixel
	batch  cell.Batch
}

// A ledgerPixel says where the accounts of a pixel are.
type ledgerPixel struct {
	first uint32 // the index of its first account
	sets  uint32 // a bit for each of its sets below maskedSets
}

// reset leaves the ledger with no accounts.
func (l *ledger) reset(measures int) {
	if l.pixels == nil {
		l.pixels = new([1 << (2 * tileBits)]ledgerPixel)
	}
	l.accounts.Reset(cell.Shape{Measures: measures})
}

// open adds an account for each of some more of the tile's cells, which come in order. Each starts with its row.
func (l *ledger) open(rows cell.Batch) {
	first := l.accounts.Len()
	l.accounts.Append(rows)
	cells := l.accounts.Cells
	for i := first; i < len(cells); i++ {
		pixel := &l.pixels[uint16(cells[i].Pos)]
		if i == 0 || cells[i-1].Pos != cells[i].Pos {
			*pixel = ledgerPixel{first: uint32(i)}
		}
		pixel.sets |= 1 << cells[i].Set // This is 0 for a set that has no bit.
	}
}

// zero empties every account.
func (l *ledger) zero() {
	for i := range l.accounts.Cells {
		l.accounts.Cells[i].Count = 0
	}
	clear(l.accounts.Sums)
}

// A sign is plus or minus. Multiplying by it wraps round to the right answer.
type sign uint64

const (
	plus  sign = 1
	minus      = ^sign(0)
)

// post adds or subtracts rows that are so many zooms finer than the accounts.
func (l *ledger) post(rows cell.Batch, zoomsOut int, s sign) {
	var found [cell.BlockSize]uint32
	accountOf := found[:rows.Len()]
	cells := l.accounts.Cells
	for i := range accountOf {
		c := &rows.Cells[i]
		pos := c.Pos.Out(zoomsOut % 32)
		pixel := l.pixels[uint16(pos)]
		// The accounts before this one are those of the pixel's lower sets.
		account := pixel.first + uint32(bits.OnesCount32(pixel.sets&(1<<c.Set-1)))
		if c.Set >= maskedSets {
			account = l.search(account, cell.Cell{Pos: pos, Set: c.Set})
		}
		cells[account].Count += c.Count * uint64(s)
		accountOf[i] = account
	}

	measures := rows.Measures
	for measure := range measures {
		for i, account := range accountOf {
			sum := rows.Sums[i*measures+measure]
			if s == minus {
				sum = cell.Sum{Total: cell.Int128{}.Minus(sum.Total), Missing: -sum.Missing}
			}
			l.accounts.Sums[int(account)*measures+measure].Add(sum)
		}
	}
}

// search returns the account of a cell, which is at or after some index. It looks near by first.
func (l *ledger) search(from uint32, c cell.Cell) uint32 {
	cells := l.accounts.Cells[from:]
	end := 1
	for end < len(cells) && cell.Compare(cells[end-1], c) < 0 {
		end *= 2
	}
	i, _ := slices.BinarySearchFunc(cells[:min(end, len(cells))], c, cell.Compare)
	return from + uint32(i)
}

// eachBatch visits the accounts that have a count, in order.
func (l *ledger) eachBatch(visit func(cell.Batch)) {
	var held [cell.BlockSize]int32
	for from := 0; from < l.accounts.Len(); from += len(held) {
		n := 0
		for i := from; i < min(from+len(held), l.accounts.Len()); i++ {
			held[n%len(held)] = int32(i)
			if l.accounts.Cells[i].Count != 0 {
				n++
			}
		}
		if n > 0 {
			l.batch.Pick(&l.accounts, held[:n])
			visit(l.batch)
		}
	}
}
