package render

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// MayInk reports, without drawing, whether a rectangle of world pixels could
// have ink at a zoom. If not, it is transparent at every scale and in every
// frame. The rectangle may be as large as the world.
func (l *Layer) MayInk(ctx context.Context, zoom int, pixels image.Rectangle) (bool, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return false, err
	}
	p := l.plans[l.style.At(zoom)]
	if p.spec.Background.A > 0 {
		return true, nil
	}
	if p.stroke != nil && p.stroke.Meets(worldBound(zoom, pixels, p.spec.Stroke.LineWidth/2+1), true, nil) {
		return true, nil
	}
	for q := p; q != nil && q.regions != nil; q = q.texture {
		totals, err := q.totals(ctx)
		if err != nil {
			return false, err
		}
		filled := func(region int) bool {
			return slices.ContainsFunc(totals.Vector(region), func(v float64) bool { return v > 0 })
		}
		near := worldBound(zoom, pixels, float64(2+assemble.Margin(&p.spec.Compose)))
		if q.regions.Meets(near, p.spec.Rebin.Stroke.A > 0, filled) {
			return true, nil
		}
	}
	if reach := p.reach(l.data.Meta(), zoom); reach > 0 {
		return occupied(l.data, zoom, pixels.Inset(-reach))
	}
	return false, nil
}

// worldBound returns the world coordinates of a rectangle of pixels and a margin round it.
func worldBound(zoom int, pixels image.Rectangle, margin float64) orb.Bound {
	return boundary.Shrunk(boundary.BoundOf(pixels).Pad(margin), math.Ldexp(dtile.TileSize, zoom))
}

// occupied reports whether any cell lies under a rectangle, which on a map may cross the antimeridian.
func occupied(data *dtile.File, zoom int, pixels image.Rectangle) (bool, error) {
	grid := data.Meta().Grid
	for shift := range buffer.Turns(grid, dtile.TileSize<<zoom, pixels) {
		if found, err := data.Occupied(dtile.Cover(pixels.Sub(image.Pt(shift, 0)), zoom-grid.MaxZoom)); found || err != nil {
			return found, err
		}
	}
	return false, nil
}
