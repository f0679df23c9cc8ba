package pipeline

import (
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/pipeline/internal/build"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// Plot draws the curves of spatial, frequency and log frequency loss.
func (a *Advice) Plot() *image.NRGBA {
	ofCounts, ofLogs := frequencyCharts(a.found)
	return decorate.DrawCharts(spatialChart(a.found), ofCounts, ofLogs)
}

// spatialChart gives each zoom's loss in diagonals of its own pixels, so that all zooms fit one axis.
func spatialChart(found *build.Findings) decorate.Chart {
	chart := decorate.Chart{
		Title:  "Spatial loss",
		XTitle: "zoom",
		YTitle: "mean, in diagonals of a pixel",
		Curves: []string{"standard", "random", "random, net"},
	}
	for _, z := range found.Zooms {
		pixel := found.Units().Of(z.Pixel)
		diagonal := math.Hypot(pixel[0], pixel[1])
		unit := found.Total * diagonal
		chart.Add(z.Zoom, z.Standard/unit, z.Random/unit, z.Net/unit)
	}
	return chart
}

func frequencyCharts(found *build.Findings) (ofCounts, ofLogs decorate.Chart) {
	bins := "the given bins"
	if found.FrequencyZoom != nil {
		bins = fmt.Sprint("zoom ", *found.FrequencyZoom)
	}
	ofCounts = emptyFrequencyChart("Frequency loss of " + bins)
	ofLogs = emptyFrequencyChart("Log frequency loss of " + bins)
	for _, lost := range found.Frequency {
		ofCounts.Add(lost.Levels, lost.Equal, lost.Quantile)
		ofLogs.Add(lost.Levels, lost.LogEqual, lost.LogQuantile)
	}
	return ofCounts, ofLogs
}

func emptyFrequencyChart(title string) decorate.Chart {
	return decorate.Chart{
		Title:  title,
		XTitle: "levels",
		YTitle: "sum of squares",
		Curves: []string{"equal", "quantile"},
	}
}
