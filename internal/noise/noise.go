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
