package scan

import (
	"context"
	"math"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// manyDots take long enough to scatter, and room enough on disk, to be announced.
const manyDots = 10_000_000

// scatter adds the dots of a row of polygons, of which each weighs up to dotWeight.
func (m *pointMaker) scatter(row *polygonRow, dotWeight float64) error {
	area := point.Area{Polygons: row.Polygons, InDegrees: m.domain.InDegrees()}
	for _, c := range row.Counts {
		addDot := func(at orb.Point, weight float64) error {
			return m.addDot(at, point.Point{Weight: weight, Set: c.Set, Time: row.Time})
		}
		// With one seed for all times, the dots of a polygon's many days would lie on each other.
		seed := m.scan.sets.seed(c.Set) + uint64(row.Time)
		if err := area.Scatter(c.Count, dotWeight, seed, addDot); err != nil {
			return err
		}
	}
	return nil
}

// addDot adds a dot that lacks only its position.
func (m *pointMaker) addDot(at orb.Point, dot point.Point) error {
	if m.domain.InDegrees() && math.Abs(at[0]) > 180 {
		at[0] = math.Remainder(at[0], 360)
	}
	at, why := m.domain.admit(at)
	isAtEdge := why == polar && m.domain.Extent == nil // The dot is drawn where the map ends, and so is not lost.
	if why != usable && !isAtEdge {
		m.totals.leftOut += dot.Weight
		return nil
	}
	dot.X = at[0]
	dot.Y = at[1]
	return m.add(dot, nil)
}

// scatterQueued makes the dots of the polygons that the pass has set aside.
func (s *pointScan) scatterQueued(ctx context.Context) error {
	if s.queue.rows == 0 {
		return nil
	}
	dotWeight, dots := s.queue.demand.Meet(s.MaxDots)
	if dots >= manyDots {
		s.Notify("Scattering about " + humanize.Comma(dots) + " dots over the polygons; --max-dots sets a bound")
	}
	if dotWeight > 1 {
		s.Hints.Add("to keep within --max-dots %s, each dot in a polygon weighs up to %s; the totals are exact",
			humanize.Comma(s.MaxDots), humanize.Commaf(dotWeight))
	}

	makers := make([]*pointMaker, len(s.sinks))
	workers := make([]func(*polygonRow) error, len(s.sinks))
	for i := range workers {
		makers[i] = s.newPointMaker(0, i)
		workers[i] = func(row *polygonRow) error {
			if row.Table != makers[i].table {
				if err := makers[i].finish(); err != nil {
					return err
				}
				makers[i] = s.newPointMaker(row.Table, i)
			}
			return makers[i].scatter(row, dotWeight)
		}
	}
	progress := func(done, total int64) { s.Progress("scattering", done, total) }
	if err := s.queue.drain(ctx, progress, workers); err != nil {
		return err
	}
	for _, maker := range makers {
		if err := maker.finish(); err != nil {
			return err
		}
	}
	return nil
}
