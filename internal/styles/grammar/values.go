package grammar

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/mazznoer/csscolorparser"
	"golang.org/x/text/unicode/norm"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/internal/text/words"
)

// A special value decodes itself and gives its own schema, because its JSON does not
// follow from its Go type. The schema methods are in schema.go.
type special interface {
	decode(n *node, tag reflect.StructTag) error
	schema(tag reflect.StructTag) schema
}

// A Color is sRGB with straight alpha, each from 0 to 1. The zero value is transparent.
type Color struct {
	R, G, B, A float64
}

func (c *Color) decode(n *node, _ reflect.StructTag) error {
	if n.kind != text {
		return n.expected("a CSS colour")
	}
	parsed, err := csscolorparser.Parse(n.text)
	// The parser takes NaN for a number, and one NaN makes the sum NaN.
	if err != nil || math.IsNaN(parsed.R+parsed.G+parsed.B+parsed.A) {
		return notAColor(n)
	}
	*c = Color(parsed.Clamp())
	return nil
}

// notAColor returns the error for a string that is not a colour, with any colour's name that is close to it.
func notAColor(n *node) error {
	names := slices.Sorted(maps.Keys(csscolorparser.NamedColors))
	if nearest, ok := words.Nearest(n.text, names); ok {
		return n.errorf("%s is not a CSS colour; did you mean %q?", words.Quote(n.text), nearest)
	}
	return n.errorf(`%s is not a CSS colour such as "teal" or "#1f78b4"`, words.Quote(n.text))
}

// A Name is a value of an attribute. JSON may write it as a number or a boolean.
type Name string

func (v *Name) decode(n *node, _ reflect.StructTag) error {
	if n.kind != text && n.kind != number && n.kind != boolean {
		return n.expected("a string")
	}
	*v = Name(norm.NFC.String(n.text)) // A dataset's values are in this normal form too.
	return nil
}

// Groups are named lists of values, in the order written.
type Groups []Group

// A Group is one named list of values.
type Group struct {
	Name   string
	Values []Name
}

func (g *Groups) decode(n *node, _ reflect.StructTag) error {
	if n.kind != object {
		return n.expected("an object of lists")
	}
	for _, member := range n.children {
		group := Group{Name: member.key}
		if err := decodeInto(member.asList(), &group.Values, ""); err != nil {
			return err
		}
		*g = append(*g, group)
	}
	return nil
}

// An Amount is a number, or the one word that its key allows in place of one.
type Amount struct {
	Number float64
	Word   string
}

func (a *Amount) decode(n *node, tag reflect.StructTag) error {
	word := tag.Get("word")
	if n.kind == text && n.text == word {
		a.Word = word
		return nil
	}
	if n.kind != number {
		return n.expected("a number or " + words.Quote(word))
	}
	return decodeInto(n, &a.Number, tag)
}

// A Ramp is colours at even steps from t = 0 to t = 1.
type Ramp []Color

// ramps has the ramps that a style can name: Matplotlib's colour maps (CC0), at nine even steps.
var ramps = map[string]string{
	"viridis": "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725",
	"magma":   "#000004 #1d1147 #51127c #832681 #b73779 #e75263 #fc8961 #fec488 #fcfdbf",
}

func (r *Ramp) decode(n *node, _ reflect.StructTag) error {
	if n.kind == text {
		return r.decodeName(n)
	}
	if n.kind != list || len(n.children) < 2 {
		return n.errorf("a ramp is a name, or a list of at least two colours")
	}
	return decodeInto(n, (*[]Color)(r), "") // As a plain slice, it does not come back to this method.
}

func (r *Ramp) decodeName(name *node) error {
	colors, ok := ramps[name.text]
	if !ok {
		valid := words.Choices(name.text, slices.Sorted(maps.Keys(ramps)))
		return name.errorf("unknown ramp %s; %s, or a list of colours", words.Quote(name.text), valid)
	}
	stops := name.substitute(list, "")
	for color := range strings.FieldsSeq(colors) {
		stops.children = append(stops.children, name.substitute(text, color))
	}
	return r.decode(stops, "")
}

// A Format writes numbers, in the notation of package numfmt.
type Format struct {
	format numfmt.Format
}

// Text returns v in the format.
func (f Format) Text(v float64) string { return f.format.Text(v) }

func (f *Format) decode(n *node, _ reflect.StructTag) error {
	if n.kind != text {
		return n.expected("a string")
	}
	format, err := numfmt.Parse(n.text)
	if err != nil {
		return n.errorf("%v", err)
	}
	f.format = format
	return nil
}

func (d *Document) decode(n *node, _ reflect.StructTag) error {
	if n.kind != verbatim {
		return n.expected("an object")
	}
	*d = *n.document
	return nil
}
