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
	root := blockSchema(reflect.TypeFor[Spec](), "")
	root["$schema"] = "https://json-schema.org/draft/2020-12/schema"
	root["title"] = "Densitile style"
	addProperty(root, zoomsKey, orNull(zoomsSchema()))
	text, _ := json.MarshalIndent(root, "", "  ") // It cannot fail, since root holds only plain values.
	return append(text, '\n')
}

// zoomsSchema describes a list of styles that each have one more key, "from".
func zoomsSchema() schema {
	override := blockSchema(reflect.TypeFor[Spec](), "")
	addProperty(override, "from", numberSchema("integer", fromTag))
	override["required"] = []string{"from"}
	zooms := listOf(override)
	zooms["description"] = "Overrides, merged key by key and in order, each from its zoom upward."
	return zooms
}

// schemaOf describes the values of a field. path is the field's keys from the root, joined by dots.
func schemaOf(t reflect.Type, tag reflect.StructTag, path string) schema {
	if value, ok := reflect.TypeAssert[special](reflect.New(t)); ok {
		return value.schema(tag)
	}
	switch t.Kind() {
	case reflect.Pointer:
		return schemaOf(t.Elem(), tag, path)
	case reflect.Struct:
		return blockSchema(t, path)
	case reflect.Slice:
		return listOf(schemaOf(t.Elem(), tag, path))
	case reflect.Array:
		s := listOf(schemaOf(t.Elem(), tag, path))
		s["minItems"] = t.Len()
		s["maxItems"] = t.Len()
		return s
	case reflect.Bool:
		return schema{"type": "boolean"}
	case reflect.String:
		if valid := choices(tag); valid != nil {
			return enumSchema(valid, path)
		}
		return schema{"type": "string"}
	case reflect.Int:
		return numberSchema("integer", tag)
	default:
		return numberSchema("number", tag)
	}
}

// enumSchema allows the valid values of the key at a path, and their aliases.
func enumSchema(valid []string, path string) schema {
	aliases := slices.Sorted(maps.Keys(renamed[path]))
	return schema{"enum": slices.Concat(valid, aliases)}
}

func numberSchema(jsonType string, tag reflect.StructTag) schema {
	s := schema{"type": jsonType}
	if least, ok := limit(tag, "min"); ok {
		s["minimum"] = least
	}
	if most, ok := limit(tag, "max"); ok {
		s["maximum"] = most
	}
	return s
}

// blockSchema describes the JSON object that a struct is decoded from.
func blockSchema(t reflect.Type, path string) schema {
	block := schema{"type": "object", "properties": schema{}, "additionalProperties": false}
	if _, isSwitch := t.FieldByName(switchField); isSwitch {
		block["type"] = []string{"object", "boolean"}
	}
	for _, key := range aliasKeys(path) {
		addProperty(block, key, schema{"deprecated": true})
	}
	for _, field := range keyedFields(t) {
		key := field.Tag.Get("key")
		addProperty(block, key, fieldSchema(field, strings.TrimPrefix(path+"."+key, ".")))
	}
	return block
}

// fieldSchema describes one key of a block, with its documentation and its default.
func fieldSchema(field reflect.StructField, path string) schema {
	s := orNull(schemaOf(field.Type, field.Tag, path))
	s["description"] = field.Tag.Get("doc")
	fallback := defaultOf(field)
	if fallback == nil || fallback.kind == object {
		return s
	}
	if fallback.kind == text {
		s["default"] = fallback.text
	} else {
		s["default"] = json.RawMessage(fallback.text)
	}
	return s
}

// aliasKeys lists the keys that the block at a path has only as aliases, or that it ignores.
func aliasKeys(path string) []string {
	keys := strings.Fields(dropped[path])
	add := func(keyPath string) {
		if block, key := splitPath(keyPath); block == path {
			keys = append(keys, key)
		}
	}
	for _, move := range moved {
		add(move.from)
	}
	for _, key := range ignored {
		add(key.path)
	}
	return keys
}

func addProperty(block schema, key string, property schema) {
	block["properties"].(schema)[key] = property
}

// orNull allows null, which stands for a key's default.
func orNull(s schema) schema { return anyOf(s, schema{"type": "null"}) }

func anyOf(options ...schema) schema { return schema{"anyOf": options} }

func listOf(items schema) schema { return schema{"type": "array", "items": items} }

func (*Color) schema(reflect.StructTag) schema    { return schema{"type": "string"} }
func (*Format) schema(reflect.StructTag) schema   { return schema{"type": "string"} }
func (*Document) schema(reflect.StructTag) schema { return schema{"type": "object"} }

func (*Name) schema(reflect.StructTag) schema {
	return schema{"type": []string{"string", "number", "boolean"}}
}

func (*Groups) schema(reflect.StructTag) schema {
	name := new(Name).schema("")
	return schema{"type": "object", "additionalProperties": anyOf(name, listOf(name))}
}

func (*Amount) schema(tag reflect.StructTag) schema {
	return anyOf(numberSchema("number", tag), schema{"const": tag.Get("word")})
}

func (*Ramp) schema(reflect.StructTag) schema {
	named := schema{"enum": slices.Sorted(maps.Keys(ramps))}
	colors := listOf(new(Color).schema(""))
	colors["minItems"] = 2
	return anyOf(named, colors)
}
