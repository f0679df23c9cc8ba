package scale

import (
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

const (
	// denseShare is the share of the whole that lies in regions no denser than a
	// "dense" one. It is below 1 because a few tiny regions are usually far denser still.
	denseShare = 0.98
	// heldShare is the least share of the whole that has room under an auto scale. People are so
	// concentrated that making room for the last of them would leave the rest of a map nearly empty.
	heldShare = 0.8
)

// Crowding says how dense the bins of a zoom are. Its amounts are sums of the classes, to the screen pixel.
type Crowding struct {
	// Dense is the amount in a dense bin.
	Dense float64
	// Whole says what the bins hold between them, for a legend.
	Whole string
	// Held returns the share of the whole that is left if no bin may pass an amount, and whether that is known.
	Held func(amount float64) (share float64, known bool)
}

// LocalCrowding says how dense bins of about one area are. values are their totals, and s the scale over those.
func LocalCrowding(values *Distribution, s *Scale, area float64) Crowding {
	dense := s.Hi
	if s.IsAuto {
		dense = values.Ceiling(heldShare)
	}
	held := func(perPixel float64) (float64, bool) { return values.Held(perPixel * area) }
	return Crowding{Dense: dense / area, Held: held, Whole: "the whole dataset"}
}

// RegionCrowding says how dense regions are at a zoom.
func RegionCrowding(totals *rebin.Totals, zoom int, isAuto bool) Crowding {
	var byTotal, byArea Distribution // of the regions' values to the world pixel
	size := float64(int(dtile.TileSize) << zoom)
	for region, total := range totals.Summed() {
		shareOfWorld, _ := totals.Regions.Area(region)
		if total > 0 && shareOfWorld > 0 {
			pixels := shareOfWorld * size * size
			density := []float64{total / pixels}
			byTotal.Add(density, total)
			byArea.Add(density, pixels)
		}
	}
	crowding := Crowding{Dense: byTotal.Quantiles(denseShare)[0], Held: byArea.Held, Whole: "all in the regions"}
	if isAuto {
		crowding.Dense = byArea.Ceiling(heldShare)
	}
	return crowding
}
