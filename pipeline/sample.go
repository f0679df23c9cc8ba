package pipeline

import (
	"context"
	"encoding/json"

	"github.com/densitile/densitile/pipeline/internal/render"
)

// A Sample is some real points of a layer.
type Sample struct {
	Dots []Dot

	layer *render.Layer
	zoom  int
}

// A Dot is the middle of a finest cell, in data coordinates, and its class.
type Dot struct {
	X, Y  float64
	Class string

	spot render.DotSpot
}

// Sample returns the dots that the layer's style, if its mix is "sample", draws at a zoom.
func (l *Layer) Sample(ctx context.Context, zoom int) (*Sample, error) {
	s := &Sample{layer: l.layer.Layer, zoom: zoom}
	err := l.StreamSample(ctx, zoom, func(dot Dot) error {
		s.Dots = append(s.Dots, dot)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// StreamSample calls use with each dot of Sample in turn, until use fails. Its memory does not grow with the dots.
func (l *Layer) StreamSample(ctx context.Context, zoom int, use func(Dot) error) error {
	return l.layer.Sample(ctx, zoom, func(dot render.Dot) error { return use(dotOf(dot)) })
}

// RandomSample returns points drawn evenly from all those of the layer, with a
// fixed seed. It is the baseline that Sample is compared with.
func (l *Layer) RandomSample(ctx context.Context, zoom, size int) (*Sample, error) {
	s := &Sample{layer: l.layer.Layer, zoom: zoom}
	add := func(dot render.Dot) { s.Dots = append(s.Dots, dotOf(dot)) }
	if err := l.layer.RandomSample(ctx, zoom, size, add); err != nil {
		return nil, err
	}
	return s, nil
}

func dotOf(dot render.Dot) Dot { return Dot{X: dot.X, Y: dot.Y, Class: dot.Class, spot: dot.Spot} }

// Metrics compares the sample with all the points, in squares of 40 pixels at its zoom,
// and returns the JSON that docs/sampling.md describes.
func (s *Sample) Metrics(ctx context.Context) (json.RawMessage, error) {
	spots := make([]render.DotSpot, len(s.Dots))
	for i, dot := range s.Dots {
		spots[i] = dot.spot
	}
	return s.layer.SampleMetrics(ctx, s.zoom, spots)
}
