package cell

import (
	"math"
	"math/big"
	"math/bits"
)

// An Int128 is a signed integer in two's complement. Its arithmetic wraps round, as Go's own does.
type Int128 struct {
	Lo, Hi uint64
}

// MaxInt128 is a little under the greatest Int128.
const MaxInt128 = 1.7e38

// Int128Of converts a whole number. One that is beyond MaxInt128 gives no particular result.
func Int128Of(v float64) Int128 {
	if math.Abs(v) < 1<<63 {
		n := int64(v)
		return Int128{Lo: uint64(n), Hi: uint64(n >> 63)}
	}
	hi, fraction := math.Modf(math.Ldexp(math.Abs(v), -64))
	magnitude := Int128{Lo: uint64(math.Ldexp(fraction, 64)), Hi: uint64(hi)}
	if v < 0 {
		return Int128{}.Minus(magnitude)
	}
	return magnitude
}

// Pow10 returns 10 to the power of n, for n from 0 to 38.
func Pow10(n int) Int128 { return powersOfTen[n] }

var powersOfTen = func() (powers [39]Int128) {
	powers[0] = Int128{Lo: 1}
	for n := 1; n < len(powers); n++ {
		powers[n] = powers[n-1].Times(Int128{Lo: 10})
	}
	return powers
}()

// Plus returns a + b.
func (a Int128) Plus(b Int128) Int128 {
	lo, carry := bits.Add64(a.Lo, b.Lo, 0)
	return Int128{Lo: lo, Hi: a.Hi + b.Hi + carry}
}

// Minus returns a - b.
func (a Int128) Minus(b Int128) Int128 {
	lo, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	return Int128{Lo: lo, Hi: a.Hi - b.Hi - borrow}
}

// Times returns a × b.
func (a Int128) Times(b Int128) Int128 {
	hi, lo := bits.Mul64(a.Lo, b.Lo)
	return Int128{Lo: lo, Hi: hi + a.Hi*b.Lo + a.Lo*b.Hi}
}

// Float returns a float64 that is within a rounding or two of a.
func (a Int128) Float() float64 {
	// Read as signed, the low word is 2^64 less if its top bit is set. The high word makes up for that.
	return float64(int64(a.Hi+a.Lo>>63))*0x1p64 + float64(int64(a.Lo))
}

// Big returns a, exactly.
func (a Int128) Big() *big.Int {
	n := big.NewInt(int64(a.Hi))
	return n.Add(n.Lsh(n, 64), new(big.Int).SetUint64(a.Lo))
}
