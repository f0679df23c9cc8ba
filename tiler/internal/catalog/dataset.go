package catalog

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
)

// A Dataset is an open file, with the layers that have been asked of it. It is safe for concurrent use, and stays
// open as long as a Catalog holds it.
type Dataset struct {
	Name string
	File *dtile.File
	Info *query.Info

	path     string
	identity string       // a digest of all in the file that tiles depend on
	holders  atomic.Int32 // how many catalogs hold the dataset
	layers   *otter.Cache[layerKey, *Layer]

	stopVerifying func() // nil unless verifyInBackground was called
}

func openDataset(path string) (*Dataset, error) {
	file, err := dtile.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := query.Describe(file)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Dataset{
		Name:     datasetName(path),
		File:     file,
		Info:     info,
		path:     path,
		identity: identityOf(file, info),
		layers:   newLayerCache(),
	}, nil
}

// identityOf adds to a dataset's id what the id leaves out and a style can see: the names of the columns, measures
// and attributes, which attributes are ordered, and their colour order.
func identityOf(file *dtile.File, info *query.Info) string {
	meta := file.Meta()
	parts := []string{info.ID, meta.Columns[0], meta.Columns[1], meta.Weight}
	for _, sum := range meta.Sums {
		parts = append(parts, sum.Name)
	}
	for _, attribute := range meta.Attributes {
		parts = append(parts, attribute.Name, strconv.FormatBool(attribute.Ordered), Digest(attribute.ColorOrder...))
	}
	return Digest(parts...)
}

// verifyInBackground reads the whole file once it has the only place in turns, and calls damaged if it is not sound.
// Closing the dataset stops it.
func (d *Dataset) verifyInBackground(turns chan struct{}, damaged func(error)) {
	ctx, cancel := context.WithCancel(context.Background())
	var verifying sync.WaitGroup
	d.stopVerifying = func() {
		cancel()
		verifying.Wait()
	}
	verifying.Go(func() {
		select {
		case turns <- struct{}{}:
			defer func() { <-turns }()
		case <-ctx.Done():
			return
		}
		if err := d.File.VerifyContext(ctx); err != nil && ctx.Err() == nil {
			damaged(err)
		}
	})
}

func (d *Dataset) close() error {
	if d.stopVerifying != nil {
		d.stopVerifying()
	}
	d.layers.StopAllGoroutines()
	return d.File.Close()
}
