package assemble

import (
	"bytes"
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

func TestTheVectorMeanEqualsThePortableOne(t *testing.T) {
	r, rect := rand.New(rand.NewPCG(5, 5)), image.Rect(0, 0, 200, 200)
	for _, classes := range []int{1, 2, 5, 6, 60, 64} {
		s := Setting{Counts: true, Whole: true, ScalesTotals: classes%5 == 0, Scale: scale.New(&grammar.Rescale{Type: "log", Domain: []float64{0, 900}}, new(scale.Distribution), scale.Units{Counts: true})}
		for range classes {
			s.Classes = append(s.Classes, buffer.Class{Color1: paint.RGB(r.Uint32()).Times(r.Float64())})
		}
		bins := &rebin.Bins{Rect: rect, Classes: classes, Len: rect.Dx() * rect.Dy()}
		for bin := range bins.Len {
			bins.Of, bins.Cover = append(bins.Of, int32(bin)), append(bins.Cover, uint8(min(r.IntN(400), 255)))
			for range classes {
				v := float64(r.IntN(2) * r.IntN(1<<r.IntN(9)))
				if r.IntN(50*classes) == 0 {
					v += []float64{256, 1 << 40, 1e300}[r.IntN(3)]
				}
				bins.Values = append(bins.Values, v)
			}
		}
		mean := newMean(s).(flat)
		if mean.shortcut == nil {
			t.Skip("this machine has only the portable path")
		}
		vector, portable := image.NewNRGBA(rect), image.NewNRGBA(rect)
		draw(t, mean, &paint.Canvas{NRGBA: vector}, bins)
		mean.shortcut = nil
		if draw(t, mean, &paint.Canvas{NRGBA: portable}, bins); !bytes.Equal(vector.Pix, portable.Pix) {
			t.Errorf("they differ with %d classes", classes)
		}
	}
}

// BenchmarkMean shows whether mean_amd64.s pays, on tiles of pixel bins that are sparse and full.
func BenchmarkMean(b *testing.B) {
	for _, percent := range []int{2, 70} {
		bins := tileBins(&rebin.Pixels{Setting: tileSetting}, percent)
		vector := newMean(setting(b, `{}`)).(flat)
		portable := vector
		portable.shortcut = nil
		b.Run(fmt.Sprintf("%d%%/portable", percent), func(b *testing.B) { benchmarkDraw(b, portable, bins) })
		b.Run(fmt.Sprintf("%d%%/AVX2", percent), func(b *testing.B) {
			if vector.shortcut == nil {
				b.Skip("this machine has only the portable path")
			}
			benchmarkDraw(b, vector, bins)
		})
	}
}
