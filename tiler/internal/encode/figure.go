package encode

import (
	"context"
	"image"
	"time"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/gif"
	"github.com/densitile/densitile/tiler/internal/encode/png"
)

// Figure draws a finished figure: as a figurefile.Animation or Drawing if the options ask for one,
// and otherwise as a Still.
func Figure(ctx context.Context, layer *pipeline.Layer, options pipeline.FigureOptions) ([]byte, error) {
	if options.Animate {
		return animation(ctx, layer, options)
	}
	figure, err := layer.Figure(ctx, options)
	if err != nil {
		return nil, err
	}
	if options.SVG {
		return figure.SVG, nil
	}
	return Still(ctx, figure.Frames[0])
}

func animation(ctx context.Context, layer *pipeline.Layer, options pipeline.FigureOptions) ([]byte, error) {
	var frames gif.Animation
	err := layer.Animate(ctx, options, func(frame *image.NRGBA, interval time.Duration) error {
		return frames.Add(ctx, frame, interval)
	})
	if err != nil {
		return nil, err
	}
	return frames.Encode(ctx)
}

// Still returns a picture, such as a figure or a legend, in the format figurefile.Still.
func Still(ctx context.Context, picture *image.NRGBA) ([]byte, error) {
	return png.Encode(ctx, picture)
}
