package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// layerFlags are shared by the commands that draw.
type layerFlags struct {
	Style  string   `default:"default" help:"A built-in style or a style file."`
	By     string   `placeholder:"ATTRIBUTE" help:"Colour by this, whatever the style says."`
	Filter []string `placeholder:"ATTRIBUTE:VALUE" sep:"none" help:"Draw only this value; repeat for more."`
}

// withLayer calls use with a dataset under the flags. With no file, the dataset is the style's own.
func (f *layerFlags) withLayer(ctx context.Context, file string, use func(*pipeline.Layer) error) error {
	style, err := findStyle(f.Style)
	if err != nil {
		return err
	}
	draw := func(data *store.Dataset) error {
		filter, err := pipeline.ParseFilter(data.Meta(), f.Filter)
		if err != nil {
			return err
		}
		layer, err := pipeline.NewLayer(data, style)
		if err == nil {
			layer, err = layer.With(pipeline.Query{By: f.By, Filter: filter})
		}
		if err != nil {
			return err
		}
		return use(layer)
	}
	if file == "" {
		return pipeline.WithData(ctx, style, draw)
	}
	data, err := store.Open(file)
	if err != nil {
		return err
	}
	defer data.Close()
	return draw(data)
}

// findStyle returns the built-in style with a name, or else loads the file.
func findStyle(name string) (*styles.Style, error) {
	if style := styles.Builtin(name); style != nil {
		return style, nil
	}
	if _, err := os.Stat(name); err == nil || strings.ContainsAny(name, `./\`) {
		return styles.Load(name)
	}
	var names []string
	for _, style := range styles.Builtins() {
		names = append(names, style.Name())
	}
	return nil, fmt.Errorf("%q is neither a file nor a built-in style; %s", name, words.Choices(name, names))
}
