package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"iter"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// MergeOptions are those of Merge.
type MergeOptions struct {
	// Progress is as in BuildOptions.
	Progress func(stage string, done, total int64)
}

// Merge adds datasets up, matching their sets by value, into the dataset that
// building all their points at once would give. output may be one of the
// inputs; if Merge fails it is left as it was.
func Merge(ctx context.Context, output string, inputs []string, options MergeOptions) error {
	if len(inputs) == 0 {
		return errors.New("there is no dataset to merge")
	}
	if err := atomicfile.Check(output); err != nil {
		return err
	}
	var parts []*dtile.File
	for _, path := range inputs {
		data, err := dtile.Open(path)
		if err != nil {
			return err
		}
		defer data.Close()
		parts = append(parts, data)
	}
	for i, data := range parts {
		if err := agree(parts[0].Meta(), data.Meta(), parts); err != nil {
			return fmt.Errorf("%s differs from %s: %w", inputs[i], inputs[0], err)
		}
	}
	schema, renumbers, err := unite(parts)
	if err != nil {
		return err
	}
	contents := dtile.Contents{Schema: schema}
	if contents.Sample, err = mergeSamples(parts, renumbers); err != nil {
		return err
	}
	var streams []bin.Stream
	var cells int64
	for i, data := range parts {
		next, stop := iter.Pull2(leaves(data))
		defer stop()
		streams = append(streams, streamOf(next, renumbers[i], uint64(math.Pow10(schema.Decimals-data.Meta().Decimals))))
		cells += data.Meta().Cells[schema.Grid.MaxZoom]
	}
	contents.Cells = bin.Merge(ctx, streams, runtime.GOMAXPROCS(0))
	if options.Progress != nil {
		contents.Cells = bin.Reporting(contents.Cells, cells, func(done, total int64) { options.Progress("merging", done, total) })
	}
	_, err = dtile.Write(output, contents)
	return err
}

// leaves yields a dataset's finest cells. It then closes the dataset, because
// on some systems an open file cannot be replaced.
func leaves(data *dtile.File) iter.Seq2[[]dtile.Cell, error] {
	return func(yield func([]dtile.Cell, error) bool) {
		wanted := true
		err := data.Walk(func(image.Rectangle, []dtile.Cell) bool { return wanted }, func(cells []dtile.Cell) { wanted = wanted && yield(cells, nil) })
		if err = cmp.Or(err, data.Close()); wanted && err != nil {
			yield(nil, err)
		}
	}
}

// streamOf hands out leaves in small pieces, since a merge reads ahead in every stream.
func streamOf(next func() ([]dtile.Cell, error, bool), renumber []uint16, unit uint64) bin.Stream {
	var leaf []dtile.Cell
	return bin.Stream{Unit: unit, Renumber: renumber, Read: func(dst []dtile.Cell) (_ []dtile.Cell, err error) {
		if len(leaf) == 0 {
			var more bool
			if leaf, err, more = next(); !more {
				err = io.EOF
			}
		}
		n := min(len(leaf), 1024)
		dst, leaf = append(dst, leaf[:n]...), leaf[n:]
		return dst, err
	}}
}

