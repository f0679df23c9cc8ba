package grammar_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/densitile/densitile/internal/styles/grammar"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/styles"
)

func TestErrorsGiveTheLineThePathAndTheMend(t *testing.T) {
	for source, want := range map[string]string{
		"{\n\"compose\": {\n\"mix\": \"maen\"}}": `s: line 3: compose.mix: unknown value "maen"; did you mean "mean"?`,
		"{\n\"rescal\": {}}":                     `line 2: rescal: unknown key; did you mean "rescale"?`,
		`{"zoom": []}`:                           `did you mean "zooms"?`,
		"{\"zooms\": [\n{\"from\": 3, \"smooth\": {\"raduis\": 1}}]}": `line 2: zooms[0].smooth.raduis: unknown key; did you mean "radius"?`,
		`{"zooms": [{"smooth": {}}]}`:                                 `zooms[0]: expected an object with "from"`,
		`{"smooth": {"radius": 33}}`:                                  "smooth.radius: 33 is over the limit of 32",
		`{"smooth": {"radius": "2"}}`:                                 `expected a number, not "2"`,
		`{"spread": {"radius": "big"}}`:                               `expected a number or "auto"`,
		`{"rebin": {"size": 2.5}}`:                                    "expected a whole number",
		`{"rebin": {"type": "topojson"}}`:                             `rebin: give either "url" or an inline "topojson"`,
		`{"stroke": {"url": "us.json"}}`:                              "cannot read files",
		`{"background": "whte"}`:                                      `did you mean "white"?`,
		`{"rescale": {"domain": [5, 1]}}`:                             "lo below hi",
		`{"compose": {"ramp": "virdis"}}`:                             `did you mean "viridis"?`,
		`{"select": {"combine": {"p": ["a"], "q": ["a"]}}}`:           `select.combine.q: "a" is already in "p"`,
		"{\"smooth\": {},\n\"smooth\": {}}":                           `line 2: the key "smooth" is given twice`,
		"{\n\"smooth\" {}}":                                           "line 2: not valid JSON",
		`{"smooth": {`:                                                "the JSON ends early",
		`{} {}`:                                                       "more text after",
		`[]`:                                                          "expected an object, not a list",
		``:                                                            "the file is empty",
		"/**/" + strings.Repeat("[", 1<<20-9):                         "limit of 100",
		"{ // a\n\"smooth\": {},\n\"spread\" {}}":                     "line 3: not valid JSON",
		`{"smooth": {,}}`:                                             "not valid JSON",
		`{"smooth": {} /* }`:                                          "the JSON ends early",
		strings.Repeat("[", 200):                                      "limit of 100",
		`{"description": "` + strings.Repeat("x", 1<<20) + `"}`:       "limit of 1 MiB",
		`{"reencoding": {"color": {"scale": {"domain": [1, 2], "range": ["red"]}}}}`: "1 entries for the 2 classes",
	} {
		_, err := grammar.Parse("s", []byte(source))
		kit.Fails(t, err, want)
	}
}

func TestZoomsMergeKeyByKeyInOrder(t *testing.T) {
	style, err := grammar.Parse("s", []byte(`{
		"rebin": {"type": "square", "size": 4, "aggregation": "max"},
		"zooms": [{"from": 9, "rebin": {"size": 9}}, {"from": 6, "rebin": {"type": "rect", "aggregation": null}}, {"from": 12, "rebin": null}]
	}`))
	kit.Check(t, err)
	for zoom, want := range map[int]grammar.Rebin{
		5:  {Type: "square", Size: 4, Aggregation: "max"},
		6:  {Type: "rect", Size: 4, Aggregation: "sum"},
		11: {Type: "rect", Size: 9, Aggregation: "sum"},
		24: {Type: "none", Size: 10, Aggregation: "sum"},
	} {
		if got := style.At(zoom).Rebin; got.Type != want.Type || got.Size != want.Size || got.Aggregation != want.Aggregation {
			t.Errorf("zoom %d has %+v, want %+v", zoom, got, want)
		}
	}
}

func TestBoundariesAreFoundBesideTheStyleAndChangeItsHash(t *testing.T) {
	path := kit.File(t, "my.style.json", "\ufeff"+`{"stroke": {"type": "topojson", "url": "lines.json"}}`)
	_, err := grammar.Load(path, nil)
	kit.Fails(t, err, "my.style.json: line 1: stroke.url", "lines.json")

	lines, hashes := filepath.Join(filepath.Dir(path), "lines.json"), map[string]bool{}
	for _, text := range []string{`{"type": "Topology"}`, `{"type": "Feature"}`} {
		kit.Check(t, os.WriteFile(lines, []byte(text), 0o600))
		style, err := grammar.Load(path, nil)
		kit.Check(t, err)
		if hashes[style.Hash()] = true; style.Name() != "my.style" || string(style.At(0).Stroke.Document.Text) != text {
			t.Errorf("%s has %+v", style.Name(), style.At(0).Stroke)
		}
	}
	if _, err := grammar.Load(lines, nil); len(hashes) != 2 || !errors.Is(err, grammar.ErrNotStyle) {
		t.Errorf("hashes %v; as a style, the boundaries give %v", hashes, err)
	}
}

func TestStylesAsEditorsSaveThem(t *testing.T) {
	const plain = `{"description": "é", "smooth": {"radius": 2}}`
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	kit.Check(t, err)
	for _, text := range []string{utf16, "// mine\n{\"description\": \"é\", /* blur */ \"smooth\": {\"radius\": 2,},} // end"} {
		style, err := grammar.Load(kit.File(t, "s.json", text), nil)
		kit.Check(t, err)
		if spec := style.At(0); spec.Description != "é" || spec.Smooth.Radius != 2 || !json.Valid(style.Source()) {
			t.Errorf("%q gives %+v", text, spec)
		}
	}
	_, err = grammar.Parse("s", []byte("{\n// a\n/* b\nc */ \"smoth\": {},\n}"))
	kit.Fails(t, err, "line 4: smoth")
}

func TestWhatLooksLikeACommentInAStringIsKept(t *testing.T) {
	style, err := grammar.Parse("s", []byte(`{"description": "\" // a /* b */ ,} \\", /*/ " */}`))
	kit.Check(t, err)
	if got := style.At(0).Description; got != `" // a /* b */ ,} \` {
		t.Errorf("got %q", got)
	}
}

func TestALongKeyIsNotCopiedForEachValueUnderIt(t *testing.T) {
	source := []byte(`{"` + strings.Repeat("k", 20_000) + `": [` + strings.Repeat("1,", 20_000) + `1]}`)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := grammar.Parse("s", source)
	runtime.ReadMemStats(&after)
	kit.Fails(t, err, "unknown key")
	if used := after.TotalAlloc - before.TotalAlloc; used > 20<<20 {
		t.Errorf("%d bytes of style took %d to parse", len(source), used)
	}
}

func FuzzParse(f *testing.F) {
	for _, style := range styles.Builtins() {
		f.Add(style.Source())
	}
	for other := range otherSpellings {
		f.Add([]byte(other))
	}
	f.Add([]byte(`{"zooms": [{"from": 2, "stroke": {"topojson": {}}}], /**/ "data": {"order": [1], "url": "x"}}`))
	f.Fuzz(func(t *testing.T, source []byte) {
		if style, err := grammar.Parse("s", source); err == nil && style.At(grammar.MaxZoom).Compose.Size < 1 {
			t.Errorf("%s lacks its defaults", source)
		}
	})
}
