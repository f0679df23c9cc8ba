package geodesy

import "math"

// A Helmert shift moves, turns and scales one datum's vectors into another's.
// Its rotations turn the point and not the axes: the "position vector" convention, which is also that of TOWGS84.
type Helmert struct {
	Translation Vector
	Rotation    Vector
	Stretch     float64 // the scale, less 1
}

// NewHelmert takes the seven numbers of a TOWGS84 clause: metres, arc-seconds and parts per million.
func NewHelmert(p [7]float64) Helmert {
	return Helmert{
		Translation: Vector{p[0], p[1], p[2]},
		Rotation:    Vector{p[3] * ArcSecond, p[4] * ArcSecond, p[5] * ArcSecond},
		Stretch:     p[6] / 1e6,
	}
}

// Apply shifts a vector.
func (h Helmert) Apply(v Vector) Vector {
	r := h.Rotation
	scale := 1 + h.Stretch
	return Vector{
		h.Translation[0] + scale*(v[0]-r[2]*v[1]+r[1]*v[2]),
		h.Translation[1] + scale*(v[1]+r[2]*v[0]-r[0]*v[2]),
		h.Translation[2] + scale*(v[2]-r[1]*v[0]+r[0]*v[1]),
	}
}

// Negligible reports whether the shift is no more than the modern datums differ among themselves.
func (h Helmert) Negligible() bool { return h.Within(3) }

// Within reports whether the translation, the rotation and the stretch each move the surface by less than a distance.
func (h Helmert) Within(distance float64) bool {
	moved := math.Hypot(math.Hypot(h.Translation[0], h.Translation[1]), h.Translation[2])
	turned := math.Hypot(math.Hypot(h.Rotation[0], h.Rotation[1]), h.Rotation[2]) * WGS84.Radius
	return moved < distance && turned < distance && math.Abs(h.Stretch)*WGS84.Radius < distance
}

// ToWGS84 shifts a point of the given ellipsoid. The longitude stays near the given one, even beyond 180 degrees.
func (h Helmert) ToWGS84(from Ellipsoid, longitude, latitude float64) (float64, float64) {
	newLongitude, newLatitude := WGS84.Angles(h.Apply(from.Vector(longitude, latitude)))
	turns := math.Round((longitude - newLongitude) / (2 * math.Pi))
	return newLongitude + turns*2*math.Pi, newLatitude
}
