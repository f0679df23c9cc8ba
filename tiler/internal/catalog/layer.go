package tiler

import (
	"context"
	"net/url"
	"slices"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// rendererVersion is part of every ETag and version token. Raise it with any
// change that alters the bytes of a tile, so that clients drop theirs.
const rendererVersion = "1"

// layersSize bounds the bytes of the layers that a dataset keeps, with their
// scales, samples and region totals. The largest layer is counted as a quarter
// of it, since to drop one that is in use would cost far more than its memory.
const layersSize = 512 << 20

type layerKey struct {
	style *grammar.Style
	query string
}

// A layer is a pipeline.Layer with its names in URLs and headers.
type layer struct {
	*pipeline.Layer
	dataset *dataset
	query   string // by= and filter=, in one spelling
	version string // changes with the dataset, the style, its boundaries and the renderer
	tag     string // changes with the query too
	misfit  error  // if not nil, why there is no Layer
}

func newLayers() *otter.Cache[layerKey, *layer] {
	return otter.Must(&otter.Options[layerKey, *layer]{
		MaximumWeight: layersSize,
		Weigher: func(key layerKey, l *layer) uint32 {
			bytes := key.style.Footprint()
			if l.misfit == nil {
				bytes = l.Footprint()
			}
			return uint32(min(bytes+2*len(key.query), layersSize/4))
		},
	})
}

// layer returns the dataset under a style and the by= and filter= in values.
func (d *dataset) layer(style *grammar.Style, values url.Values) (*layer, error) {
	load := func(_ context.Context, key layerKey) (*layer, error) { return d.newLayer(key, values) }
	l, err := d.layers.Get(context.Background(), layerKey{style, spell(values)}, otter.LoaderFunc[layerKey, *layer](load))
	if err != nil {
		return nil, err
	}
	return l, l.misfit
}

func (d *dataset) newLayer(key layerKey, values url.Values) (l *layer, err error) {
	l = &layer{dataset: d, query: key.query, version: digest(d.identity, key.style.Hash(), rendererVersion)}
	l.tag = digest(l.version, key.query)
	if key.query == "" {
		// A misfit is kept too, since finding it may take reading large boundaries.
		if l.Layer, err = pipeline.NewLayer((*store.Dataset)(d.File), (*styles.Style)(key.style)); err != nil {
			l.misfit = badRequest(err)
		}
		return l, nil
	}
	q, err := d.query(values)
	if err != nil {
		return nil, err
	}
	plain, err := d.layer(key.style, nil)
	if err != nil {
		return nil, err
	}
	if l.Layer, err = plain.With(q); err != nil {
		return nil, badRequest(err)
	}
	return l, nil
}

// spell writes by= and filter= as a URL does, the same way whatever order they came in.
func spell(values url.Values) string {
	by, filter := values["by"], values["filter"]
	if len(by) == 1 && by[0] == "" {
		by = nil
	}
	if len(by)+len(filter) == 0 {
		return ""
	}
	return url.Values{"by": by, "filter": slices.Compact(slices.Sorted(slices.Values(filter)))}.Encode()
}

// An inquiry is a dataset as one request uses it.
type inquiry struct {
	*dataset
	ctx  context.Context
	gate *gate
}

// layer is that of the dataset, except that a new one waits for its turn: it
// may have boundaries to read, or thousands of filters to check.
func (q inquiry) layer(style *grammar.Style, values url.Values) (l *layer, err error) {
	if l, ok := q.layers.GetIfPresent(layerKey{style, spell(values)}); ok {
		return l, l.misfit
	}
	err = q.gate.do(q.ctx, func() error {
		l, err = q.dataset.layer(style, values)
		return err
	})
	return l, err
}

func fileOf(l *pipeline.Layer) *dtile.File { return (*dtile.File)(l.Dataset()) }
