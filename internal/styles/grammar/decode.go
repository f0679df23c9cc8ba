package grammar

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// decode fills v from n, within the limits that tag sets.
func decode(n *node, v reflect.Value, tag reflect.StructTag) error {
	if s, ok := reflect.TypeAssert[special](v.Addr()); ok {
		return s.decode(n, tag)
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return decode(n, v.Elem(), tag)
	case reflect.Struct:
		return decodeBlock(n, v)
	case reflect.Slice, reflect.Array:
		if n.kind != list {
			return n.expected("a list")
		}
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), len(n.children), len(n.children)))
		} else if len(n.children) != v.Len() {
			return n.errorf("expected %d entries, not %d", v.Len(), len(n.children))
		}
		for i, item := range n.children {
			if err := decode(item, v.Index(i), tag); err != nil {
				return err
			}
		}
		return nil
	default:
		return decodeScalar(n, v, tag)
	}
}

func decodeScalar(n *node, v reflect.Value, tag reflect.StructTag) error {
	switch v.Kind() {
	case reflect.Bool:
		if n.kind != boolean {
			return n.expected("true or false")
		}
		v.SetBool(n.text == "true")
	case reflect.String:
		if n.kind != text {
			return n.expected("a string")
		}
		if valid := choices(tag); valid != nil && !slices.Contains(valid, n.text) {
			return n.unknown(valid)
		}
		v.SetString(n.text)
	default:
		f, err := n.number(tag)
		switch {
		case err != nil:
			return err
		case v.CanFloat():
			v.SetFloat(f)
		case f != math.Trunc(f):
			return n.expected("a whole number")
		default:
			v.SetInt(int64(f))
		}
	}
	return nil
}

// A block with this field may be written as true or false, and is on if written as an object.
const switchField = "Shown"

func decodeBlock(n *node, v reflect.Value) error {
	if shown := v.FieldByName(switchField); shown.IsValid() {
		shown.SetBool(n.kind == object || n.text == "true")
		if n.kind == boolean {
			n = n.with(object, "")
		}
	}
	if n.kind != object {
		return n.expected("an object")
	}
	fields := keyedFields(v.Type())
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = field.Tag.Get("key")
	}
	for _, member := range n.children {
		if !slices.Contains(keys, member.key) {
			if n.path == nil {
				keys = append(keys, zoomsKey)
			}
			return member.errorf("unknown key; %s", words.Choices(member.key, keys))
		}
	}
	for i, field := range fields {
		member := n.get(keys[i])
		if member == nil || member.kind == null {
			member = defaultOf(field)
		}
		if member != nil {
			if err := decode(member, v.FieldByIndex(field.Index), field.Tag); err != nil {
				return err
			}
		}
	}
	return nil
}

// keyedFields lists the keys of a block, those of embedded structs among them.
func keyedFields(block reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(reflect.VisibleFields(block), func(f reflect.StructField) bool { return f.Tag.Get("key") == "" })
}

// defaultOf returns what stands in for an absent key, or nil if its zero value does.
func defaultOf(field reflect.StructField) *node {
	value, ok := field.Tag.Lookup("default")
	switch _, err := strconv.ParseFloat(value, 64); {
	case !ok && field.Type.Kind() == reflect.Struct && len(keyedFields(field.Type)) > 0:
		return &node{kind: object}
	case !ok:
		return nil
	case err == nil:
		return &node{kind: number, text: value}
	case value == "true" || value == "false":
		return &node{kind: boolean, text: value}
	}
	return &node{kind: text, text: value}
}

func choices(tag reflect.StructTag) []string {
	if enum, ok := tag.Lookup("enum"); ok {
		return strings.Split(enum, ",")
	}
	return nil
}

// limit returns the number in the "min" or "max" part of a tag.
func limit(tag reflect.StructTag, which string) (float64, bool) {
	v, err := strconv.ParseFloat(tag.Get(which), 64)
	return v, err == nil
}

func (n *node) number(tag reflect.StructTag) (float64, error) {
	v, err := strconv.ParseFloat(n.text, 64)
	if n.kind != number || err != nil {
		return 0, n.expected("a number")
	}
	if lo, ok := limit(tag, "min"); ok && v < lo {
		return 0, n.errorf("%s is below the least allowed, %v", n.text, lo)
	}
	if hi, ok := limit(tag, "max"); ok && v > hi {
		return 0, n.errorf("%s is over the limit of %v", n.text, hi)
	}
	return v, nil
}
