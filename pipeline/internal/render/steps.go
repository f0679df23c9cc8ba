package render

import (
	"context"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/valuemap"
)

// A step lays one thing over a canvas that the assembly has filled.
type step func(*drawing) error

// addSteps gives the view the steps that its style asks for, from the bottom up.
// r is the recipe of the view's bins.
func (v *view) addSteps(ctx context.Context, r recipe, zoomContours lazy.Value[contours]) error {
	// A texture's bins take the place of the value's, which alone know that some have too few rows for an outline.
	outlinesFirst := v.formula != nil && v.chosen == nil && v.spec.Rebin.Stroke.A > 0
	if outlinesFirst {
		v.steps = append(v.steps, v.outlineBins)
	}
	if v.texture != nil && !v.traits.Unbinned {
		texture, err := v.newTextureStep(ctx, r)
		if err != nil {
			return err
		}
		v.steps = append(v.steps, texture)
	}
	if v.chosen != nil {
		v.steps = append(v.steps, strokeStep(v.chosen, v.chosenOutline(v.zoom)))
	} else if v.spec.Rebin.Stroke.A > 0 && !outlinesFirst {
		v.steps = append(v.steps, v.outlineBins)
	}
	if v.spec.Contour != nil {
		c, err := zoomContours(ctx)
		if err != nil {
			return err
		}
		v.steps = append(v.steps, c.draw)
		v.subject.Contours = c.lines
	}
	if v.stroke != nil {
		v.steps = append(v.steps, strokeStep(v.stroke, v.spec.Stroke))
	}
	return nil
}

// newTextureStep returns the step that fills the view's bins anew, with the
// classes of the second attribute, and draws those as a pattern.
func (v *view) newTextureStep(ctx context.Context, r recipe) (step, error) {
	tiling, err := v.texture.countingTiling(ctx, r)
	if err != nil {
		return nil, err
	}
	pattern := v.texturePattern()
	source := v.texture.classes.In(v.data)
	return func(d *drawing) error {
		var mask []uint8
		if values, ok := v.assembly.(*valuemap.Map); ok {
			mask = values.Opacities(d.bins)
		}
		bins, err := d.work.bins(source, tiling, v.zoom, d.window, d.pixelRatio)
		if err != nil {
			return err
		}
		d.bins = bins // They have taken the memory of the bins before them.
		pattern.Draw(d.canvas, bins, mask)
		return nil
	}, nil
}

// countingTiling returns a tiling that has the bins of r, and sums the classes of p in them.
func (p *plan) countingTiling(ctx context.Context, r recipe) (rebin.Tiling, error) {
	if p.regions == nil {
		r.classes = p.classes
		r.aggregation = rebin.Sum
		return r.tiling(r.kernel()), nil
	}
	totals, err := p.totals(ctx)
	if err != nil {
		return nil, err
	}
	return rebin.Regions{Totals: totals, Zoom: r.zoom}, nil
}

// texturePattern returns what draws the texture, or nil if the style has none.
func (p *plan) texturePattern() *assemble.Texture {
	if p.texture == nil {
		return nil
	}
	return &assemble.Texture{Classes: p.texture.classes, Lines: p.spec.Compose.Texture.Pattern == "lines"}
}

func (p *plan) outlineBins(d *drawing) error {
	decorate.Outline(d.canvas, d.bins, p.spec.Rebin.Stroke)
	return nil
}

func strokeStep(boundaries *boundary.Regions, stroke *grammar.Stroke) step {
	return func(d *drawing) error {
		decorate.Stroke(d.canvas, boundaries, stroke)
		return nil
	}
}

// contours are the contour lines of one zoom. They follow class buffers of their
// own, which are in world pixels of that zoom at every pixel ratio.
type contours struct {
	source  buffer.Source
	buffers *rebin.Pixels
	lines   *decorate.Contours
}

func (z *zoomLevel) newContours(ctx context.Context, zoom int) (*contours, error) {
	p := z.plan
	r := p.contourRecipe(zoom)
	buffers := &rebin.Pixels{Setting: r.setting(r.kernel())}
	c := &contours{source: r.source(), buffers: buffers}
	if z.held != nil {
		held, err := z.held.contours(ctx)
		if err != nil {
			return nil, err
		}
		c.lines = held.lines
		return c, nil
	}

	rescale := p.written.Rescale
	rescale.Floor = 0 // A floor would crowd the low lines together.
	s, _, err := r.scale(ctx, &rescale)
	if err != nil {
		return nil, err
	}
	c.lines = decorate.NewContours(p.spec.Contour, p.classes.Classes, s, buffers.PlaneUnit())
	c.lines.Quantity = r.quantity()
	return c, nil
}

func (c *contours) draw(d *drawing) error {
	window := space.Divided(d.canvas.Rect, d.canvas.PixelRatio).Inset(-c.lines.Margin())
	spots := d.work.spots(c.source, d.canvas.Zoom, c.buffers.Source(window))
	planes := c.buffers.Planes(&d.work.Scratch, spots, window)
	c.lines.Draw(d.canvas, window, planes)
	return d.work.ReadErr
}
