package focus_test

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/focus"
	kit "github.com/densitile/densitile/internal/testkit"
)

const maxZoom = 14

// scatter returns points that are spread evenly over a square, so many degrees from its middle to a side.
func scatter(n int, lon, lat, radius float64) []kit.Point {
	r := rand.New(rand.NewPCG(uint64(n), math.Float64bits(lon)))
	points := make([]kit.Point, n)
	for i := range points {
		points[i] = kit.Point{
			Lon:    math.Remainder(lon+radius*(2*r.Float64()-1), 360),
			Lat:    lat + min(radius, 60)*(2*r.Float64()-1),
			Kind:   "ash",
			Weight: 1,
		}
	}
	return points
}

func TestTheFocusHoldsTheMassAndNoStray(t *testing.T) {
	city := scatter(1000, -58.4, -34.6, 0.2)
	islands := scatter(1000, 179, -17, 3)
	for name, c := range map[string]struct{ mass, strays []kit.Point }{
		"one point":                     {mass: scatter(1, 7, 7, 0)},
		"a few at 0,0":                  {city, scatter(9, 0, 0, 0)},
		"a tenth at 0,0":                {city, scatter(110, 0, 0, 0)},
		"one of a handful at 0,0":       {city[:15], scatter(1, 0, 0, 0)},
		"a pile twice the data":         {city, scatter(2000, -64, -34, 0)},
		"a pile, and another at 0,0":    {city, slices.Concat(scatter(300, 0, 0, 0), scatter(200, -64, -34, 0))},
		"a pile in the city":            {mass: slices.Concat(city, scatter(90_000, -58.4, -34.6, 0))},
		"slips all over the world":      {city, scatter(25, 0, 0, 180)},
		"strays near and far":           {city, slices.Concat(scatter(5, -61, -34, 0.5), scatter(5, 100, 30, 5))},
		"a town beside the city":        {mass: slices.Concat(city, scatter(60, -64, -31, 0.1))},
		"lone points that are too many": {mass: slices.Concat(city, scatter(45, -58, -34, 8))},
		"three cities":                  {mass: slices.Concat(city, scatter(900, 18, -34, 0.2), scatter(800, 151, -34, 0.2))},
		"the world":                     {mass: scatter(3000, 0, 0, 180)},
		"across the antimeridian":       {mass: islands},
		"across it, with 0,0":           {islands, scatter(40, 0, 0, 0)},
		"barely across it":              {mass: scatter(1000, 177.05, -17, 3)},
		"beside it, with a stray":       {scatter(1000, -170, 60, 3), scatter(2, 140, 10, 1)},
	} {
		t.Run(name, func(t *testing.T) {
			found, err := focus.Find(kit.Dataset(t, slices.Concat(c.mass, c.strays), maxZoom))
			kit.Check(t, err)
			var tight image.Rectangle
			occupied := false
			for _, p := range c.mass {
				pixel := p.Pixel(maxZoom)
				occupied = occupied || pixel == found.Center
				if pixel.X < found.Pixels.Min.X {
					pixel.X += 256 << maxZoom
				}
				tight = tight.Union(image.Rect(0, 0, 1, 1).Add(pixel))
			}
			slack := max(tight.Dx(), tight.Dy()) / 100
			if !tight.In(found.Pixels) || !found.Pixels.In(tight.Inset(-slack)) {
				t.Errorf("the focus is %v, and the mass lies in %v", found.Pixels, tight)
			}
			if !occupied {
				t.Errorf("no point of the mass is at the centre, %v", found.Center)
			}
			box := found.Box()
			isAcross := c.mass[0] == islands[0] || name == "barely across it"
			if box.West > box.East != isAcross || math.Abs(box.East) > 180 {
				t.Errorf("the box is %v", box)
			}
		})
	}
}
