package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// rowFlags are shared by the commands that read some of a dataset's rows. They are those of query.Terms.
type rowFlags struct {
	Filter  []string `placeholder:"ATTRIBUTE:VALUE" sep:"none" help:"Keep only this value; repeat for more."`
	Exclude []string `placeholder:"ATTRIBUTE:VALUE" sep:"none" help:"Leave out this value; repeat for more."`
	Time    string   `placeholder:"FROM/TO" help:"Keep only this range of time, such as 2023-03, 2023-03-10/2023-06-02 or 2020/.."`
}

// sinceFlag is shared by the commands that take --value.
type sinceFlag struct {
	Since string `placeholder:"FROM/TO" help:"The range that --value change compares --time with."`
}

// layerFlags are shared by the commands that draw.
type layerFlags struct {
	Style   string `default:"default" help:"A built-in style or a style file."`
	By      string `placeholder:"ATTRIBUTE" help:"Colour by this, whatever the style says."`
	Texture string `placeholder:"ATTRIBUTE" help:"Draw this as a pattern over the bins; none takes away the style's."`
	rowFlags
	Value string `placeholder:"VALUE" help:"Show this in place of counts: ${values}."`
	sinceFlag
	Hold    string `placeholder:"FROM/TO" help:"Use the scale that this range of time would have, so that pictures compare."`
	Regions string `placeholder:"PATH#OBJECT" help:"Rebin the style by the regions of a boundary file: TopoJSON, or any format that build reads."`
	Names   bool   `help:"Write the names of towns on a map, or of classes on a plane."`
}

// withLayer calls use with a dataset under the flags. With no file, the dataset is the style's own.
// The layer is good only until use returns.
func (f *layerFlags) withLayer(ctx context.Context, con console, file string, use func(*pipeline.Layer) error) error {
	style, err := findStyle(f.Style)
	if err != nil {
		return err
	}
	warnOfStyle(con, f.Style, style)
	if file == "" {
		dir, err := os.MkdirTemp("", "densitile-data-*")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir) //nolint:errcheck // The figure is no worse for a folder left behind.
		file, err = styleDataset(ctx, style, dir)
		if err != nil {
			return err
		}
	}
	data, err := store.Open(file)
	if err != nil {
		return err
	}
	defer data.Close()

	layer, err := f.newLayer(data, style)
	if err != nil {
		return err
	}
	hintAtEmptyRanges(con, (*dtile.File)(data).Meta(), f.Time, f.Since, f.Hold)
	return use(layer)
}

// newLayer puts a dataset under a style and the other flags.
func (f *layerFlags) newLayer(data *store.Dataset, style *styles.Style) (*pipeline.Layer, error) {
	filter, exclude, err := query.Terms(f.rowFlags).Parse((*dtile.File)(data).Meta())
	if err != nil {
		return nil, err
	}
	q := pipeline.Query{
		By:      f.By,
		Texture: f.Texture,
		Filter:  filter,
		Exclude: exclude,
		Value:   f.Value,
		Time:    f.Time,
		Since:   f.Since,
		Hold:    f.Hold,
		Names:   f.Names,
	}
	if f.Regions != "" {
		q.Regions, err = pipeline.LoadRegions(feature.SplitPath(f.Regions))
		if err != nil {
			return nil, err
		}
	}
	layer, err := pipeline.NewLayer(data, style)
	if err != nil {
		return nil, err
	}
	return layer.With(q)
}

// styleDataset returns the path of the dataset that a style names under "data".
// If the style names points, or holds data buffers of its own, the dataset is built in dir.
func styleDataset(ctx context.Context, style *styles.Style, dir string) (string, error) {
	data := (*grammar.Style)(style).At(0).Data
	if data == nil {
		return "", fmt.Errorf(`the style %s has no "data"; name a dataset to draw`, style.Name())
	}
	if data.DataSpec == nil && strings.HasSuffix(data.URL, ".dtile") {
		return data.URL, nil
	}

	input := data.URL
	var options pipeline.BuildOptions
	if data.DataSpec != nil {
		input = "-"
		options = pipeline.BuildOptions{
			Format:     "buffers",
			Stream:     bytes.NewReader(data.DataSpec.Text),
			StreamName: data.DataSpec.Name,
		}
	}
	path := filepath.Join(dir, "data.dtile")
	if _, err := pipeline.Build(ctx, path, []string{input}, options); err != nil {
		return "", err
	}
	return path, nil
}

// findStyle returns the built-in style with a name, or else loads the file.
func findStyle(name string) (*styles.Style, error) {
	if style := styles.Builtin(name); style != nil {
		return style, nil
	}
	looksLikePath := strings.ContainsAny(name, `./\`)
	if looksLikePath || exists(name) {
		return styles.Load(name)
	}
	var names []string
	for _, style := range styles.Builtins() {
		names = append(names, style.Name())
	}
	return nil, fmt.Errorf("%q is neither a file nor a built-in style; %s", name, words.Choices(name, names))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
