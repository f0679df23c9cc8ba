package assemble

import (
	"bytes"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

func TestEveryEntryOfTheGrammarHasADrawingAndEveryDrawingAnEntry(t *testing.T) {
	listed := map[grammar.Mix]bool{}
	for _, entry := range grammar.Assemblies {
		if listed[entry.Name] {
			t.Errorf("grammar.Assemblies lists %s twice", entry.Name)
		}
		listed[entry.Name] = true
		if definitions[entry.Name].new == nil {
			t.Errorf("no file registers a drawing for %s", entry.Name)
		}
	}
	for name := range definitions {
		if !listed[name] {
			t.Errorf("%s has no entry in grammar.Assemblies", name)
		}
	}
}

func TestLookingUpARowInStretchesEqualsAPlainLoop(t *testing.T) {
	random, pixelOf := rand.New(rand.NewPCG(3, 3)), []uint32{0x01020304, 0xa0b0c0d0, 0xffeeddcc}
	for width := range 50 {
		bins := make([]int32, width)
		got, want := make([]byte, 4*width), make([]byte, 4*width)
		for x := range bins {
			bins[x] = int32(max(0, random.IntN(16)-13))
			paint.SetPixel(want, x, pixelOf[bins[x]])
		}
		if lookUpRow(got, bins, pixelOf); !bytes.Equal(got, want) {
			t.Errorf("they differ for %v", bins)
		}
	}
}

const classCount = 5

var (
	tile        = image.Rect(0, 0, 256, 256)
	tileSetting = rebin.Setting{
		Grid: dtile.Grid{Plane: true}, Classes: classCount, Kernel: buffer.NewKernel(0, 0, 0), Aggregation: rebin.Sum,
	}
)

// setting takes the JSON of compose.
func setting(t testing.TB, compose string) Setting {
	style, err := grammar.Parse("test", []byte(`{"rescale": {"type": "log", "domain": [0, 900]}, "compose": `+compose+`}`))
	if err != nil {
		t.Fatal(err)
	}
	spec, random := style.At(0), rand.New(rand.NewPCG(1, 1))
	s := Setting{
		Compose:  &spec.Compose,
		Scale:    scale.New(&spec.Rescale, new(scale.Distribution), scale.Units{Counts: true}),
		Crowding: scale.Crowding{Dense: 2, Held: func(float64) (float64, bool) { return 1, true }}, Whole: true,
		Counts: true, AlikeBins: func() *rebin.Bins { return nil },
	}
	for i := range classCount {
		s.Classes = append(s.Classes, buffer.Class{Color1: paint.RGB(random.Uint32()), Rank: float64(i) / classCount, Angle: 36 * float64(i)})
	}
	return s
}

// tileBins rebins a tile in which each class has 1 to 3 points in some percentage of the pixels.
func tileBins(tiling rebin.Tiling, percent int) *rebin.Bins {
	random := rand.New(rand.NewPCG(2, 2))
	var spots []buffer.Spot // Those of a pixel come together, as they do from a dataset.
	for pixel := range int32(256 * 256) {
		for class := range int32(classCount) {
			if random.IntN(100) < percent {
				spots = append(spots, buffer.Spot{X: pixel % 256, Y: pixel / 256, Class: class, Value: float64(1 + random.IntN(3))})
			}
		}
	}
	return tiling.Bins(new(rebin.Scratch), buffer.Batch(spots), tile, 1)
}

func hexagonBins() *rebin.Bins {
	return tileBins(&rebin.Lattice{Setting: tileSetting, Shape: rebin.NewHexagons(50, 256, false)}, 15)
}

func draw(t testing.TB, assembly Assembly, canvas *paint.Canvas, bins *rebin.Bins) {
	if err := assembly.Draw(canvas, bins); err != nil {
		t.Fatal(err)
	}
}

func benchmarkDraw(b *testing.B, assembly Assembly, bins *rebin.Bins) {
	canvas := &paint.Canvas{NRGBA: image.NewNRGBA(tile), PixelRatio: 1}
	for b.Loop() {
		draw(b, assembly, canvas, bins)
	}
}

// BenchmarkAssembly draws a tile of full hexagons with each assembly that draws bins.
func BenchmarkAssembly(b *testing.B) {
	bins := hexagonBins()
	for _, entry := range grammar.Assemblies {
		if entry.Unbinned {
			continue
		}
		b.Run(string(entry.Name), func(b *testing.B) {
			assembly, err := New(b.Context(), setting(b, `{"mix": "`+string(entry.Name)+`"}`))
			if err != nil {
				b.Fatal(err)
			}
			benchmarkDraw(b, assembly, bins)
		})
	}
}

func BenchmarkTexture(b *testing.B) {
	bins, classes := hexagonBins(), &buffer.Selection{Classes: setting(b, `{}`).Classes}
	for _, pattern := range []string{"dots", "lines"} {
		b.Run(pattern, func(b *testing.B) {
			canvas := &paint.Canvas{NRGBA: image.NewNRGBA(tile), PixelRatio: 1}
			for b.Loop() {
				canvas.Clear()
				Texture{Classes: classes, Lines: pattern == "lines"}.Draw(canvas, bins, nil)
			}
		})
	}
}
