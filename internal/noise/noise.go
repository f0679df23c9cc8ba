// Package noise is randomness as a function of position, so that every tile, replica and export draws the same.
package noise

// Mix scrambles v with the finaliser of SplitMix64. Dataset ids depend on it, so it can never change.
func Mix(v uint64) uint64 {
	v = (v ^ v>>30) * 0xbf58476d1ce4e5b9
	v = (v ^ v>>27) * 0x94d049bb133111eb
	return v ^ v>>31
}

// At returns 64 random bits for a position.
func At(x, y int) uint64 {
	const golden = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio, which spreads consecutive numbers far apart
	return Mix(Mix(uint64(x)+golden) + uint64(y)*golden)
}

// Unit turns random bits into a number strictly between 0 and 1: the middle of one of 2^52 equal steps.
func Unit(bits uint64) float64 { return (float64(bits>>12) + 0.5) / (1 << 52) }

// Stratified returns a number from 0 to 1 for a position, such that the positions whose numbers lie in any range are
// scattered evenly: every aligned square of 4^k positions has one in each 4^-k of the range. It is for callers that
// want only the numbers below limit, and stops early on the others: a result at or above limit is not exact.
//
// The number is made digit by digit in base 4. Each square of 2 × 2 positions deals the four first digits among them
// at random. Each square of 2 × 2 such squares deals the second digits, and so on.
func Stratified(x, y int, limit float64) float64 {
	// Digits worth less than limit/precision are not dealt, but filled in with plain noise.
	const precision = 1024
	// levelShift puts the level above the bits of any x, so that each level has its own noise.
	const levelShift = 40

	number := 0.0
	digitValue := 0.25
	for level := 0; number < limit; level++ {
		quarter := uint64(x&1 | (y&1)<<1)
		x >>= 1
		y >>= 1
		bits := At(x+level<<levelShift, y)
		number += float64(dealDigit(quarter, bits)) * digitValue
		if digitValue < limit/precision {
			return number + Unit(bits)*digitValue
		}
		digitValue /= 4
	}
	return number
}

// dealDigit maps the quarters 0 to 3 of a square to the digits 0 to 3, in an order that the square's random bits
// choose. The low bits pick the quarter that gets 0, and the high bits rotate the other three.
func dealDigit(quarter, bits uint64) uint64 {
	digit := quarter ^ (bits & 3)
	if digit > 0 {
		digit = 1 + (digit+bits>>32)%3
	}
	return digit
}
