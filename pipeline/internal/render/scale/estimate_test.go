package scale_test

import (
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// BenchmarkEstimate finds the distribution of a zoom's pixel values, which the zoom's first tile waits for.
func BenchmarkEstimate(b *testing.B) {
	const zoom = 6
	data := testkit.Dataset(b, testkit.Cloud(1, 200_000), zoom)
	classes, err := buffer.Select(data.Meta(), new(grammar.Spec), "", nil)
	testkit.Check(b, err)
	kernel := buffer.NewKernel(0, 1, 0)
	tiling := &rebin.Pixels{
		Setting: rebin.Setting{Zoom: zoom, Classes: len(classes.Classes), Kernel: kernel, Aggregation: rebin.Sum},
	}
	for goal, need := range map[string]scale.Need{"maximum": scale.Maximum, "quantiles": scale.Quantiles, "shape": scale.Shape} {
		b.Run(goal, func(b *testing.B) {
			for b.Loop() {
				e := scale.Estimator{Data: data, Classes: classes, Zoom: zoom, Kernel: kernel, Tiling: tiling, MaxGain: 1}
				_, err := e.Run(b.Context(), need)
				testkit.Check(b, err)
			}
		})
	}
}
