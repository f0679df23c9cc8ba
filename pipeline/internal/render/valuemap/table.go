package valuemap

import "math"

// The bits of a positive float64, read as an integer, rise with it. Its exponent and the first bits of its mantissa
// are therefore a rough logarithm, which costs only a shift.
const (
	stepBits    = 8 // A table has 2^stepBits entries to each doubling.
	droppedBits = 52 - stepBits
	doublings   = 40
	lastEntry   = doublings << stepBits
	// firstEntry is the leading bits of 2^-doublings. The exponent of 1 is stored as 1023.
	firstEntry = (1023 - doublings) << stepBits
)

// A table holds a function from 0..1 to a byte, which spares each bin a root or a logarithm. It takes its argument to
// within 0.2%, and clamps it.
type table [lastEntry + 1]uint8

// fill tabulates a function whose results run from 0 to 1, as whole numbers up to top.
func (t *table) fill(top float64, function func(float64) float64) {
	for i := range t {
		middle := math.Float64frombits(uint64(firstEntry+i)<<droppedBits | 1<<(droppedBits-1))
		t[i] = uint8(top*function(middle) + 0.5)
	}
}

// at ignores the sign of x.
func (t *table) at(x float64) uint8 {
	leadingBits := int64(math.Float64bits(x) << 1 >> (droppedBits + 1))
	// The compiler would branch on a number that becomes an address, so this clamps by arithmetic: n>>63 is a mask of
	// ones if n is negative.
	fromLast := leadingBits - firstEntry - lastEntry
	index := lastEntry + fromLast&(fromLast>>63)
	return t[index&^(index>>63)]
}
