package build

import (
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/focus"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// An originCounter counts one goroutine's rows at 0,0, which many files write for "unknown". It is a point.Sink.
type originCounter struct {
	// x and y are where 0,0 is, in the units of the points.
	x, y  float64
	units point.Units
	rows  float64
}

// newOriginCounter returns a counter that has seen nothing, for points that are read in some coordinates.
func newOriginCounter(coordinates columns.Coordinates, grid dtile.Grid) originCounter {
	c := originCounter{units: coordinates.Units}
	switch {
	case coordinates.Convert != nil:
		c.x, c.y = coordinates.Convert.ToDegrees(0, 0)
	case coordinates.Units == point.Pixels:
		pixel := grid.Pixel(grid.Project(0, 0))
		c.x, c.y = float64(pixel.X), float64(pixel.Y)
	}
	return c
}

func (c *originCounter) Add(batch point.Batch) error {
	for i := range batch.Points {
		switch p := &batch.Points[i]; {
		case p.X != c.x || p.Y != c.y:
		case c.units == point.Pixels: // Each of these points is the count of a database's rows.
			c.rows += p.Weight
		default:
			c.rows++
		}
	}
	return nil
}

// hintAtOrigin counts the rows at 0,0 if they lie far from the rest of the dataset at a path.
func (b *build) hintAtOrigin(path string, counters []*originCounter) error {
	var rows float64
	for _, c := range counters {
		rows += c.rows
	}
	if rows == 0 || b.grid.Axes != (dtile.Axes{}) {
		return nil
	}
	data, err := dtile.Open(path)
	if err != nil {
		return err
	}
	defer data.Close()
	mass, err := focus.Find(data)
	if err != nil {
		return err
	}
	origin := counters[0]
	if mass.Holds(b.grid.Pixel(bin.Project(b.grid, origin.units, origin.x, origin.y))) {
		return nil
	}
	subject := humanize.Commaf(rows) + " rows lie"
	if rows == 1 {
		subject = "1 row lies"
	}
	b.hints.Add("%s at 0,0, far from the rest, which often means that the place is unknown; "+
		"views open on the rest, and --extent leaves such rows out", subject)
	return nil
}

// hintAtSentinels names the values that would squeeze all the others of a plane into a corner.
func (b *build) hintAtSentinels(footprint bin.Footprint) {
	sentinels, rest := footprint.Sentinels()
	var clauses []string
	for i, axis := range footprint.Axes.Both() {
		var texts []string
		for _, value := range sentinels[i] {
			texts = append(texts, axis.Text(value))
		}
		if texts != nil {
			clauses = append(clauses, [...]string{"x", "y"}[i]+" has "+strings.Join(texts, " and "))
		}
	}
	if clauses != nil {
		b.hints.Add("%s, far beyond all other values, which leaves those little room; "+
			"if that stands for unknown, give --extent %s", strings.Join(clauses, ", and "), footprint.Axes.Text(rest))
	}
}
