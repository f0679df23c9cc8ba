package bin

import (
	"math"
	"sync"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A sine and a logarithm for each point would be a sixth of a build. So latitude is
// cut into narrow bands, and the projection is read from a Taylor series for each band.
const (
	bandsPerDegree = 16
	// The table reaches this many degrees north and south, just past the edge of the world.
	tableDegrees = 86
	// seriesError bounds a series' error, in pixels of zoom 20, with room to spare.
	seriesError = 1.0 / 512
)

// A seriesTable has, for each band from the south, the coefficients of a polynomial
// that gives v. Its variable is the distance from the middle of the band, in bands.
type seriesTable [2 * tableDegrees * bandsPerDegree][5]float64

// mercatorSeries returns the table, which is 110 kB and is made on first use.
var mercatorSeries = sync.OnceValue(func() *seriesTable {
	table := new(seriesTable)
	for band := range table {
		table[band] = seriesAt((float64(band)+0.5)/bandsPerDegree - tableDegrees)
	}
	return table
})

// seriesAt returns the Taylor coefficients of v at a latitude φ. The first derivative
// of v is -sec φ / 2π, and each later one is that times a polynomial in tan φ.
func seriesAt(latitude float64) [5]float64 {
	const h = math.Pi / 180 / bandsPerDegree // a band, in radians
	_, v := dtile.Grid{}.Project(0, latitude)
	radians := latitude * math.Pi / 180
	sec := 1 / math.Cos(radians)
	tan := math.Tan(radians)
	slope := -sec / (2 * math.Pi) * h
	return [5]float64{
		v,
		slope,
		slope * h * tan / 2,
		slope * h * h * (1 + 2*tan*tan) / 6,
		slope * h * h * h * tan * (5 + 6*tan*tan) / 24,
	}
}

// projectAll sets dst[i] to the v of points[i]. It is a loop of its own because the
// processor can work on several rounds of a short loop at once.
func (t *seriesTable) projectAll(dst []float64, points []point.Point, size float64) {
	for i := range points {
		dst[i] = t.project(points[i].Y, size)
	}
}

// project returns a v that lies in the same pixel as Grid.Project's, in a world that is size pixels wide.
func (t *seriesTable) project(latitude, size float64) float64 {
	if math.Abs(latitude) >= tableDegrees { // Part of a polygon may be. Either -1 or 1 is clamped to an edge.
		return math.Copysign(1, -latitude)
	}
	bands := (latitude + tableDegrees) * bandsPerDegree
	band := int(bands)
	d := bands - float64(band) - 0.5
	c := &t[band]
	v := c[0] + d*c[1] + d*d*(c[2]+d*c[3]+d*d*c[4])

	// Beside a pixel's edge the series might be on the wrong side, so the formula decides.
	if int(v*size-seriesError) != int(v*size+seriesError) {
		_, v = dtile.Grid{}.Project(0, latitude)
	}
	return v
}