// agree names the first way in which b differs from a, and the flags that would mend it.
func agree(a, b *dtile.Meta, all []*dtile.File) error {
	switch {
	case a.Grid.Plane != b.Grid.Plane:
		return errors.New("one is a map and the other a plane; build both with the same --crs")
	case a.Grid.Extent != b.Grid.Extent:
		e := a.Grid.Extent
		for _, data := range all {
			o := data.Meta().Grid.Extent
			e = dtile.Box{West: min(e.West, o.West), South: min(e.South, o.South), East: max(e.East, o.East), North: max(e.North, o.North)}
		}
		extent, _ := e.MarshalText()
		return fmt.Errorf("their planes have different extents; build both with one that holds all the points, such as --extent %s --max-zoom %d", extent, a.Grid.MaxZoom)
	case a.Grid.MaxZoom != b.Grid.MaxZoom:
		return fmt.Errorf("its maximum zoom is %d, not %d; build it with --max-zoom %[2]d", b.Grid.MaxZoom, a.Grid.MaxZoom)
	case !strings.EqualFold(classFlags(a), classFlags(b)):
		return fmt.Errorf("its attributes are those of %s; build it with %s", classFlags(b), classFlags(a))
	case !slices.EqualFunc(a.Measures, b.Measures, strings.EqualFold):
		return fmt.Errorf("its measures are %q; build it with %s", b.Measures, repeatedFlag("--measure", a.Measures))
	}
	for i, attribute := range a.Attributes {
		if strings.HasPrefix(attribute.Cut, "top") && !slices.Equal(attribute.Values, b.Attributes[i].Values) {
			return fmt.Errorf("the top values of %s are not the same; build both with --class %[1]s, and use select.top in the style", attribute.Name)
		}
	}
	return nil
}

// classFlags returns the flags that give a dataset's attributes.
func classFlags(meta *dtile.Meta) string {
	var values []string
	for _, a := range meta.Attributes {
		if a.Cut != "" {
			a.Name += ":" + a.Cut
		}
		values = append(values, a.Name)
	}
	return repeatedFlag("--class", values)
}

func repeatedFlag(flag string, values []string) string {
	if len(values) == 0 {
		return "no " + flag
	}
	return flag + " " + strings.Join(values, " "+flag+" ")
}

// unite returns the schema that holds the sets of all the parts, and the numbers that each part's sets have in it.
func unite(parts []*dtile.File) (schema dtile.Schema, renumbers [][]uint16, err error) {
	schema = parts[0].Meta().Schema
	schema.Attributes = slices.Clone(schema.Attributes)
	var values [][]string
	var credits []string
	var total float64
	for _, data := range parts {
		meta := data.Meta()
		for set, places := range meta.Sets {
			named := make([]string, len(places))
			for a, place := range places {
				named[a] = meta.Attributes[a].Values[place]
			}
			values, total = append(values, named), total+meta.Amount(meta.Totals[set])
		}
		for a := range schema.Attributes {
			schema.Attributes[a].Values = slices.Concat(schema.Attributes[a].Values, meta.Attributes[a].Values)
		}
		schema.Decimals = max(schema.Decimals, meta.Decimals)
		for credit := range strings.SplitSeq(meta.Attribution, creditSeparator) {
			if credit != "" && !slices.Contains(credits, credit) {
				credits = append(credits, credit)
			}
		}
	}
	sets := scan.NumberSets(schema.Attributes, values)
	schema.Attributes = sets.Attributes
	if len(sets.Values) > dtile.MaxSets {
		return schema, nil, fmt.Errorf("together the datasets have %d combinations of values, over the limit of %d; build them with fewer --class columns, or with cuts", len(sets.Values), dtile.MaxSets)
	}
	schema.Sets, schema.Attribution = sets.Values, strings.Join(credits, creditSeparator)
	for _, data := range parts {
		n := len(data.Meta().Sets)
		renumbers, sets.Renumber = append(renumbers, sets.Renumber[:n]), sets.Renumber[n:]
	}
	if !bin.Fits(total, schema.Decimals > 0) {
		err = bin.ErrOverflow
	}
	return schema, renumbers, err
}

const creditSeparator = " | "

func mergeSamples(parts []*dtile.File, renumbers [][]uint16) (*dtile.Sample, error) {
	if len(parts[0].Meta().Measures) == 0 {
		return nil, nil
	}
	sampler := bin.NewSampler(parts[0].Meta().Grid)
	for i, data := range parts {
		sample, err := data.Sample()
		if err != nil {
			return nil, err
		}
		sampler.Merge(sample, renumbers[i])
	}
	return sampler.Sample(nil), nil
}
