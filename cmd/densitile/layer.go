package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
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
	if file == "" {
		dir, err := os.MkdirTemp("", "densitile-data-*")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir) //nolint:errcheck // The figure is no worse for a folder left behind.
		if file, err = dataOf(ctx, style, dir); err != nil {
			return err
		}
	}
	data, err := store.Open(file)
	if err != nil {
		return err
	}
	defer data.Close()
	filter, err := query.ParseFilter((*dtile.File)(data).Meta(), f.Filter)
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

// dataOf returns the path of the dataset that a style names under "data". If need be it is built in dir.
func dataOf(ctx context.Context, style *styles.Style, dir string) (path string, err error) {
	named := (*grammar.Style)(style).At(0).Data
	path = filepath.Join(dir, "data.dtile")
	switch {
	case named == nil:
		err = fmt.Errorf("the style %s has no \"data\"; name a dataset to draw", style.Name())
	case named.DataSpec != nil:
		inline := pipeline.BuildOptions{Format: "buffers", Stream: bytes.NewReader(named.DataSpec.Text), StreamName: named.DataSpec.Name}
		_, err = pipeline.Build(ctx, path, []string{"-"}, inline)
	case strings.HasSuffix(named.URL, ".dtile"):
		path = named.URL
	default:
		_, err = pipeline.Build(ctx, path, []string{named.URL}, pipeline.BuildOptions{})
	}
	return path, err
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
