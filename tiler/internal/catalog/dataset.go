package tiler

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
)

// A dataset is an open file, with the layers that have been asked of it.
type dataset struct {
	*dtile.File
	name, path string
	identity   string // the id, and what tiles depend on besides
	info       *query.Info
	catalogs   atomic.Int32 // that hold it
	layers     *otter.Cache[layerKey, *layer]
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
	return &dataset{File: data, name: name, path: path, identity: digest(identity...), info: info, layers: newLayers()}, nil
}

// verifyOrClose reads the whole file, unless ctx ends first. If it returns an error, d is of no more use.
func (d *dataset) verifyOrClose(ctx context.Context) error {
	verified := make(chan error, 1)
	go func() { verified <- d.Verify() }()
	select {
	case err := <-verified:
		if err != nil {
			return errors.Join(err, d.close())
		}
		return nil
	case <-ctx.Done():
		go d.close() //nolint:errcheck // It waits for Verify, and no one waits for it.
		return ctx.Err()
	}
}

func (d *dataset) close() error {
	d.layers.StopAllGoroutines()
	return d.Close()
}
