package crs

import (
	"math"
	"sync/atomic"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
)

// The plane is cut into square cells around the false origin. These cover any map of the world.
const (
	cellMetres  = 200_000
	cellsAcross = 256
)

// A surface gives degrees of WGS 84 for the plane of a placement, by one shift.
//
// The exact formulas take a dozen calls of trigonometry. But they are so smooth that over a cell a small polynomial
// gives the same to a millimetre. So the first point in each cell has a patch fitted, which all points in it then use.
// A patch depends only on its cell, so results are the same in any order, and goroutines may race to fit one.
type surface struct {
	placement *placement
	ellipsoid geodesy.Ellipsoid
	shift     *registry.Shift // nil for none
	rows      [cellsAcross]atomic.Pointer[patchRow]
}

type patchRow [cellsAcross]atomic.Pointer[patch]

// exact returns degrees by the formulas.
func (s *surface) exact(east, north float64) (longitude, latitude float64) {
	longitude, latitude = s.placement.toEllipsoid(east, north)
	if s.shift != nil {
		longitude, latitude = s.shift.Helmert.ToWGS84(s.ellipsoid, longitude, latitude)
	}
	return longitude / geodesy.Degree, latitude / geodesy.Degree
}

// at returns what exact does, to within patchTolerance.
func (s *surface) at(east, north float64) (longitude, latitude float64) {
	u := east*(1.0/cellMetres) + cellsAcross/2
	v := north*(1.0/cellMetres) + cellsAcross/2
	if u >= 0 && u < cellsAcross && v >= 0 && v < cellsAcross {
		column := int(u)
		row := int(v)
		if p := s.patch(column, row); p != rough {
			return p.at(u-float64(column), v-float64(row))
		}
	}
	return s.exact(east, north)
}

func (s *surface) patch(column, row int) *patch {
	patches := s.rows[row].Load()
	if patches == nil {
		s.rows[row].CompareAndSwap(nil, new(patchRow))
		patches = s.rows[row].Load()
	}
	p := patches[column].Load()
	if p == nil {
		p = fitPatch(func(u, v float64) (float64, float64) {
			return s.exact((u+float64(column-cellsAcross/2))*cellMetres, (v+float64(row-cellsAcross/2))*cellMetres)
		})
		patches[column].Store(p)
	}
	return p
}

const (
	patchOrder     = 6    // the number of terms in each direction; horner is written out for it
	patchTolerance = 5e-9 // degrees, or half a millimetre
)

// A patch is a polynomial for each angle, over a cell whose u and v run from 0 to 1.
type patch struct{ longitude, latitude polynomial }

// A polynomial holds the coefficient of vⁱuʲ at [i][j].
type polynomial [patchOrder][patchOrder]float64

// rough marks a cell in which no patch is good enough: one near a pole, or on the edge of the map.
var rough = new(patch)

func (p *patch) at(u, v float64) (longitude, latitude float64) {
	return p.longitude.at(u, v), p.latitude.at(u, v)
}

func (p *polynomial) at(u, v float64) float64 {
	low := horner(&p[0], u) + v*(horner(&p[1], u)+v*horner(&p[2], u))
	high := horner(&p[3], u) + v*(horner(&p[4], u)+v*horner(&p[5], u))
	return low + v*v*v*high
}

func horner(c *[patchOrder]float64, u float64) float64 {
	return c[0] + u*(c[1]+u*(c[2]+u*(c[3]+u*(c[4]+u*c[5]))))
}

// nodes are Chebyshev's, at which interpolation errs least.
var nodes = func() (nodes [patchOrder]float64) {
	for i := range nodes {
		nodes[i] = (1 - math.Cos(math.Pi*(float64(i)+0.5)/patchOrder)) / 2
	}
	return nodes
}()

// checks are where interpolation at the nodes errs most.
var checks = []float64{0, 0.25, 0.5, 0.75, 1}

// fitPatch returns a patch that agrees with exact, or rough.
func fitPatch(exact func(u, v float64) (longitude, latitude float64)) *patch {
	p := new(patch)
	for i, v := range nodes {
		for j, u := range nodes {
			p.longitude[i][j], p.latitude[i][j] = exact(u, v)
		}
	}
	p.longitude.interpolate()
	p.latitude.interpolate()
	for _, v := range checks {
		for _, u := range checks {
			longitude, latitude := exact(u, v)
			fittedLongitude, fittedLatitude := p.at(u, v)
			east := (longitude - fittedLongitude) * math.Cos(latitude*geodesy.Degree)
			if miss := math.Hypot(east, latitude-fittedLatitude); math.IsNaN(miss) || miss > patchTolerance {
				return rough
			}
		}
	}
	return p
}

// interpolate turns values at the nodes into coefficients: along the rows, and after a transpose, along the columns.
func (p *polynomial) interpolate() {
	for range 2 {
		var transposed polynomial
		for i, row := range p {
			for j, coefficient := range throughNodes(row) {
				transposed[j][i] = coefficient
			}
		}
		*p = transposed
	}
}

// throughNodes returns the coefficients of the polynomial that has the given values at the nodes.
// It takes Newton's divided differences, and then multiplies his form out.
func throughNodes(c [patchOrder]float64) [patchOrder]float64 {
	for step := 1; step < patchOrder; step++ {
		for i := patchOrder - 1; i >= step; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-step])
		}
	}
	for step := patchOrder - 2; step >= 0; step-- {
		for i := step; i < patchOrder-1; i++ {
			c[i] -= nodes[step] * c[i+1]
		}
	}
	return c
}
