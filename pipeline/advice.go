package pipeline

import (
	"context"
	"encoding/json"

	"github.com/densitile/densitile/pipeline/internal/build"
)

// AdviceOptions are the flags of `densitile advise`.
type AdviceOptions struct {
	// BuildOptions say how to read the points. Binning is ignored.
	BuildOptions
	// BinSize, if not nil, asks about one more grid, in data coordinates.
	// Its Origin is by default half a step below the least values.
	BinSize, Origin *[2]float64
	// Units is "same" or "different", of the axes of a plane. Different ones are standardised.
	// By default they differ if only one is time, or if one spreads over twice as far as the other.
	Units string
}

// Advise reads inputs as Build would, and measures every point within the same budget of memory.
func Advise(ctx context.Context, inputs []string, options AdviceOptions) (*Advice, error) {
	found, err := build.Advise(ctx, inputs, build.AdviceOptions{
		Options: options.grouped(),
		BinSize: options.BinSize,
		Origin:  options.Origin,
		Units:   options.Units,
	})
	if err != nil {
		return nil, err
	}
	return &Advice{Skipped: found.Skipped, found: found}, nil
}

// Advice is what binning loses of some points, and the settings that suit them.
type Advice struct {
	// Skipped is the number of rows that gave no point.
	Skipped int64

	found *build.Findings
}

// MarshalJSON writes the JSON that docs/binning.md describes.
func (a *Advice) MarshalJSON() ([]byte, error) { return json.Marshal(a.found) }

// String lays the advice out in tables, for a terminal.
func (a *Advice) String() string { return a.found.String() }
