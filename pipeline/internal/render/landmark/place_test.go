package landmark

import (
	"image"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

var world = space.WorldBound{Max: space.WorldPoint{1, 1}}

func TestTheInkOfNamesNeitherOverlapsNorLeavesTheFrame(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var landmarks []*Landmark
	for range 400 {
		at := space.WorldPoint{r.Float64(), r.Float64()}
		landmarks = append(landmarks, &Landmark{Kind: Kind(r.IntN(4)), Name: strings.Repeat("Wgl", 1+r.IntN(4)), At: at})
	}
	frame := image.Rect(0, 0, 700, 500)
	layout := Place(landmarks, 14, Frame{Size: frame.Size(), Shows: world})
	if len(layout.labels) < 50 {
		t.Fatalf("only %d were placed", len(layout.labels))
	}
	owners := map[image.Point]int{}
	for i, label := range layout.labels {
		_, name := label.marks(14, Inks{Ink: paint.RGB(0)})
		letters := name.Stencils(1)[0].Cover
		for y := letters.Rect.Min.Y; y < letters.Rect.Max.Y; y++ {
			for x := letters.Rect.Min.X; x < letters.Rect.Max.X; x++ {
				if letters.AlphaAt(x, y).A == 0 {
					continue
				}
				pixel := image.Pt(x+int(name.X), y+int(name.Y))
				if other, taken := owners[pixel]; taken || !pixel.In(frame) {
					t.Fatalf("label %d inks %v, which is outside the frame or has label %d", i, pixel, other)
				}
				owners[pixel] = i
			}
		}
	}
}

func TestANameMakesWayForTheDotOfALaterPoint(t *testing.T) {
	landmarks := []*Landmark{
		{Name: "The first", At: space.WorldPoint{0.5, 0.5}},
		{Name: "The second", At: space.WorldPoint{0.55, 0.5}},
	}
	if layout := Place(landmarks, 12, Frame{Size: image.Pt(400, 400), Shows: world}); len(layout.labels) != 2 {
		t.Errorf("%d of 2 are shown", len(layout.labels))
	}
}

func TestTownsNeedNoFontOfTheSystem(t *testing.T) {
	embedded, err := sfnt.Parse(goregular.TTF)
	if err != nil || len(Towns()) < 20_000 {
		t.Fatalf("there are %d towns: %v", len(Towns()), err)
	}
	for _, town := range Towns() {
		for _, r := range town.Name {
			if glyph, _ := embedded.GlyphIndex(nil, r); glyph == 0 {
				t.Errorf("%s has %U", town.Name, r)
			}
		}
	}
}

func BenchmarkPlaceEveryTown(b *testing.B) {
	for b.Loop() {
		Place(Towns(), 12, Frame{Size: image.Pt(256<<10, 256<<10), Shows: world})
	}
}

func BenchmarkMeasureAName(b *testing.B) {
	for b.Loop() {
		(&Landmark{Name: "Saint Petersburg"}).measure()
	}
}
