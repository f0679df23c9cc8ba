package pipeline

import "github.com/densitile/densitile/pipeline/internal/render"

// The types of drawing.
type (
	Layer         = render.Layer
	Query         = render.Query
	Window        = render.Window
	Figure        = render.Figure
	FigureOptions = render.FigureOptions
	Legend        = render.Legend
	Sample        = render.Sample
	Dot           = render.Dot
)

// The calls of drawing.
var (
	NewLayer = render.NewLayer
	Tile     = render.Tile
)
