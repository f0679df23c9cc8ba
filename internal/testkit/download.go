package testkit

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline"
)

// A Built is a dataset that a test has built from some input, and the report of that build.
type Built struct {
	*pipeline.Report
	Data *dtile.File
}

// TryBuild builds inputs as `densitile build` would.
func TryBuild(t testing.TB, options pipeline.BuildOptions, inputs ...string) (*Built, error) {
	t.Helper()
	output := filepath.Join(t.TempDir(), "built.dtile")
	report, err := pipeline.Build(t.Context(), output, inputs, options)
	if err != nil {
		return nil, err
	}
	return &Built{Report: report, Data: Open(t, output)}, nil
}

// MustBuild is TryBuild for input that must build.
func MustBuild(t testing.TB, options pipeline.BuildOptions, inputs ...string) *Built {
	t.Helper()
	built, err := TryBuild(t, options, inputs...)
	Check(t, err)
	return built
}

// HasCounts checks the total of each set, by its values joined with slashes.
func (b *Built) HasCounts(t testing.TB, want map[string]float64) {
	t.Helper()
	if got := Count(t, b.Data, query.CountQuery{}); !maps.Equal(got, want) {
		t.Errorf("the counts are %v; want %v", got, want)
	}
}

// TotalIn returns the total within a box, in data coordinates.
func (b *Built) TotalIn(t testing.TB, west, south, east, north float64) (total float64) {
	t.Helper()
	box := &dtile.Box{West: west, South: south, East: east, North: north}
	for _, count := range Count(t, b.Data, query.CountQuery{Box: box}) {
		total += count
	}
	return total
}

// HasHint checks that some one hint has all the phrases.
func (b *Built) HasHint(t testing.TB, phrases ...string) {
	t.Helper()
	hasAll := func(hint string) bool {
		return !slices.ContainsFunc(phrases, func(phrase string) bool { return !strings.Contains(hint, phrase) })
	}
	if !slices.ContainsFunc(b.Hints, hasAll) {
		t.Errorf("no hint has %q among %q", phrases, b.Hints)
	}
}

// HasNoHint checks that the build gave none.
func (b *Built) HasNoHint(t testing.TB) {
	t.Helper()
	if len(b.Hints) > 0 {
		t.Errorf("there are hints: %q", b.Hints)
	}
}
