package catalog

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"strings"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// rendererVersion is part of every ETag and version token. Raise it with any
// change that alters the bytes of a tile, so that clients drop theirs.
const rendererVersion = "7"

const (
	// layerCacheSize bounds the bytes of the layers that a dataset keeps, with their scales, samples and
	// region totals.
	layerCacheSize = 512 << 20
	// heaviestLayer is the most that one layer is counted as, since to drop a layer that is in use would cost
	// far more than its memory.
	heaviestLayer = layerCacheSize / 4
)

// A Layer is a pipeline.Layer with its names in URLs and headers. It may be used while its Source is open.
type Layer struct {
	*pipeline.Layer
	Source *Dataset
	// Query is the parameters that choose the layer, such as by= and time=, as they are written in a URL.
	Query string
	// Version changes with the dataset, the style, the boundaries of either and the renderer.
	Version string
	// Tag changes with Version and with Query.
	Tag string

	// misfit, if not nil, is why the style cannot draw the dataset. Such a Layer is kept, since finding that out
	// may take reading large boundaries, but it is never handed out.
	misfit error
	// incomplete, if not nil, is what the style's value needs of a query, which this Layer lacks. Others are made from
	// such a Layer, but it is never handed out either.
	incomplete error
}

// usable returns the layer, or why it cannot be handed out.
func (l *Layer) usable() (*Layer, error) {
	if err := cmp.Or(l.misfit, l.incomplete); err != nil {
		return nil, err
	}
	return l, nil
}

// A Look is the files that a dataset is drawn with.
type Look struct {
	Style *grammar.Style
	// Regions are those that regions= names, or nil.
	Regions *boundary.Source
}

type layerKey struct {
	Look
	query string // from canonicalQuery
}

func newLayerCache() *otter.Cache[layerKey, *Layer] {
	return otter.Must(&otter.Options[layerKey, *Layer]{MaximumWeight: layerCacheSize, Weigher: layerWeight})
}

func layerWeight(key layerKey, l *Layer) uint32 {
	bytes := 2 * len(key.query) // once as text, and once parsed
	if l.misfit != nil {
		bytes += key.Style.Footprint()
	} else {
		bytes += l.Footprint()
	}
	return uint32(min(bytes, heaviestLayer))
}

// Layer returns the dataset under a look, and under the parameters in values that choose a layer. An error means that
// they do not fit the dataset.
//
// Making a layer can be slow: it may have boundaries to read, or thousands of filters to check. So layers are kept,
// and callers that want the same new layer share the work.
func (d *Dataset) Layer(look Look, values url.Values) (*Layer, error) {
	l, err := d.fittingLayer(look, values)
	if err != nil {
		return nil, err
	}
	return l.usable()
}

// fittingLayer is Layer, but its result may be incomplete.
func (d *Dataset) fittingLayer(look Look, values url.Values) (*Layer, error) {
	values = d.canonicalQuery(values)
	var load otter.LoaderFunc[layerKey, *Layer] = func(_ context.Context, key layerKey) (*Layer, error) {
		return d.newLayer(key, values)
	}
	l, err := d.layers.Get(context.Background(), layerKey{look, values.Encode()}, load)
	if err != nil {
		return nil, err
	}
	if l.misfit != nil {
		return nil, l.misfit
	}
	return l, nil
}

// KeptLayer is Layer for a caller that cannot wait. It returns nil, and no error, if the layer has yet to be made.
func (d *Dataset) KeptLayer(look Look, values url.Values) (*Layer, error) {
	l, kept := d.layers.GetIfPresent(layerKey{look, d.canonicalQuery(values).Encode()})
	if !kept {
		return nil, nil
	}
	return l.usable()
}

func (d *Dataset) newLayer(key layerKey, values url.Values) (*Layer, error) {
	version := Digest(d.identity, key.Style.Hash(), rendererVersion)
	if key.Regions != nil {
		version = Digest(version, key.Regions.Hash())
	}
	l := &Layer{Source: d, Query: key.query, Version: version, Tag: Digest(version, key.query)}
	if key.query == "" && key.Regions == nil {
		l.Layer, l.misfit = pipeline.NewLayer((*store.Dataset)(d.File), (*styles.Style)(key.Style))
		if l.misfit == nil {
			_, l.incomplete = l.With(pipeline.Query{})
		}
		return l, nil
	}

	// A layer with a query is made from the one without, whose boundaries it shares.
	q, err := d.parseQuery(values)
	if err != nil {
		return nil, err
	}
	q.Regions = (*pipeline.Regions)(key.Regions)
	plain, err := d.fittingLayer(Look{Style: key.Style}, nil)
	if err != nil {
		return nil, err
	}
	l.Layer, err = plain.With(q)
	if err != nil {
		return nil, err
	}
	return l, nil
}

// Digest returns a short hash of some strings, for use in an ETag or a URL.
func Digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:8])
}
