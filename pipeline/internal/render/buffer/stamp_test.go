package buffer

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQuickStampingEqualsOnePixelAtATime(t *testing.T) {
	const classes = 3
	r := rand.New(rand.NewPCG(4, 4))
	var scratch Scratch // reused, so what one window leaves behind would show in the next
	for range 200 {
		k := NewKernel(0, float64(r.IntN(3))*3*r.Float64(), 0)
		window := image.Rect(0, 0, 1+r.IntN(40), 1+r.IntN(40)).Add(image.Pt(r.IntN(1<<28)-1000, r.IntN(1<<28)))
		var rows [][]Spot
		source, sparseness := k.Source(window), 1+r.IntN(40)
		for y := source.Min.Y; y < source.Max.Y; y++ {
			var row []Spot
			for i := range source.Dx() * classes {
				if r.IntN(sparseness) == 0 {
					row = append(row, Spot{int32(source.Min.X + i/classes), int32(y), int32(i % classes), r.ExpFloat64()})
				}
			}
			rows = append(rows, row)
		}
		var want Field
		want.Reset(window, classes)
		for _, s := range slices.Concat(rows...) {
			k.eachPixel(&want, s, func(offset int32, cover uint8) { want.add(offset, int(s.Class), s.Value, cover) })
		}
		got := k.Apply(&scratch, func(visit func([]Spot)) {
			for _, row := range rows {
				visit(row)
			}
		}, window, classes)
		for offset := range want.Of {
			g, w := int(got.Of[offset]), int(want.Of[offset])
			if got.Len() != want.Len() || !slices.Equal(got.Vector(g), want.Vector(w)) || got.Cover()[g] != want.Cover()[w] {
				t.Fatalf("radius %d in %v: pixel %d has %v, want %v", k.Reach(), window, offset, got.Vector(g), want.Vector(w))
			}
		}
	}
}

func TestWideDiscsEqualOnePixelAtATime(t *testing.T) {
	const classes = 3
	r := rand.New(rand.NewPCG(5, 4))
	var scratch Scratch
	for range 100 {
		k := NewKernel(r.IntN(3), wideDisc+12*r.Float64(), 0).ForSumsUpTo(1e12)
		window := image.Rect(0, 0, 1+r.IntN(60), 1+r.IntN(60)).Add(image.Pt(r.IntN(1<<26), r.IntN(1<<26)))
		var spots []Spot
		source, sparseness := k.Source(window), 1+r.IntN(900)
		for i := range source.Dx() * source.Dy() * classes {
			if r.IntN(sparseness) == 0 {
				x, y := source.Min.X+i/classes%source.Dx(), source.Min.Y+i/classes/source.Dx()
				spots = append(spots, Spot{int32(x), int32(y), int32(i % classes), float64(1+r.IntN(1e6)) / 8})
			}
		}
		var want Field
		want.Reset(window, classes)
		k.stampPlain(&want, spots, new(Scratch))
		got := k.Apply(&scratch, Batch(spots), window, classes)
		for offset := range want.Of {
			g, w := int(got.Of[offset]), int(want.Of[offset])
			if got.Len() != want.Len() || !slices.Equal(got.Vector(g), want.Vector(w)) || got.Cover()[g] != want.Cover()[w] {
				t.Fatalf("radius %d in %v: pixel %d has %v, want %v", k.Reach(), window, offset, got.Vector(g), want.Vector(w))
			}
		}
	}
}

func TestPlanesHoldTheValuesOfTheField(t *testing.T) {
	window := image.Rect(100, 200, 170, 240)
	spots := Batch([]Spot{{100, 200, 0, 1}, {131, 220, 0, 7}, {131, 220, 2, 0.5}, {169, 239, 2, 3}})
	for _, k := range []*Kernel{NewKernel(0, 0, 0), NewKernel(0, 2, 0), NewKernel(0, 0, 3), NewKernel(0, 1, 1)} {
		field, planeOf := k.Apply(new(Scratch), spots, window, 3), k.Planes(new(Scratch), spots, window, 3)
		if planeOf(1) != nil {
			t.Error("a class with no spots has a plane")
		}
		for _, class := range []int{0, 2} {
			plane := planeOf(class)
			for offset, number := range field.Of {
				if want := float32(field.Vector(int(number))[class]); plane[offset] != want {
					t.Fatalf("reach %d, class %d, pixel %d: got %v, want %v", k.Reach(), class, offset, plane[offset], want)
				}
			}
		}
	}
}

// benchmarkKernel applies a kernel to one tile, in which each of four classes has a spot in one pixel out of oneIn.
func benchmarkKernel(b *testing.B, k *Kernel, oneIn int) {
	const classes = 4
	r := rand.New(rand.NewPCG(1, 1))
	window := image.Rect(1024, 1024, 1280, 1280)
	source := k.Source(window)
	var spots []Spot
	for i := range source.Dx() * source.Dy() * classes {
		if r.IntN(oneIn) == 0 {
			x, y := source.Min.X+i/classes%source.Dx(), source.Min.Y+i/classes/source.Dx()
			spots = append(spots, Spot{int32(x), int32(y), int32(i % classes), float64(1 + r.IntN(20))})
		}
	}
	var scratch Scratch
	for b.Loop() {
		k.Apply(&scratch, Batch(spots), window, classes)
	}
}

func BenchmarkStamp(b *testing.B) {
	b.Run("dense", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 0, 0), 2) })
	b.Run("sparse", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 0, 0), 200) })
	b.Run("magnified", func(b *testing.B) { benchmarkKernel(b, NewKernel(2, 1, 0), 20) })
}

func BenchmarkDiscs(b *testing.B) {
	b.Run("radius=1", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 1, 0), 20) })
	b.Run("radius=32", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 32, 0).ForSumsUpTo(1e9), 200) })
	b.Run("radius=3", func(b *testing.B) { benchmarkKernel(b, NewKernel(0, 3, 0), 200) })
}
