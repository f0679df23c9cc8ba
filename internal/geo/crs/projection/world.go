package projection

import "math"

// Sinusoidal is the grid of MODIS, among others.
func Sinusoidal(p Parameters) Inverse {
	meridian := newMeridian(p.Ellipsoid)
	return func(x, y float64) (float64, float64) {
		latitude := meridian.latitude(y)
		return x / p.ParallelRadius(latitude), latitude
	}
}

// Mollweide works on a sphere.
func Mollweide(p Parameters) Inverse {
	halfHeight := math.Sqrt2 * p.Radius
	return func(x, y float64) (float64, float64) {
		angle := asin(y / halfHeight)
		sin, cos := math.Sincos(angle)
		return math.Pi * x / (2 * halfHeight * cos), asin(2 * (angle + sin*cos) / math.Pi)
	}
}

// EckertIV works on a sphere.
func EckertIV(p Parameters) Inverse {
	halfHeight := 2 * p.Radius * math.Sqrt(math.Pi/(4+math.Pi))
	return func(x, y float64) (float64, float64) {
		angle := asin(y / halfHeight)
		sin, cos := math.Sincos(angle)
		return math.Pi * x / (halfHeight * (1 + cos)), asin((angle + sin*cos + 2*sin) / (2 + math.Pi/2))
	}
}

// EqualEarth is the projection of Šavrič, Patterson and Jenny.
func EqualEarth(p Parameters) Inverse {
	const (
		a1 = 1.340264
		a2 = -0.081106
		a3 = 0.000893
		a4 = 0.003796

		steps = 5 // of Newton's method
	)
	authalic := newAuthalic(p.Ellipsoid)
	sin60 := math.Sqrt(3) / 2
	return func(x, y float64) (float64, float64) {
		y /= authalic.radius
		if math.Abs(y) > a1 { // A little beyond the poles.
			return nowhere()
		}
		angle := y / a1
		var slope float64
		for range steps {
			square := angle * angle
			sixth := square * square * square
			slope = a1 + 3*a2*square + sixth*(7*a3+9*a4*square)
			angle -= (angle*(a1+a2*square+sixth*(a3+a4*square)) - y) / slope
		}
		sin, cos := math.Sincos(angle)
		return sin60 * x / authalic.radius * slope / cos, authalic.latitude(sin / sin60)
	}
}
