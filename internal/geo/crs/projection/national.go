package projection

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
)

// ColombiaUrban is a plane at the height of a city.
func ColombiaUrban(p Parameters) Inverse {
	normal := p.NormalRadius(p.Latitude)
	meridian := p.MeridianRadius(p.Latitude)
	lift := 1 + p.Height/p.Radius
	bend := math.Tan(p.Latitude) / (2 * meridian * normal * lift * lift)
	northRadius := meridian * (1 + p.Height/(p.Radius*(1-p.E2())))
	return func(x, y float64) (float64, float64) {
		latitude := p.Latitude + y/northRadius - bend*x*x
		return x / ((1 + p.Height/normal) * p.ParallelRadius(latitude)), latitude
	}
}

// The coefficients that define the New Zealand Map Grid, from the first power up.
var (
	newZealandGrid = []complex128{
		0.7557853228, 0.249204646 + 0.003371507i, -0.001541739 + 0.041058560i,
		-0.10162907 + 0.01727609i, -0.26623489 - 0.36249218i, -0.6870983 - 1.1651967i,
	}
	newZealandLatitude = []float64{
		1.5627014243, 0.5185406398, -0.03333098, -0.1052906, -0.0368594, 0.007317, 0.01220, 0.00394, -0.0013,
	}
)

// NewZealandMapGrid is a complex polynomial of Mercator's map.
func NewZealandMapGrid(p Parameters) Inverse {
	const (
		latitudeUnit = 1e5 * geodesy.ArcSecond
		reach        = 0.25 // radii; the polynomial folds over not far beyond
	)
	forward := func(longitude, isometric float64) (x, y float64) {
		z := powerSeries(newZealandGrid, complex(isometric, longitude))
		return imag(z), real(z)
	}
	return func(x, y float64) (float64, float64) {
		z := complex(y/p.Radius, x/p.Radius)
		if cmplx.Abs(z) > reach {
			return nowhere()
		}
		guess := z / newZealandGrid[0]
		longitude, isometric := solve(forward, imag(z), real(z), imag(guess), real(guess))
		return longitude, p.Latitude + latitudeUnit*powerSeries(newZealandLatitude, isometric)
	}
}

// powerSeries returns the sum of the coefficients times x, x², x³ and so on.
func powerSeries[T float64 | complex128](coefficients []T, x T) T {
	var sum T
	for _, coefficient := range slices.Backward(coefficients) {
		sum = (sum + coefficient) * x
	}
	return sum
}
