package tiler_test

import (
	"context"
	"errors"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

// A countdown is a context that has ended once it has been asked so many times.
type countdown struct {
	context.Context //nolint:containedctx // It is a context.
	left            int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

// A loop that ends early leaves half a picture, which must never be taken for a whole one.
func TestAFigureThatIsStoppedAtAnyStepFailsAndSoon(t *testing.T) {
	t.Parallel()
	layer := kit.Layer(t, kit.Dataset(t, trees, 8), "time")
	for _, options := range []pipeline.FigureOptions{{}, {SVG: true}, {Animate: true}} {
		options.Width = 700
		_, err := tiler.Figure(t.Context(), layer, options) // It finds the scales.
		kit.Check(t, err)
		const plenty = 1 << 30
		whole := &countdown{Context: t.Context(), left: plenty}
		_, err = tiler.Figure(whole, layer, options)
		kit.Check(t, err)

		steps := plenty - whole.left
		for step := steps - 1; step >= 0; step -= 1 + steps/25 {
			ctx := &countdown{Context: t.Context(), left: step}
			if file, err := tiler.Figure(ctx, layer, options); !errors.Is(err, context.Canceled) || ctx.left < -10 {
				t.Errorf("%+v, at step %d of %d: %d bytes, %v, after %d more", options, step, steps, len(file), err, -ctx.left)
			}
		}
	}
}
