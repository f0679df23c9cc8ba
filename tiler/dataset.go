package tiler

import (
	"context"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/grammar"
	"github.com/densitile/densitile/internal/query"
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

// A dataset is an open file, with the layers that have been asked of it.
type dataset struct {
	*dtile.File
	name, path string
	identity   string // the id, and what tiles depend on besides
	info       *query.Info
	catalogs   atomic.Int32 // that hold it
	layers     *otter.Cache[layerKey, *layer]
}

type layerKey struct {
	style *grammar.Style
	query string
}

// A layer is a pipeline.Layer with its names in URLs and headers.
type layer struct {
	*pipeline.Layer
	dataset *dataset
	style   *grammar.Style
	query   string // by= and filter=, in one spelling
	version string // changes with the dataset, the style, its boundaries and the renderer
	tag     string // changes with the query too
}

func openDataset(name, path string) (*dataset, error) {
	data, err := dtile.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := query.Describe(data)
	if err != nil {
		return nil, errors.Join(err, data.Close())
	}
	identity := []string{info.ID, data.Meta().Columns[0], data.Meta().Columns[1]}
	for _, a := range info.Attributes {
		identity = append(identity, a.Name, strconv.FormatBool(a.Ordered))
	}
	return &dataset{File: data, name: name, path: path, identity: digest(identity...), info: info, layers: otter.Must(&otter.Options[layerKey, *layer]{
		MaximumWeight: layersSize,
		Weigher:       func(key layerKey, l *layer) uint32 { return uint32(min(l.Footprint()+2*len(key.query), layersSize/4)) },
	})}, nil
}

// layer returns the dataset under a style and the by= and filter= in values.
func (d *dataset) layer(style *grammar.Style, values url.Values) (*layer, error) {
	q, err := d.query(values)
	if err != nil {
		return nil, err
	}
	key := layerKey{style, encode(q)}
	if l, ok := d.layers.GetIfPresent(key); ok {
		return l, nil
	}
	return d.layers.Get(context.Background(), key, otter.LoaderFunc[layerKey, *layer](func(context.Context, layerKey) (*layer, error) {
		return d.newLayer(key, q)
	}))
}

func (d *dataset) newLayer(key layerKey, q pipeline.Query) (l *layer, err error) {
	l = &layer{dataset: d, style: key.style, query: key.query, version: digest(d.identity, key.style.Hash(), rendererVersion)}
	l.tag = digest(l.version, key.query)
	if key.query == "" {
		l.Layer, err = pipeline.NewLayer((*store.Dataset)(d.File), (*styles.Style)(key.style))
	} else {
		var plain *layer
		if plain, err = d.layer(key.style, nil); err != nil {
			return nil, err
		}
		l.Layer, err = plain.With(q)
	}
	if err != nil {
		return nil, badRequest(err)
	}
	return l, nil
}

// encode spells a query as a URL does, the same way whatever order it came in.
func encode(q pipeline.Query) string {
	if q.By == "" && len(q.Filter) == 0 {
		return ""
	}
	values := url.Values{}
	if q.By != "" {
		values.Set("by", q.By)
	}
	for _, name := range slices.Sorted(maps.Keys(q.Filter)) {
		for _, value := range q.Filter[name] {
			values.Add("filter", name+":"+value)
		}
	}
	return values.Encode()
}

func fileOf(l *pipeline.Layer) *dtile.File { return (*dtile.File)(l.Dataset()) }
