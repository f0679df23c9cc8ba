package value

import (
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
)

var meta = &dtile.Meta{Schema: dtile.Schema{
	Attributes: []dtile.Attribute{
		{Name: "kind", Values: []string{"a", "b"}},
		{Name: "osm:hour", Values: []string{"09:00", "17:00"}},
	},
	Measures: []string{"huge", "fare"},
	Sums:     []dtile.Summed{{Name: "fare"}},
}}

func TestNamesMayHoldColons(t *testing.T) {
	for _, want := range []Value{
		{Text: "", Kind: Count},
		{Text: "share:kind:b", Kind: Share, A: 1},
		{Text: "share:osm:hour:17:00", Kind: Share, Attribute: 1, A: 1},
		{Text: "difference:osm:hour:09:00:17:00", Kind: Difference, Attribute: 1, B: 1},
		{Text: "mean:fare", Kind: Mean},
		{Text: "per:pop:2020", Kind: Per, Property: "pop:2020"},
	} {
		if got, err := Parse(meta, want.Text); err != nil || got != want {
			t.Errorf("%q is %+v, %v", want.Text, got, err)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"median:fare":         "is not one of share:ATTRIBUTE:VALUE",
		"share:kind":          "is not share:ATTRIBUTE:VALUE",
		"share:kind:c":        `kind has no value "c"`,
		"difference:kind:a:a": "needs two values",
		"mean:tip":            "--measure tip",
		"sum:huge":            "--measure huge",
		"change":              "--time",
		"change:x":            "is not change",
	} {
		if _, err := Parse(meta, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}
