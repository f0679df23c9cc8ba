package render

import (
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

const (
	// denseShare is the share of the whole that lies in regions no denser than a
	// "dense" one. It is below 1 because a few tiny regions are usually far denser still.
	denseShare = 0.98
	// heldShare is the least share of the whole that has room under an auto scale. People are so
	// concentrated that making room for the last of them would leave the rest of a map nearly empty.
	heldShare = 0.8
)

// localCrowding says how dense bins of about one area are. values are their totals, and s the scale over those.
func localCrowding(values *scale.Distribution, s *scale.Scale, area float64) assemble.Crowding {
	dense := s.Hi
	if s.IsAuto {
		dense = values.Ceiling(heldShare)
	}
	held := func(perPixel float64) (float64, bool) { return values.Held(perPixel * area) }
	return assemble.Crowding{Dense: dense / area, Held: held, Whole: "the whole dataset"}
}

// regionCrowding says how dense regions are at a zoom.
func regionCrowding(totals *rebin.Totals, zoom int, isAuto bool) assemble.Crowding {
	var byTotal, byArea scale.Distribution // of the regions' values to the world pixel
	size := float64(worldSize(zoom))
	for region, total := range totals.Summed() {
		shareOfWorld, _ := totals.Regions.Area(region)
		if total > 0 && shareOfWorld > 0 {
			pixels := shareOfWorld * size * size
			density := []float64{total / pixels}
			byTotal.Add(density, total)
			byArea.Add(density, pixels)
		}
	}
	crowding := assemble.Crowding{Dense: byTotal.Quantiles(denseShare)[0], Held: byArea.Held, Whole: "all in the regions"}
	if isAuto {
		crowding.Dense = byArea.Ceiling(heldShare)
	}
	return crowding
}
