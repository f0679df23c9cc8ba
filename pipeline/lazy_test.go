package pipeline_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"slices"
	"testing"
	"time"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func TestFirstComputationsStopWithTheirCallerAndLeaveNothingWrong(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(1, 150_000), 16)
	for name, style := range map[string]string{
		"a scale":  `{"smooth": {"radius": 8}, "rescale": {"clip": 0.9}}`,
		"a sample": "sample",
		"totals":   `{"rebin": {"type": "voronoi", "aggregation": "max", "points": [[0, 0], [0.1, 0], [-70, 40]]}}`,
	} {
		var layer *pipeline.Layer
		var err error
		for try := 0; try < 50 && err == nil; try++ { // On a busy machine a timer may be late.
			layer = kit.Layer(t, data, style)
			ctx, cancel := context.WithTimeout(t.Context(), 500*time.Microsecond)
			_, err = layer.Legend(ctx, 6)
			cancel()
		}
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s went on to the end: %v", name, err)
		}
		middle := image.Rect(8160, 8160, 8224, 8224)
		if !bytes.Equal(kit.Render(t, layer, 6, middle, 1).Pix, kit.Render(t, kit.Layer(t, data, style), 6, middle, 1).Pix) {
			t.Errorf("%s differs for having been interrupted", name)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := query.CountSets(ctx, data, query.CountQuery{Box: &dtile.Box{East: 1, North: 1}}); !errors.Is(err, context.Canceled) {
		t.Errorf("the counts went on to the end: %v", err)
	}
}

// A lateContext is cancelled from the moment that anything begins to watch its channel.
type lateContext struct {
	context.Context
	cancel context.CancelFunc
}

func (c lateContext) Done() <-chan struct{} {
	c.cancel()
	return c.Context.Done()
}

func TestATileStopsWithItsCallerAndLeavesNothingWrong(t *testing.T) {
	data := kit.Dataset(t, kit.Cloud(1, 3000), 3)
	for _, style := range []string{`{"spread": {"radius": 9}}`, `{"smooth": {"radius": 9}}`, `{"compose": {"mix": "none"}, "contour": {}}`} {
		for _, zoom := range []int{2, 5} {
			layer, middle := kit.Layer(t, data, style), image.Rect(-60, -60, 60, 60).Add(image.Pt(128<<zoom, 128<<zoom))
			want := kit.Render(t, layer, zoom, middle, 1)
			ctx, cancel := context.WithCancel(t.Context())
			var picture image.NRGBA
			err := layer.Draw(lateContext{ctx, cancel}, &picture, pipeline.Window{Zoom: zoom, Pixels: middle})
			if inked := func(p []byte) bool { return slices.Max(p) > 0 }; !errors.Is(err, context.Canceled) || inked(picture.Pix) || !inked(want.Pix) {
				t.Errorf("%s at zoom %d went on to the end: %v", style, zoom, err)
			}
			if !bytes.Equal(kit.Render(t, layer, zoom, middle, 1).Pix, want.Pix) {
				t.Errorf("%s at zoom %d differs after an interruption", style, zoom)
			}
		}
	}
}
