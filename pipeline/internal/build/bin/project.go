package bin

import (
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// worldMetres is the width of the Web Mercator square.
const worldMetres = 2 * space.MaxMetres

// Project returns where a point in some units lies in a grid's world. u runs from 0
// to 1 across the world, and v from 0 to 1 down it.
func Project(grid dtile.Grid, units point.Units, x, y float64) (u, v float64) {
	switch units {
	case point.Metres:
		return 0.5 + x/worldMetres, 0.5 - y/worldMetres
	case point.Pixels:
		size := worldSize(grid)
		return (x + 0.5) / size, (y + 0.5) / size
	default:
		return grid.Project(x, y)
	}
}

// unproject is the inverse of Project, for any units but pixels.
func unproject(grid dtile.Grid, units point.Units, u, v float64) (x, y float64) {
	if units == point.Metres {
		return (u - 0.5) * worldMetres, (0.5 - v) * worldMetres
	}
	return grid.Unproject(u, v)
}

// centreOf returns where the centre of one of a grid's finest pixels lies in the world.
func centreOf(grid dtile.Grid, pos cell.Pos) (u, v float64) {
	pixel := pos.Point()
	return Project(grid, point.Pixels, float64(pixel.X), float64(pixel.Y))
}

// worldSize returns the width of the world in a grid's finest pixels.
func worldSize(grid dtile.Grid) float64 { return float64(dtile.WorldSize(grid.MaxZoom)) }
