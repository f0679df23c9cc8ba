package grammar

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// A schema is a JSON Schema.
type schema = map[string]any

// Schema returns the grammar as JSON Schema (draft 2020-12), made from the
// tags that the parser reads. The parser also checks what a schema cannot say,
// such as that a colour exists.
func Schema() []byte {
	root := schemaOf(reflect.TypeFor[Spec](), "", "")
	override := schemaOf(reflect.TypeFor[Spec](), "", "")
	override["properties"].(schema)["from"] = schemaOf(reflect.TypeFor[int](), fromTag, "from")
	override["required"] = []string{"from"}
	root["properties"].(schema)[zoomsKey] = orNull(schema{
		"type": "array", "items": override,
		"description": "Overrides, merged key by key and in order, each from its zoom upward.",
	})
	root["$schema"], root["title"] = "https://json-schema.org/draft/2020-12/schema", "Densitile style"
	text, _ := json.MarshalIndent(root, "", "  ") // It holds only plain values.
	return append(text, '\n')
}

func schemaOf(t reflect.Type, tag reflect.StructTag, path string) schema {
	if s, ok := reflect.TypeAssert[special](reflect.New(t)); ok {
		return s.schema(tag)
	}
	switch t.Kind() {
	case reflect.Pointer:
		return schemaOf(t.Elem(), tag, path)
	case reflect.Struct:
		return blockSchema(t, path)
	case reflect.Slice:
		return schema{"type": "array", "items": schemaOf(t.Elem(), tag, path)}
	case reflect.Array:
		return schema{"type": "array", "items": schemaOf(t.Elem(), tag, path), "minItems": t.Len(), "maxItems": t.Len()}
	case reflect.Bool:
		return schema{"type": "boolean"}
	case reflect.String:
		if valid := choices(tag); valid != nil {
			return schema{"enum": append(valid, slices.Sorted(maps.Keys(renamed[path]))...)}
		}
		return schema{"type": "string"}
	}
	s := schema{"type": "number"}
	if t.Kind() == reflect.Int {
		s["type"] = "integer"
	}
	for which, keyword := range map[string]string{"min": "minimum", "max": "maximum"} {
		if v, ok := limit(tag, which); ok {
			s[keyword] = v
		}
	}
	return s
}

func blockSchema(t reflect.Type, path string) schema {
	properties := schema{}
	for _, key := range otherKeys(path) {
		properties[key] = schema{"deprecated": true}
	}
	for _, field := range keyedFields(t) {
		key := field.Tag.Get("key")
		s := orNull(schemaOf(field.Type, field.Tag, strings.TrimPrefix(path+"."+key, ".")))
		s["description"] = field.Tag.Get("doc")
		switch n := defaultOf(field); {
		case n == nil || n.kind == object:
		case n.kind == text:
			s["default"] = n.text
		default:
			s["default"] = json.RawMessage(n.text)
		}
		properties[key] = s
	}
	s := schema{"type": "object", "properties": properties, "additionalProperties": false}
	if _, ok := t.FieldByName(switchField); ok {
		s["type"] = []string{"object", "boolean"}
	}
	return s
}

// otherKeys lists the keys that a block has only in other spellings.
func otherKeys(path string) []string {
	keys := strings.Fields(dropped[path])
	for _, m := range moved {
		if dot := strings.LastIndexByte(m[0], '.'); m[0][:max(dot, 0)] == path {
			keys = append(keys, m[0][dot+1:])
		}
	}
	return keys
}

// orNull allows null, which stands for a key's default.
func orNull(s schema) schema { return anyOf(s, schema{"type": "null"}) }

func anyOf(options ...schema) schema { return schema{"anyOf": options} }

func (*Color) schema(reflect.StructTag) schema    { return schema{"type": "string"} }
func (*Format) schema(reflect.StructTag) schema   { return schema{"type": "string"} }
func (*Document) schema(reflect.StructTag) schema { return schema{"type": "object"} }

func (*Name) schema(reflect.StructTag) schema {
	return schema{"type": []string{"string", "number", "boolean"}}
}

func (*Groups) schema(reflect.StructTag) schema {
	name := new(Name).schema("")
	return schema{"type": "object", "additionalProperties": anyOf(name, schema{"type": "array", "items": name})}
}

func (*Amount) schema(tag reflect.StructTag) schema {
	return anyOf(schemaOf(reflect.TypeFor[float64](), tag, ""), schema{"const": tag.Get("word")})
}

func (*Ramp) schema(reflect.StructTag) schema {
	return anyOf(schema{"enum": slices.Sorted(maps.Keys(ramps))}, schema{"type": "array", "items": new(Color).schema(""), "minItems": 2})
}
