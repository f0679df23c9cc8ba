package pipeline_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"testing"
	"time"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/query"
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
