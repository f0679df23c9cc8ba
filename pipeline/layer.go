package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"image"

	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render"
	"github.com/densitile/densitile/pipeline/internal/render/figure"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// A Layer is a dataset under a style. It works out each zoom's scale and each
// region's totals on first use and keeps them, so it is worth keeping itself.
// That work stops once the contexts of all who wait for it have ended. It is
// safe for concurrent use.
type Layer struct {
	holder
	layer *figure.Layer
	query *Query
}

// holder gives package tiler a layer's features and numbers. Under this name it adds nothing to the API.
type holder = contents.Holder

func newLayer(layer *figure.Layer, q Query) *Layer {
	return &Layer{holder: contents.Hold(layer), layer: layer, query: &q}
}

// A Query adjusts a layer without a new style.
type Query struct {
	// By, if not empty, is the attribute to colour by.
	By string
	// Filter narrows the style's own. It lists, for some attributes, the values
	// that are kept: those of one attribute are alternatives, and all the
	// attributes must hold.
	Filter map[string][]string
	// Exclude lists, for some attributes, values that are left out.
	Exclude map[string][]string
	// Value, if not empty, is what a bin shows, whatever the style says: such as
	// "share:race:asian", "mean:fare" or "count".
	Value string
	// Time, if not empty, is the range of time that is drawn, as FROM/TO.
	Time string
	// Since is the range that the value "change" compares Time with.
	Since string
	// Hold, if not empty, is the range whose scale is used, so that pictures of different ranges compare.
	Hold string
	// Domain, if not nil, is the ends of the scale at every zoom, in the legend's units. A value
	// diverges if it has a middle too. Layers with one Domain and Curve compare, whatever their rows.
	Domain []float64
	// Curve, with a Domain, is "linear", "sqrt" or "log". By default it is the style's. Where that
	// follows the data, counts take "log" and values "linear".
	Curve string
	// Texture, if not empty, is the attribute that is drawn as a pattern over the bins, or "none".
	Texture string
	// Regions, if not nil, take the place of the style's bins. Colours then show
	// density, while dots and glyphs show sums.
	Regions *Regions
	// Names adds to the style's landmarks the names of towns on a map, and of classes on a plane.
	Names bool
}

// NewLayer checks a style against a dataset, which must stay open, and reads
// the style's boundaries.
func NewLayer(data *store.Dataset, style *styles.Style) (*Layer, error) {
	if style == nil {
		return nil, errors.New("the style is nil; styles.Builtins lists those that are built in")
	}
	layer, err := render.NewLayer((*dtile.File)(data), (*grammar.Style)(style))
	if err != nil {
		return nil, err
	}
	return newLayer(figure.NewLayer(layer), Query{}), nil
}

// With returns the layer that l's dataset and style make under another query.
func (l *Layer) With(q Query) (*Layer, error) {
	layer, err := l.layer.With(render.Query{
		By:      q.By,
		Filter:  q.Filter,
		Exclude: q.Exclude,
		Value:   q.Value,
		Time:    q.Time,
		Since:   q.Since,
		Hold:    q.Hold,
		Domain:  q.Domain,
		Curve:   q.Curve,
		Texture: q.Texture,
		Regions: (*render.RegionSource)(q.Regions),
		Names:   q.Names,
	})
	if err != nil {
		return nil, err
	}
	return newLayer(layer, q), nil
}

// Dataset returns the layer's dataset.
func (l *Layer) Dataset() *store.Dataset { return (*store.Dataset)(l.layer.Dataset()) }

// Query returns what With was given to make the layer. The caller must not change its maps.
func (l *Layer) Query() Query { return *l.query }

// Style returns the layer's style.
func (l *Layer) Style() *styles.Style { return (*styles.Style)(l.layer.Style()) }

// Attribution returns, as HTML, the dataset's credit and that of any place names which the layer draws.
func (l *Layer) Attribution() string { return l.layer.Attribution() }

// Frames returns the number of pictures that a window has: one for each class
// if the style draws them one at a time, and otherwise one.
func (l *Layer) Frames() int { return l.layer.Frames() }

// Footprint returns about the most bytes that the layer comes to hold, once every zoom has been drawn.
func (l *Layer) Footprint() (bytes int) { return l.layer.Footprint() }

// Bounds returns a box such that, at every zoom, the tiles that it touches
// hold all of the layer's ink. It does not wrap round the antimeridian.
func (l *Layer) Bounds() store.Box { return l.layer.Bounds() }

// OutOfView returns the count of the far strays that a Figure with no Box
// leaves out, and the total of the layer. Both are after filtering.
func (l *Layer) OutOfView(ctx context.Context) (outside, total float64, err error) {
	return l.layer.OutOfView(ctx)
}

// MayInk reports, without drawing, whether a rectangle of world pixels could
// have ink at a zoom. If not, it is transparent at every scale and in every
// frame. The rectangle may be as large as the world.
func (l *Layer) MayInk(ctx context.Context, zoom int, pixels image.Rectangle) (bool, error) {
	return l.layer.MayInk(ctx, zoom, pixels)
}

// Inspect returns the bin at a position in data coordinates, as the JSON that
// docs/server.md describes. Beyond the world every value is 0.
func (l *Layer) Inspect(ctx context.Context, zoom int, x, y float64) (json.RawMessage, error) {
	return l.layer.Inspect(ctx, zoom, x, y)
}
