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
