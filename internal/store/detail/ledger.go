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
	// Each of these is by account. Rows come in no order, so what they touch is kept small, to stay in the cache.
	keys     []accountKey
	counts   []uint64
	sums     []cell.Sum // measures of them for each
	measures int

	// pixels is indexed by a pixel's position within the tile. Only the pixels that have accounts are up to date.
	pixels *[1 << (2 * tileBits)]ledgerPixel
	corner cell.Pos // the tile's first pixel

	// These are scratch space.
	found [cell.BlockSize]uint32
	batch cell.Batch
}

// An accountKey is a pixel's position within the tile, above a set.
type accountKey uint32

func keyOf(pos cell.Pos, set uint16) accountKey { return accountKey(pos)<<16 | accountKey(set) }

// A ledgerPixel says where the accounts of a pixel are.
type ledgerPixel struct {
	first uint32 // the index of its first account
	sets  uint32 // a bit for each of its sets below maskedSets
}

// reset leaves the ledger with no accounts, for the tile with some first pixel.
func (l *ledger) reset(corner cell.Pos, measures int) {
	if l.pixels == nil {
		l.pixels = new([1 << (2 * tileBits)]ledgerPixel)
	}
	l.corner = corner
	l.measures = measures
	l.keys = l.keys[:0]
	l.counts = l.counts[:0]
	l.sums = l.sums[:0]
}

// open adds an empty account for each of some more of the tile's cells, which come in order.
func (l *ledger) open(rows cell.Batch) {
	first := len(l.keys)
	for i := range rows.Cells {
		l.keys = append(l.keys, keyOf(rows.Cells[i].Pos, rows.Cells[i].Set))
	}
	l.counts = append(l.counts, make([]uint64, rows.Len())...)
	l.sums = append(l.sums, make([]cell.Sum, rows.Len()*l.measures)...)

	var pixel ledgerPixel
	previous := ^accountKey(0)
	if first > 0 {
		previous = l.keys[first-1] >> 16
		pixel = l.pixels[uint16(previous)]
	}
	for i, key := range l.keys[first:] {
		if key>>16 != previous { // This compiles to conditional moves.
			pixel = ledgerPixel{first: uint32(first + i)}
		}
		previous = key >> 16
		pixel.sets |= 1 << uint16(key) // This is 0 for a set that has no bit.
		l.pixels[uint16(previous)] = pixel
	}
}

// A sign is plus or minus. Multiplying by it wraps round to the right answer.
type sign uint64

const (
	plus  sign = 1
	minus      = ^sign(0)
)

// post adds or subtracts up to a block of rows that are so many zooms finer than the accounts.
func (l *ledger) post(rows cell.Batch, zoomsOut int, s sign) {
	accounts := l.find(rows.Cells, uint(2*zoomsOut))
	for i, account := range accounts {
		l.counts[account] += rows.Cells[i].Count * uint64(s)
	}
	for measure := range l.measures {
		sums := l.sums[measure:]
		for i, account := range accounts {
			sum := rows.Sums[i*l.measures+measure]
			if s == minus {
				sum = cell.Sum{Total: cell.Int128{}.Minus(sum.Total), Missing: -sum.Missing}
			}
			sums[int(account)*l.measures].Add(sum)
		}
	}
}

// find returns the account of each cell, whose position is first shifted. They are valid until the next call.
func (l *ledger) find(cells []cell.Cell, shift uint) []uint32 {
	accounts := l.found[:len(cells)]
	pixels := l.pixels
	var anySet uint16
	for i := range cells {
		c := &cells[i]
		pixel := pixels[uint16(c.Pos>>(shift%64))]
		// The accounts before this one are those of the pixel's lower sets.
		accounts[i] = pixel.first + uint32(bits.OnesCount32(pixel.sets&(1<<(c.Set%maskedSets)-1)))
		anySet |= c.Set
	}
	for i := 0; i < len(cells) && anySet >= maskedSets; i++ {
		if c := &cells[i]; c.Set >= maskedSets {
			accounts[i] = l.search(accounts[i], keyOf(c.Pos>>shift, c.Set))
		}
	}
	return accounts
}

// search returns the account with a key, which is at or after some index. It looks near by first.
func (l *ledger) search(from uint32, key accountKey) uint32 {
	keys := l.keys[from:]
	end := 1
	for end < len(keys) && keys[end-1] < key {
		end *= 2
	}
	i, _ := slices.BinarySearch(keys[:min(end, len(keys))], key)
	return from + uint32(i)
}

// eachBatch visits the accounts that have a count, in order.
func (l *ledger) eachBatch(visit func(cell.Batch)) {
	for from := 0; from < len(l.counts); from += cell.BlockSize {
		n := 0
		for i, count := range l.counts[from:min(from+cell.BlockSize, len(l.counts))] {
			l.found[n%cell.BlockSize] = uint32(from + i)
			if count != 0 {
				n++
			}
		}
		l.batch.Reset(cell.Shape{Measures: l.measures})
		l.batch.Resize(n)
		for row, account := range l.found[:n] {
			key := l.keys[account]
			l.batch.Cells[row] = cell.Cell{Pos: l.corner | cell.Pos(key>>16), Set: uint16(key), Count: l.counts[account]}
			for measure := range l.measures {
				l.batch.Sums[row*l.measures+measure] = l.sums[int(account)*l.measures+measure]
			}
		}
		visit(l.batch)
	}
}
