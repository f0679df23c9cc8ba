package render

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
)

const largestRandomSample = 10_000_000

// A Sample is some real points of a layer.
type Sample struct {
	Dots []Dot

	layer *Layer
	plan  *plan
	zoom  int
}

// A Dot is the middle of a finest cell, in data coordinates, and its class.
type Dot struct {
	X, Y  float64
	Class string

	pixel image.Point
	class int
}

// Sample returns the dots that the layer's style, if its mix is "sample", draws at a zoom.
func (l *Layer) Sample(ctx context.Context, zoom int) (*Sample, error) {
	v, err := l.view(ctx, zoom, 1)
	if err != nil {
		return nil, err
	}
	if v.sampler == nil {
		return nil, fmt.Errorf("at zoom %d the mix of the style %s is not sample", zoom, l.style.Name())
	}
	// Each dot is a class at a pixel. One pass over the finest cells then finds where in the pixel.
	stored := min(zoom, l.data.Meta().Grid.MaxZoom)
	targets := map[dtile.Cell]float64{}
	err = l.eachPart(ctx, zoom, func(window image.Rectangle) error {
		dots, err := v.sampler.Dots(window)
		for _, dot := range dots {
			key := dtile.Cell{Pos: cell.At(int(dot.X), int(dot.Y)), Set: uint16(dot.Class)}
			targets[key] = dot.Value * noise.Unit(noise.Mix(uint64(key.Pos)+1)) * (1 - 1e-9)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	s := &Sample{layer: l, plan: v.plan, zoom: zoom}
	return s, s.eachCell(ctx, func(c dtile.Cell, class int, value float64) {
		key := dtile.Cell{Pos: c.Pos.Out(l.data.Meta().Grid.MaxZoom - stored), Set: uint16(class)}
		if left, ok := targets[key]; ok && left >= value {
			targets[key] -= value
		} else if ok {
			delete(targets, key)
			s.add(c, class)
		}
	})
}

// eachPart cuts the occupied part of a zoom into windows that hold a bounded number of cells.
func (l *Layer) eachPart(ctx context.Context, zoom int, visit func(image.Rectangle) error) error {
	maxZoom := l.data.Meta().Grid.MaxZoom
	var square image.Rectangle
	var parts []image.Rectangle
	err := l.data.Walk(func(finest image.Rectangle, _ []dtile.Cell) bool {
		square = image.Rect(finest.Min.X<<zoom>>maxZoom, finest.Min.Y<<zoom>>maxZoom, finest.Max.X<<zoom>>maxZoom, finest.Max.Y<<zoom>>maxZoom)
		if square.Dx() <= 4*dtile.TileSize {
			parts = append(parts, square)
			return false
		}
		return ctx.Err() == nil
	}, func([]dtile.Cell) { parts = append(parts, square) })
	if err != nil {
		return err
	}
	for _, part := range parts {
		if err := cmp.Or(ctx.Err(), visit(part)); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// RandomSample returns points drawn evenly from all those of the layer, with a
// fixed seed. It is the baseline that Sample is compared with.
func (l *Layer) RandomSample(ctx context.Context, zoom, size int) (*Sample, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return nil, err
	}
	s := &Sample{layer: l, plan: l.plans[l.style.At(zoom)], zoom: zoom}
	var total float64
	if err := s.eachCell(ctx, func(_ dtile.Cell, _ int, value float64) { total += value }); err != nil {
		return nil, err
	}
	counts := s.plan.classes.Counts
	switch {
	case size < 1 || size > largestRandomSample:
		return nil, fmt.Errorf("a sample of %d is outside 1..%d", size, largestRandomSample)
	case total == 0 || counts && float64(size) > total:
		return nil, fmt.Errorf("a sample of %d is more than the %.0f points there are", size, total)
	}
	random, drawn := rand.New(rand.NewPCG(1, 1)), map[float64]bool{}
	for len(drawn) < size { // Whole points are drawn without replacement.
		at := random.Float64() * total
		if counts {
			at = math.Floor(at)
		}
		drawn[at] = true
	}
	targets, passed := slices.Sorted(maps.Keys(drawn)), 0.0
	return s, s.eachCell(ctx, func(c dtile.Cell, class int, value float64) {
		for passed += value; len(targets) > 0 && targets[0] < passed; targets = targets[1:] {
			s.add(c, class)
		}
	})
}

func (s *Sample) eachCell(ctx context.Context, visit func(c dtile.Cell, class int, value float64)) error {
	err := s.layer.data.Walk(func(image.Rectangle, []dtile.Cell) bool { return ctx.Err() == nil }, func(cells []dtile.Cell) {
		for _, c := range cells {
			if class, value, ok := s.plan.classes.Value(c); ok {
				visit(c, class, value)
			}
		}
	})
	return cmp.Or(err, ctx.Err())
}

// pixel returns the pixel of the sample's zoom that holds the middle of a finest cell.
func (s *Sample) pixel(pos cell.Pos) image.Point {
	p, maxZoom := pos.Point(), s.layer.data.Meta().Grid.MaxZoom
	return image.Pt((2*p.X+1)<<s.zoom>>(maxZoom+1), (2*p.Y+1)<<s.zoom>>(maxZoom+1))
}

func (s *Sample) add(c dtile.Cell, class int) {
	grid := s.layer.data.Meta().Grid
	p, size := c.Pos.Point(), math.Ldexp(dtile.TileSize, grid.MaxZoom)
	x, y := grid.Unproject((float64(p.X)+0.5)/size, (float64(p.Y)+0.5)/size)
	s.Dots = append(s.Dots, Dot{x, y, s.plan.classes.NameOf(s.layer.data.Meta(), c.Set), s.pixel(c.Pos), class})
}

// Metrics compares the sample with all the points, in squares of 40 pixels at its zoom,
// and returns the JSON that docs/sampling.md describes.
func (s *Sample) Metrics(ctx context.Context) (json.RawMessage, error) {
	if len(s.Dots) == 0 {
		return nil, errors.New("no points match")
	}
	comparison := sample.NewComparison(len(s.plan.classes.Classes))
	for _, dot := range s.Dots {
		comparison.AddDot(dot.pixel, dot.class)
	}
	err := s.eachCell(ctx, func(c dtile.Cell, class int, value float64) { comparison.AddPoints(s.pixel(c.Pos), class, value) })
	if err != nil {
		return nil, err
	}
	return json.Marshal(comparison.Metrics())
}
