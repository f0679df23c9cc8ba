package pipeline

import (
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// Plot draws the curves of spatial, frequency and log frequency loss.
func (a *Advice) Plot() *image.NRGBA {
	found := a.found
	bins := "the given bins"
	if found.FrequencyZoom != nil {
		bins = fmt.Sprint("zoom ", *found.FrequencyZoom)
	}
	spatial := decorate.Chart{
		Title: "Spatial loss", XTitle: "zoom", YTitle: "mean, in diagonals of a pixel",
		Curves: []string{"standard", "random", "random, net"},
	}
	plain := decorate.Chart{Title: "Frequency loss of " + bins, XTitle: "levels", YTitle: "sum of squares", Curves: []string{"equal", "quantile"}}
	logs := plain
	logs.Title = "Log frequency loss of " + bins
	for _, z := range found.Zooms {
		unit := found.Total * math.Hypot(z.Pixel[0], z.Pixel[1])
		spatial.Add(z.Zoom, z.Standard/unit, z.Random/unit, z.Net/unit)
	}
	for _, f := range found.Frequency {
		plain.Add(f.Levels, f.Equal, f.Quantile)
		logs.Add(f.Levels, f.LogEqual, f.LogQuantile)
	}
	return decorate.DrawCharts(spatial, plain, logs)
}
