package grammar_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/densitile/densitile/internal/styles/grammar"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/styles"
)

var otherSpellings = map[string]string{
	`{"assembly": {"type": "add"}}`:                                           `{"compose": {"mix": "blend"}}`,
	`{"assembly": {"type": "multiply"}}`:                                      `{"compose": {"mix": "blend", "mixing": "multiplicative"}}`,
	`{"compose": {"mix": "blend", "blending": "subtractive"}}`:                `{"compose": {"mix": "blend", "mixing": "subtractive"}}`,
	`{"compose": {"mix": "weaving", "shape": "tri", "random": false}}`:        `{"compose": {"mix": "weavingtri"}}`,
	`{"compose": {"mix": "weaving", "shape": "square", "random": true}}`:      `{"compose": {"mix": "weavingrandom"}}`,
	`{"compose": {"mix": "time", "duration": 2}}`:                             `{"compose": {"mix": "time", "interval": 2}}`,
	`{"pre": {"gaussian": 3}, "style": {"scale": {"type": "log"}}}`:           `{"smooth": {"radius": 3}, "rescale": {"type": "log"}}`,
	`{"rebin": {"type": "hexa"}, "levels": 5}`:                                `{"rebin": {"type": "hex"}, "rescale": {"levels": 5}}`,
	`{"legend": {"width": 99, "fontSize": "9px"}, "axis": {"marginLeft": 5}}`: `{"legend": true, "axis": true}`,
	`{"reencoding": {"color": {"field": "f", "type": "nominal", "scale": {"range1": ["red"]}}, "hatching": {"range": [30]}}}`: `{"reencoding": {
		"color": {"scale": {"range": ["red"]}}, "hatching": {"scale": {"range": [30]}}}}`,
	`{"style": {"classes": [{"name": 1, "alias": "one", "color0": "white", "color1": "red"}, {"name": "b"}]}}`: `{"reencoding": {
		"label": {"scale": {"domain": ["1", "b"], "range": ["one", "b"]}},
		"color": {"scale": {"range0": ["white", "transparent"], "range": ["red", "#f57c00"]}}}}`,
}

func TestOtherSpellingsMeanTheSame(t *testing.T) {
	for other, main := range otherSpellings {
		got, err := grammar.Parse("other", []byte(other))
		kit.Check(t, err)
		want, err := grammar.Parse("main", []byte(main))
		kit.Check(t, err)
		if !reflect.DeepEqual(got.At(0), want.At(0)) {
			t.Errorf("%s\n got %+v\nwant %+v", other, got.At(0), want.At(0))
		}
	}
	_, err := grammar.Parse("s", []byte("{\n\"assembly\": {\"type\": \"maks\"}}"))
	kit.Fails(t, err, `line 2: assembly.type: unknown value "maks"`)
	_, err = grammar.Parse("s", []byte(`{"assembly": {}, "compose": {}}`))
	kit.Fails(t, err, "another spelling of compose")
}

// eachKey calls visit with the path and the schema of every key of the main spelling.
func eachKey(schema map[string]any, path []string, visit func(path []string, schema map[string]any)) {
	properties, _ := schema["properties"].(map[string]any)
	for key, property := range properties {
		if options, ok := property.(map[string]any)["anyOf"].([]any); ok {
			inner, here := options[0].(map[string]any), append(slices.Clone(path), key)
			visit(here, inner)
			eachKey(inner, here, visit)
		}
	}
}

func TestTheSchemaAgreesWithTheParser(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(grammar.Schema()))
	kit.Check(t, err)
	compiler := jsonschema.NewCompiler()
	kit.Check(t, compiler.AddResource("style.schema.json", document))
	schema, err := compiler.Compile("style.schema.json")
	kit.Check(t, err)

	sources := []string{`{"zooms": [{"from": 3, "smooth": {"radius": 1}}]}`, `{"zooms": [{"from": 25}]}`, `{"zooms": [{"from": 1, "zooms": []}]}`}
	for _, style := range styles.Builtins() {
		sources = append(sources, string(style.Source()))
	}
	for other := range otherSpellings {
		sources = append(sources, other)
	}
	// Every key, with values of every kind and on both sides of every limit.
	eachKey(document.(map[string]any), nil, func(path []string, schema map[string]any) {
		values := strings.Fields(`null true -1 0 0.5 1 2 24 32 33 63 64 256 257 512 513 "red" "auto" "percent" "magma" [] [1,2] ["red","blue"] [[1,2]] {} {"a":1}`)
		enum, _ := schema["enum"].([]any)
		for _, choice := range enum {
			values = append(values, fmt.Sprintf("%q", choice))
		}
		for _, value := range values {
			sources = append(sources, `{"`+strings.Join(path, `":{"`)+`":`+value+strings.Repeat("}", len(path)))
		}
	})
	beyondSchemas := []string{"not a CSS colour", "not a number format", "give either", "cannot read files", "lo below hi", `needs a "mark"`}
	for _, source := range sources {
		instance, err := jsonschema.UnmarshalJSON(strings.NewReader(source))
		kit.Check(t, err)
		invalid := schema.Validate(instance)
		_, refused := grammar.Parse("s", []byte(source))
		for _, phrase := range beyondSchemas {
			if invalid == nil && refused != nil && strings.Contains(refused.Error(), phrase) {
				refused = nil
			}
		}
		if (invalid == nil) != (refused == nil) {
			t.Errorf("%s\nschema: %v\nparser: %v", source, invalid, refused)
		}
	}
	if len(sources) < 2000 {
		t.Errorf("only %d styles were tried", len(sources))
	}
}

func TestTheReferenceHasEveryKeyAndValue(t *testing.T) {
	reference, err := os.ReadFile("../../../docs/styles.md")
	kit.Check(t, err)
	var schema map[string]any
	kit.Check(t, json.Unmarshal(grammar.Schema(), &schema))
	eachKey(schema, nil, func(path []string, schema map[string]any) {
		enum, _ := schema["enum"].([]any)
		for _, word := range append(enum, path[len(path)-1]) {
			if !bytes.Contains(reference, fmt.Append(nil, word, "`")) && !bytes.Contains(reference, fmt.Append(nil, word, ".")) {
				t.Errorf("docs/styles.md lacks %v, of %s", word, strings.Join(path, "."))
			}
		}
	})
}
