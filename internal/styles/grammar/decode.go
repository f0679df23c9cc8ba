package grammar

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// decode fills target, which must be addressable, from n. tag is the struct tag
// of target's key, and sets its choices or limits; in a list they apply to each entry.
func decode(n *node, target reflect.Value, tag reflect.StructTag) error {
	if value, ok := reflect.TypeAssert[special](target.Addr()); ok {
		return value.decode(n, tag)
	}
	switch target.Kind() {
	case reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		return decode(n, target.Elem(), tag)
	case reflect.Struct:
		return decodeBlock(n, target)
	case reflect.Slice, reflect.Array:
		return decodeList(n, target, tag)
	case reflect.Bool:
		return decodeBool(n, target)
	case reflect.String:
		return decodeString(n, target, tag)
	default:
		return decodeNumber(n, target, tag)
	}
}

// decodeInto is decode for a variable.
func decodeInto[T any](n *node, target *T, tag reflect.StructTag) error {
	return decode(n, reflect.ValueOf(target).Elem(), tag)
}

func decodeList(n *node, target reflect.Value, tag reflect.StructTag) error {
	if n.kind != list {
		return n.expected("a list")
	}
	length := len(n.children)
	if target.Kind() == reflect.Slice {
		target.Set(reflect.MakeSlice(target.Type(), length, length))
	}
	if length != target.Len() {
		return n.errorf("expected %d entries, not %d", target.Len(), length)
	}
	for i, entry := range n.children {
		if err := decode(entry, target.Index(i), tag); err != nil {
			return err
		}
	}
	return nil
}

func decodeBool(n *node, target reflect.Value) error {
	if n.kind != boolean {
		return n.expected("true or false")
	}
	target.SetBool(n.text == "true")
	return nil
}

func decodeString(n *node, target reflect.Value, tag reflect.StructTag) error {
	if n.kind != text {
		return n.expected("a string")
	}
	valid := choices(tag)
	if valid != nil && !slices.Contains(valid, n.text) {
		return n.unknown(valid)
	}
	target.SetString(n.text)
	return nil
}

func decodeNumber(n *node, target reflect.Value, tag reflect.StructTag) error {
	value, err := n.number(tag)
	if err != nil {
		return err
	}
	if target.CanFloat() {
		target.SetFloat(value)
		return nil
	}
	if value != math.Trunc(value) {
		return n.expected("a whole number")
	}
	target.SetInt(int64(value))
	return nil
}

// number returns n as a number within the limits that tag sets.
func (n *node) number(tag reflect.StructTag) (float64, error) {
	value, err := strconv.ParseFloat(n.text, 64)
	if n.kind != number || err != nil {
		return 0, n.expected("a number")
	}
	if lo, ok := limit(tag, "min"); ok && value < lo {
		return 0, n.errorf("%s is below the least allowed, %v", n.text, lo)
	}
	if hi, ok := limit(tag, "max"); ok && value > hi {
		return 0, n.errorf("%s is over the limit of %v", n.text, hi)
	}
	return value, nil
}

// switchField names the field that lets a block be turned on and off. Such a
// block may be written as true or false, and is on if it is written as an object.
const switchField = "Shown"

// decodeBlock fills a struct from an object. A key that is absent or null takes its default.
func decodeBlock(n *node, target reflect.Value) error {
	if shown := target.FieldByName(switchField); shown.IsValid() {
		shown.SetBool(n.kind == object || n.text == "true")
		if n.kind == boolean {
			n = n.substitute(object, "")
		}
	}
	if n.kind != object {
		return n.expected("an object")
	}
	fields := keyedFields(target.Type())
	if err := checkKeys(n, fields); err != nil {
		return err
	}
	for _, field := range fields {
		member := n.get(field.Tag.Get("key"))
		if member.isUnset() {
			member = defaultOf(field)
		}
		if member == nil {
			continue
		}
		if err := decode(member, target.FieldByIndex(field.Index), field.Tag); err != nil {
			return err
		}
	}
	return nil
}

// checkKeys refuses a member of a block that none of its fields takes.
func checkKeys(block *node, fields []reflect.StructField) error {
	var keys []string
	for _, field := range fields {
		keys = append(keys, field.Tag.Get("key"))
	}
	for _, member := range block.children {
		if slices.Contains(keys, member.key) {
			continue
		}
		if block.isRoot() {
			keys = append(keys, zoomsKey) // It has no field, being taken out before decoding.
		}
		return member.errorf("unknown key; %s", words.Choices(member.key, keys))
	}
	return nil
}

// keyedFields lists the fields of a block that have a key, with those of its embedded structs.
func keyedFields(block reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(reflect.VisibleFields(block), func(field reflect.StructField) bool {
		return field.Tag.Get("key") == ""
	})
}

// defaultOf returns the value that stands in for an absent key, or nil if the field's zero value does.
func defaultOf(field reflect.StructField) *node {
	if value, ok := field.Tag.Lookup("default"); ok {
		return &node{kind: kindOfDefault(value), text: value}
	}
	isBlock := field.Type.Kind() == reflect.Struct && len(keyedFields(field.Type)) > 0
	if isBlock {
		return &node{kind: object} // Decoding an empty object gives each of its keys its own default.
	}
	return nil
}

// kindOfDefault tells what kind of value a "default" tag holds. Its strings have no quotes.
func kindOfDefault(value string) kind {
	if value == "true" || value == "false" {
		return boolean
	}
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		return number
	}
	return text
}

// choices returns the strings in the "enum" part of a tag, or nil if it has none.
func choices(tag reflect.StructTag) []string {
	if enum, ok := tag.Lookup("enum"); ok {
		return strings.Split(enum, ",")
	}
	return nil
}

// limit returns the number in the "min" or "max" part of a tag, if it has that part.
func limit(tag reflect.StructTag, part string) (float64, bool) {
	value, err := strconv.ParseFloat(tag.Get(part), 64)
	return value, err == nil
}
