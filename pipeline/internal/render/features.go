package render

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/vectorize"
)

// Features returns the layer's tiles as features.
func (l *Layer) Features() vector.Source { return featureSource{l} }

type featureSource struct{ layer *Layer }

// Layers implements vector.Source.
func (f featureSource) Layers() []vector.Layer {
	var layers []vector.Layer
	for zoom := range f.layer.zooms {
		p := f.layer.zooms[zoom].plan
		layers = vectorize.Merge(layers, p.binLayer(), zoom)
		if p.spec.Contour != nil || p.traits.HasShapes {
			layers = vectorize.Merge(layers, vectorize.ContourLayer, zoom)
		}
		if p.traits.HasDots {
			layers = vectorize.Merge(layers, vectorize.PointLayer, zoom)
		}
	}
	return layers
}

// Looks implements vector.Source.
func (f featureSource) Looks() []vector.Look {
	var looks []vector.Look
	for zoom := range f.layer.zooms {
		p := f.layer.zooms[zoom].plan
		var outline *grammar.Stroke
		if p.chosen != nil && p.regions != nil {
			outline = p.chosenOutline(zoom)
		}
		looks = append(looks, vectorize.LookOf(p.spec, outline))
	}
	return looks
}

// Read implements vector.Source.
func (f featureSource) Read(
	ctx context.Context, zoom int, tile image.Rectangle, frame int, add func(*vector.Feature),
) error {
	l := f.layer
	if err := l.checkTile(Window{Zoom: zoom, Pixels: tile, Frame: frame}); err != nil {
		return err
	}
	parts, err := l.zooms[zoom].features(ctx)
	if err != nil {
		return err
	}
	return inWorkspace(ctx, l.data, func(work *workspace) error {
		t := &vectorize.Tile{Zoom: zoom, Pixels: tile, Frame: frame, Scratch: &work.Scratch, Spots: work.spots, Add: add}
		for _, part := range *parts {
			if err := cmp.Or(part.Read(t), work.ReadErr); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkTile is checkWindow for a window that must be a tile.
func (l *Layer) checkTile(w Window) error {
	corner := w.Pixels.Min.Div(dtile.TileSize)
	tile, err := TilePixels(w.Zoom, corner.X, corner.Y)
	if err != nil {
		return err
	}
	if tile != w.Pixels {
		return fmt.Errorf("the window %v is not one tile", w.Pixels)
	}
	return l.checkWindow(w)
}

func (p *plan) binLayer() *vector.Layer {
	return vectorize.BinLayer(p.counted.Classes, p.formula != nil, p.regions != nil)
}

// prepareCounts gives the plan the classes that its features count, and their sums in its regions. classes are those that
// the style selects.
func (p *plan) prepareCounts(classes *buffer.Selection, q Query) (err error) {
	p.counted = classes
	if classes.Normalized {
		plain := *p.spec
		plain.Select.Normalize = false
		if p.counted, err = q.SelectClasses(p.data.Meta(), &plain, q.By); err != nil {
			return err
		}
	}
	p.countedTotals = p.totals
	if p.counted != p.classes || p.spec.Rebin.Aggregation != string(rebin.Sum) {
		p.countedTotals = lazy.New(func(ctx context.Context) (*rebin.Totals, error) {
			return rebin.AggregateRegions(ctx, p.data, p.regions, p.counted, rebin.Sum)
		})
	}
	return nil
}

// newFeatures returns what makes the features of the zoom's tiles, from the bottom up.
func (z *zoomLevel) newFeatures(ctx context.Context) (*[]vectorize.Part, error) {
	v, err := z.views[0](ctx)
	if err != nil {
		return nil, err
	}
	bins, err := v.binFeatures(ctx)
	if err != nil {
		return nil, err
	}
	parts := []vectorize.Part{bins}
	classes := v.classes.Classes
	if shaper, ok := v.assembly.(assemble.Shaper); ok {
		parts = append(parts, vectorize.Outlines{Plot: shaper.Shapes()})
	}
	if v.spec.Contour != nil {
		c, err := z.contours(ctx)
		if err != nil {
			return nil, err
		}
		parts = append(parts, &vectorize.Contours{Source: c.source, Buffers: c.buffers, Lines: c.lines, Classes: classes})
	}
	if plotter, ok := v.assembly.(assemble.Plotter); ok {
		points := &vectorize.Points{Plotter: plotter, Classes: classes, Drawn: v.reading(), Margin: v.traits.Margin}
		parts = append(parts, points)
	}
	return &parts, nil
}

// properties takes the recipe of the counts of the view's features.
func (v *view) properties(r recipe) vectorize.Properties {
	properties := vectorize.Properties{
		Layer:      v.binLayer(),
		Resolution: math.Pow10(v.data.Meta().Decimals) / areaShare(r.magnify()),
		Fill:       assemble.Plain(v.assembly),
	}
	if v.formula != nil {
		setting := v.valueSetting(r)
		properties.Value = setting.Value
	}
	return properties
}

func (v *view) binFeatures(ctx context.Context) (_ vectorize.Part, err error) {
	if v.regions == nil {
		return v.localFeatures(), nil
	}
	regions := &vectorize.Regions{Properties: v.properties(v.recipe(0)), Name: v.spec.Rebin.Name}
	if regions.Counts, err = v.countedTotals(ctx); err != nil {
		return nil, err
	}
	regions.Drawn, err = v.drawnTotals(ctx)
	return regions, err
}

func (v *view) localFeatures() *vectorize.Local {
	drawn := v.recipe(v.zoom)
	r := drawn
	r.classes = v.counted
	r.spread = 0
	r.smooth = 0
	r.aggregation = rebin.Sum
	isFine := v.traits.Unbinned || r.shapes == nil || r.shapes.Type == "square" && r.shapes.Size < 1<<vectorize.SquareDepth
	if isFine {
		r = r.inSmallSquares()
	}

	local := &vectorize.Local{Properties: v.properties(r), Counts: r.reading(), Finer: isFine}
	if isFine || v.formula != nil || r != drawn {
		local.Drawn = v.reading()
	}
	if v.formula != nil {
		r.formula = v.formula
		local.Values = r.reading()
	}
	return local
}

// inSmallSquares returns the recipe of the squares that stand for pixels. They are read from the zoom whose cells they
// are. A magnified cell that is wider is not cut up, since nothing is known of where in it the rows lie.
func (r recipe) inSmallSquares() recipe {
	zoom := max(0, min(r.zoom-vectorize.SquareDepth, r.grid().MaxZoom))
	width := 1 << max(vectorize.SquareDepth-(r.zoom-zoom), 0)
	r.zoom = zoom
	r.shapes = &grammar.Rebin{Type: "square", Size: width, Width: width, Height: width}
	r.splitting = nil
	r.pixelSquares = false
	return r
}

func (r recipe) reading() vectorize.Reading {
	return vectorize.Reading{Source: r.source(), Tiling: r.tiling(r.kernel()), Zoom: r.zoom}
}

func (b binning) reading() vectorize.Reading {
	return vectorize.Reading{Source: b.source, Tiling: b.tiling, Zoom: b.zoom}
}
