package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/sqlbin"
	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
)

// e2e/ has the answers of real databases.
func TestTheAnswerToAQuerySaysItsOwnGrid(t *testing.T) {
	grid := dtile.Grid{Plane: true, Extent: dtile.Box{East: 10, North: 20}, MaxZoom: 2}
	note := sqlbin.Note{Grid: grid, Axes: [2]string{"lon", "lat"}, Classes: []string{"kind"}}
	skipped := note
	skipped.Skipped = "empty coordinate"
	rows := fmt.Sprintf("5\t6\ta\t30\t3\t%[1]s\n7\t8\tb\t4\t1\t%[1]s\n0\t0\ta\t0\t600\t%[2]s\n", note, skipped)

	for _, header := range []string{"", strings.Join(note.Columns(), "\t") + "\n"} {
		file := kit.File(t, "answer", header+rows)
		built := kit.MustBuild(t, options{Pixels: true}, file)
		built.HasCounts(t, map[string]float64{"a": 30, "b": 4})
		built.HasNoHint(t)
		if meta := built.Data.Meta(); meta.Grid != grid || meta.Columns != note.Axes || built.Rows != 604 || built.Binned != 4 {
			t.Errorf("got %+v with the axes %q, from %d of %d rows", meta.Grid, meta.Columns, built.Binned, built.Rows)
		}
	}

	other := note
	other.Grid.MaxZoom = 3
	for want, c := range map[string]struct {
		options options
		more    string
	}{
		"the query had --max-zoom 2": {options: options{Pixels: true, MaxZoom: new(16)}},
		"leave out --crs":            {options: options{Pixels: true, CRS: "4326"}},
		"--extent 0,0,10,20":         {options: options{Pixels: true, Extent: &dtile.Box{East: 1, North: 1}}},
		"give --pixels":              {},
		"600 of the table's rows":    {options: options{Pixels: true, Strict: true}},
		"not from the same query":    {options{Pixels: true}, fmt.Sprintf("1\t1\ta\t1\t1\t%s\n", other)},
		"the weights add up":         {options{Pixels: true}, fmt.Sprintf("1\t1\ta\t1.8e19\t2050\t%s\n", note)},
	} {
		_, err := kit.TryBuild(t, c.options, kit.File(t, "answer", rows+c.more))
		kit.Fails(t, err, want)
	}
}

func TestPixelsWithNoHeaderEndWithTheirCount(t *testing.T) {
	built := kit.MustBuild(t, options{Pixels: true}, kit.File(t, "pixels", "5\t6\ta\t30\n7\t8\tb\t4.5\n"))
	built.HasCounts(t, map[string]float64{"a": 30, "b": 4.5})
	built.HasHint(t, "--weight")
}
