package vectorize

import (
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/splatter"
)

// LookOf returns the look of a zoom's features. outline, unless it is nil, takes the place of the spec's.
func LookOf(spec *grammar.Spec, outline *grammar.Stroke) vector.Look {
	look := vector.Look{Backdrop: decorate.Backdrop(spec).String()}
	if outline == nil {
		outline = &grammar.Stroke{Color: spec.Rebin.Stroke, LineWidth: 1}
	}
	look.Outline = paint.Of(outline.Color).String()
	if outline.Color.A > 0 && spec.Rebin.Type != "none" {
		look.OutlineWidth = outline.LineWidth
	}
	if assemble.TraitsOf(spec).HasShapes {
		look.LineWidth = splatter.OutlineWidth
	}
	if spec.Contour != nil {
		look.LineWidth = spec.Contour.LineWidth
	}
	return look
}
