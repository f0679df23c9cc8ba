// Package noise is randomness as a function of position, so that every tile,
// replica and export draws the same.
package noise

// Mix scrambles v with the finaliser of SplitMix64. Dataset ids depend on it.
func Mix(v uint64) uint64 {
	v = (v ^ v>>30) * 0xbf58476d1ce4e5b9
	v = (v ^ v>>27) * 0x94d049bb133111eb
	return v ^ v>>31
}

// At returns 64 random bits for a position.
func At(x, y int) uint64 {
	const golden = 0x9e3779b97f4a7c15
	return Mix(Mix(uint64(x)+golden) + uint64(y)*golden)
}

// Unit turns random bits into a number strictly between 0 and 1.
func Unit(bits uint64) float64 { return (float64(bits>>12) + 0.5) / (1 << 52) }

// Stratified returns a number from 0 to 1 for a position, such that the
// positions whose numbers lie in any range are scattered evenly: every aligned
// square of 4^k positions has one in each 4^-k of the range. A number at or
// above limit is only sure to be so.
func Stratified(x, y int, limit float64) (u float64) {
	for level, step := 0, 0.25; u < limit; level, step = level+1, step/4 {
		// Each square deals its four quarters the four digits, in its own order.
		bits := At(x>>1+level<<40, y>>1)
		quarter := uint64(x&1|y&1<<1) ^ bits&3
		if quarter > 0 {
			quarter = 1 + (quarter+bits>>32)%3
		}
		if u, x, y = u+float64(quarter)*step, x>>1, y>>1; step < limit/1024 {
			return u + Unit(bits)*step
		}
	}
	return u
}
