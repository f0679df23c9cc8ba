package pipeline

import (
	"cmp"
	"math"

	"github.com/densitile/densitile/pipeline/internal/assemble"
	"github.com/densitile/densitile/pipeline/internal/buffer"
	"github.com/densitile/densitile/pipeline/internal/rebin"
	"github.com/densitile/densitile/pipeline/internal/scale"
	"github.com/densitile/densitile/store"
)

// A view is a layer at one zoom and device scale: each stage, ready to run.
type view struct {
	*plan
	// zoom is the one whose world pixels the tiling works in, and fine is the
	// number of device pixels to each.
	zoom, fine int
	tiling     rebin.Tiling
	scale      *scale.Scale
	assembly   assemble.Assembly
}

func (l *Layer) newView(zoom, deviceScale int) (v *view, err error) {
	v = &view{plan: l.plans[l.style.At(zoom)], zoom: zoom, fine: deviceScale}
	pixels := v.spec.Rebin.Type == "none"
	if deviceScale > 1 && !pixels { // The same bins and values, drawn finer.
		plain, err := l.views[zoom][0]()
		if err != nil {
			return nil, err
		}
		v.tiling, v.scale, v.assembly = plain.tiling, plain.scale, plain.assembly
		return v, nil
	}
	if v.totals != nil {
		err = v.useRegions()
	} else {
		v.zoom, v.fine = zoom+deviceScale-1, 1 // Pixel bins read the next zoom.
		err = v.useLocalBins(l.data, v.radii(l.data.Meta(), zoom).times(float64(deviceScale)))
	}
	if err != nil {
		return nil, err
	}
	v.assembly = assemble.New(assemble.Setting{Compose: &v.spec.Compose, Classes: v.classes.Classes, Scale: v.scale})
	return v, nil
}

func (v *view) useRegions() error {
	totals, err := v.totals()
	if err != nil {
		return err
	}
	var values scale.Distribution
	values.Add(totals.Values, 1)
	v.tiling = rebin.Regions{Totals: totals, Zoom: v.zoom}
	v.scale = scale.New(&v.spec.Rescale, &values, scale.Units{Counts: v.classes.Counts && !v.aggregation().Divides()})
	return nil
}

func (v *view) useLocalBins(data *store.Dataset, r radii) (err error) {
	tiling, kernel := v.localTiling(data.Meta().Grid, v.zoom, r)
	values := new(scale.Distribution)
	if needed, quantiles := scale.Needs(&v.spec.Rescale); needed {
		if values, err = v.survey(data, r, quantiles); err != nil {
			return err
		}
	}
	divides := v.aggregation().Divides()
	units := scale.Units{Counts: v.classes.Counts && !divides, Smoothed: kernel.Smooths()}
	if !divides {
		units.Lone = v.classes.Small * kernel.Peak()
		if v.shares() {
			units.Lone = math.Ldexp(units.Lone, -2*kernel.Magnify)
		}
	}
	v.tiling, v.scale = tiling, scale.New(&v.spec.Rescale, values, units)
	return nil
}

// survey finds the distribution of the view's values. Far past the stored zoom
// each cell is a flat square that dwarfs the bins, so a shallower zoom has the
// same values, or a fixed multiple of them, for much less work.
func (v *view) survey(data *store.Dataset, r radii, quantiles bool) (*scale.Distribution, error) {
	grid := data.Meta().Grid
	tiling, _ := v.localTiling(grid, v.zoom, r)
	zoom := min(v.zoom, grid.MaxZoom+scale.PatchDepth(tiling))
	if tiling.Reach() == 0 {
		zoom = min(v.zoom, grid.MaxZoom)
	}
	s := scale.Survey{Data: data, Classes: v.classes, Zoom: zoom}
	s.Tiling, s.Kernel = v.localTiling(grid, zoom, r)
	if v.aggregation() != rebin.Density {
		s.Peak = s.Kernel.Peak()
		if v.shares() {
			s.Peak = s.Kernel.Mass()
		}
	}
	values, err := s.Run(quantiles)
	if err == nil && v.shares() && v.aggregation() != rebin.Density && zoom < v.zoom {
		values.Multiply(math.Ldexp(1, -2*(v.zoom-zoom)))
	}
	return values, err
}

// aggregation is that of the style, but the mean, max or min of one pixel is its sum.
func (p *plan) aggregation() rebin.Aggregation {
	a := rebin.Aggregation(p.spec.Rebin.Aggregation)
	if p.spec.Rebin.Type == "none" && a != rebin.Density {
		return rebin.Sum
	}
	return a
}

// shares reports whether a magnified cell's count is shared among the bins that it covers.
func (p *plan) shares() bool { return p.spec.Rebin.Type != "none" && p.aggregation().Adds() }

// radii are those of spreading and smoothing, in pixels.
type radii struct{ spread, smooth float64 }

func (r radii) times(k float64) radii { return radii{r.spread * k, r.smooth * k} }

func (p *plan) radii(meta *store.Meta, zoom int) radii {
	r := radii{p.spec.Spread.Radius.Number, p.spec.Smooth.Radius}
	if p.spec.Spread.Radius.Word == "auto" && p.spec.Rebin.Type == "none" {
		r.spread = buffer.AutoSpread(meta, zoom)
	}
	return r
}

func (p *plan) localTiling(grid store.Grid, zoom int, r radii) (rebin.Local, *buffer.Kernel) {
	kernel := buffer.NewKernel(max(zoom-grid.MaxZoom, 0), r.spread, r.smooth)
	setting := rebin.Setting{Grid: grid, Zoom: zoom, Classes: len(p.classes.Classes), Kernel: kernel, Aggregation: p.aggregation()}
	world := store.TileSize << zoom
	var shape rebin.Shape
	switch bins := &p.spec.Rebin; bins.Type {
	case "square":
		shape = rebin.Rects{Width: bins.Size, Height: bins.Size, World: world}
	case "rect":
		shape = rebin.Rects{Width: cmp.Or(bins.Width, bins.Size), Height: cmp.Or(bins.Height, bins.Size), World: world}
	default:
		return &rebin.Pixels{Setting: setting}, kernel
	}
	return &rebin.Lattice{Setting: setting, Shape: shape}, kernel
}
