package grammar_test

import (
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	kit "github.com/densitile/densitile/internal/testkit"
)

func TestLikelyMistakesAreWarnedOfOnce(t *testing.T) {
	const equidepth = `"rescale": {"type": "equidepth"}`
	const silence = ""
	for source, want := range map[string]string{
		`{"contour": {"colProp": false}, "zooms": [{"from": 3}]}`:   "line 1: contour.colProp: this key is ignored",
		`{"zooms": [{"from": 3, "derived_buffers": {}}]}`:           "line 1: zooms[0].derived_buffers: this key is ignored",
		`{"reencoding": {"color": {"scale": {"scale": "linear"}}}}`: "line 1: reencoding.color.scale.scale: this key",

		`{` + equidepth + `, "zooms": [{"from": 3}]}`:                                   "line 1: rescale.type: the lowest band",
		`{` + equidepth + `, "compose": {"mix": "glyph"}}`:                              "line 1: rescale.type: the lowest band",
		`{` + equidepth + `, "compose": {"mix": "hatching", "colprop": true}}`:          "line 1: rescale.type: the lowest band",
		`{` + equidepth + `, "compose": {"mix": "hatching"}}`:                           silence,
		`{` + equidepth + `, "compose": {"mix": "total"}}`:                              silence,
		`{` + equidepth + `, "reencoding": {"color": {"scale": {"range0": ["pink"]}}}}`: silence,
		`{"rescale": {"perClass": true}, "compose": {"mix": "dotdensity"}}`:             "line 1: rescale.perClass: it has no effect",
		`{"rescale": {"perClass": true}, "compose": {"mix": "glyph"}}`:                  silence,
		`{"rescale": {"type": "equidepth", "floor": 0}}`:                                silence,
		`{"compose": {"mix": "propline", "size": 21.3}}`:                                silence,
	} {
		style, err := grammar.Parse("s", []byte(source))
		kit.Check(t, err)
		got := style.Warnings()
		if len(got) != min(len(want), 1) || !strings.HasPrefix(strings.Join(got, ""), want) {
			t.Errorf("%s: got %q, want %q", source, got, want)
		}
	}
}
