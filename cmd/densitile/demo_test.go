package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"image/color"
	"image/png"
	"os"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

var update = flag.Bool("update", false, "write the golden pictures instead of checking them")

func TestTheDemoDrawsItsGoldenPictures(t *testing.T) {
	kit.SweepsPictures(t)
	url := start(t, "demo")
	if page := fetch(t, url); !strings.Contains(page, "assets/main.js") || fetch(t, url+"assets/main.js") == "" {
		t.Errorf("the page is:\n%s", page)
	}
	var catalog struct{ Styles []struct{ Name string } }
	kit.Check(t, json.Unmarshal([]byte(fetch(t, url+"catalog.json")), &catalog))
	paths := map[string]string{
		"value-share":      "places/hex/4/8/5.png?value=share:kind:town",
		"value-difference": "places/default/4/8/5.png?value=difference:kind:town:local+seat",
		"value-mean":       "storms/smooth/3/2/3.png?value=mean:wind",
		"value-change":     "storms/hex/3/2/3.png?value=change&time=2000/2019&since=1980/1999",
		"lines":            "tracks/default/3/2/3.png",
		"time-range":       "storms/default/3/2/3.png?time=2005",
	}
	for _, style := range catalog.Styles {
		paths[style.Name] = "places/" + style.Name + "/4/8/5.png"
	}
	for name, path := range paths {
		tile, golden := []byte(fetch(t, url+"tiles/"+path)), "../../testdata/golden/"+name+".png"
		if *update {
			kit.Check(t, os.WriteFile(golden, tile, 0o600))
		}
		want, err := os.ReadFile(golden)
		kit.Check(t, err)
		if n := differingPixels(t, tile, want, 1); n > 0 {
			t.Errorf("%s differs in %d pixels; if that is meant, run `make golden`, look at the pictures, and raise rendererVersion", name, n)
		}
	}
}

// differingPixels counts the pixels of two PNGs that differ by more than a tolerance, out of 255.
func differingPixels(t *testing.T, a, b []byte, tolerance int) (n int) {
	t.Helper()
	first, err := png.Decode(bytes.NewReader(a))
	kit.Check(t, err)
	second, err := png.Decode(bytes.NewReader(b))
	kit.Check(t, err)
	size := first.Bounds().Union(second.Bounds()).Size()
	apart := func(a, b uint8) bool { return int(max(a, b)-min(a, b)) > tolerance }
	for i := range size.X * size.Y {
		p := color.RGBAModel.Convert(first.At(i%size.X, i/size.X)).(color.RGBA)
		q := color.RGBAModel.Convert(second.At(i%size.X, i/size.X)).(color.RGBA)
		if apart(p.R, q.R) || apart(p.G, q.G) || apart(p.B, q.B) || apart(p.A, q.A) {
			n++
		}
	}
	return n
}
