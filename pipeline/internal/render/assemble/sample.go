package assemble

import (
	"context"
	"image"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
)

func init() {
	register("sample", definition{new: newSampled, traits: sampledTraits, footprint: sampledFootprint})
}

// A Sampler is an Assembly that draws real points, and can list them.
type Sampler interface {
	// Dots returns the dots in a window of world pixels, as spots of the stored zoom.
	Dots(window image.Rectangle) ([]buffer.Spot, error)
}

// sampled draws a disc at each of some real points, which package sample picks.
type sampled struct {
	Setting
	sampler *sample.Sampler
}

func newSampled(s Setting) Assembly { return &sampled{Setting: s} }

func sampledTraits(spec *grammar.Spec) Traits {
	return Traits{Margin: int(spec.Compose.Radius), HasDots: true}
}

// sampledFootprint counts the dots of a zoom that is small enough to be sampled whole, and kept.
func sampledFootprint(cells int) int {
	const bytesPerDot = 24
	if cells > sample.MaxWholeCells {
		return 0
	}
	return bytesPerDot * cells
}

func (s *sampled) prepare(ctx context.Context) error {
	totals, err := s.Source.SquareTotals(ctx, s.Compose.Cell)
	if err != nil {
		return err
	}
	quantiles := totals.Quantiles(0.5, 0.9, 1)
	s.sampler, err = sample.New(ctx, sample.Setting{
		Data:        s.Source.Data,
		Classes:     s.Source.Selection,
		Zoom:        s.Source.Zoom,
		Compose:     s.Compose,
		Median:      quantiles[0],
		NinthDecile: quantiles[1],
		Densest:     quantiles[2],
	})
	return err
}

func (s *sampled) Draw(canvas *paint.Canvas, _ *rebin.Bins) error { return s.sampler.Draw(canvas) }

func (s *sampled) Plot(window image.Rectangle, _ *rebin.Bins, visit func(paint.Dots)) error {
	return s.sampler.List(window, visit)
}

func (s *sampled) Dots(window image.Rectangle) ([]buffer.Spot, error) { return s.sampler.Dots(window) }

func (s *sampled) Legend() LegendParts {
	return LegendParts{Note: "real points, sampled to keep outliers; their number is not a count"}
}
