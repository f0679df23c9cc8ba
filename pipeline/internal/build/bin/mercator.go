package bin

import (
	"math"
	"sync"

	"github.com/densitile/densitile/internal/store/dtile"
)

// A sine and a logarithm for each point would be a sixth of a build. So the
// projection is read from a table of Taylor series, one for each step of latitude.
const (
	stepsPerDegree = 16
	tableDegrees   = 86
	// seriesError bounds a series' error, in pixels of zoom 20, with room to spare.
	seriesError = 1.0 / 512
)

type seriesTable [2 * tableDegrees * stepsPerDegree][5]float64

var mercatorSeries = sync.OnceValue(func() *seriesTable {
	const h = math.Pi / 180 / stepsPerDegree
	table := new(seriesTable)
	for i := range table {
		latitude := (float64(i)+0.5)/stepsPerDegree - tableDegrees
		_, v := dtile.Grid{}.Project(0, latitude)
		sec, tan := 1/math.Cos(latitude*math.Pi/180), math.Tan(latitude*math.Pi/180)
		k := -sec / (2 * math.Pi) * h
		table[i] = [5]float64{v, k, k * h * tan / 2, k * h * h * (1 + 2*tan*tan) / 6, k * h * h * h * tan * (5 + 6*tan*tan) / 24}
	}
	return table
})

// project returns a v that lies in the same pixel as Grid.Project's, in a world
// that is size pixels wide. Beside a pixel's edge it leaves the answer to that.
func (t *seriesTable) project(latitude, size float64) float64 {
	if math.Abs(latitude) >= tableDegrees { // as part of a polygon may be
		return math.Copysign(1, -latitude)
	}
	at := (latitude + tableDegrees) * stepsPerDegree
	i := int(at)
	c, d := &t[i], at-float64(i)-0.5
	v := c[0] + d*c[1] + d*d*(c[2]+d*c[3]+d*d*c[4])
	if int(v*size-seriesError) != int(v*size+seriesError) {
		_, v = dtile.Grid{}.Project(0, latitude)
	}
	return v
}
