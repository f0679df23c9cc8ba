package grammar

import (
	"crypto/sha256"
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

// A special value reads itself, because JSON has more than one way to write it.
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
	if sum := parsed.R + parsed.G + parsed.B + parsed.A; err != nil || math.IsNaN(sum) {
		if near, ok := words.Nearest(n.text, slices.Sorted(maps.Keys(csscolorparser.NamedColors))); ok {
			return n.errorf("%s is not a CSS colour; did you mean %q?", words.Quote(n.text), near)
		}
		return n.errorf("%s is not a CSS colour such as \"teal\" or \"#1f78b4\"", words.Quote(n.text))
	}
	*c = Color(parsed.Clamp())
	return nil
}

// A Name is a value of an attribute. JSON may write it as a number or a boolean.
type Name string

func (v *Name) decode(n *node, _ reflect.StructTag) error {
	if n.kind != text && n.kind != number && n.kind != boolean {
		return n.expected("a string")
	}
	*v = Name(norm.NFC.String(n.text)) // as the values of a dataset are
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
		if err := decode(member.asList(), reflect.ValueOf(&group.Values).Elem(), ""); err != nil {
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

func (a *Amount) decode(n *node, tag reflect.StructTag) (err error) {
	switch word := tag.Get("word"); {
	case n.kind == text && n.text == word:
		a.Word = word
	case n.kind == number:
		a.Number, err = n.number(tag)
	default:
		err = n.expected("a number or " + words.Quote(word))
	}
	return err
}

// A Ramp is colours at even steps from t = 0 to t = 1.
type Ramp []Color

// Matplotlib's colour maps (CC0), at nine even steps.
var ramps = map[string]string{
	"viridis": "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725",
	"magma":   "#000004 #1d1147 #51127c #832681 #b73779 #e75263 #fc8961 #fec488 #fcfdbf",
}

func (r *Ramp) decode(n *node, _ reflect.StructTag) error {
	if n.kind == text {
		stops, ok := ramps[n.text]
		if !ok {
			return n.errorf("unknown ramp %s; %s, or a list of colours", words.Quote(n.text), words.Choices(n.text, slices.Sorted(maps.Keys(ramps))))
		}
		n = &node{kind: list}
		for stop := range strings.FieldsSeq(stops) {
			n.children = append(n.children, &node{kind: text, text: stop})
		}
	}
	if n.kind != list || len(n.children) < 2 {
		return n.errorf("a ramp is a name, or a list of at least two colours")
	}
	return decode(n, reflect.ValueOf((*[]Color)(r)).Elem(), "")
}

// A Format writes numbers.
type Format struct {
	format numfmt.Format
}

// Text returns v in the format.
func (f Format) Text(v float64) string { return f.format.Text(v) }

func (f *Format) decode(n *node, _ reflect.StructTag) (err error) {
	if n.kind != text {
		return n.expected("a string")
	}
	if f.format, err = numfmt.Parse(n.text); err != nil {
		return n.errorf("%v", err)
	}
	return nil
}

// A Document is the text of boundaries or of data buffers.
type Document struct {
	// Name is the path of its file, which for an inline document is the style's.
	Name string
	Text []byte
	Sum  [sha256.Size]byte
}

func newDocument(name string, text []byte) *Document {
	return &Document{Name: name, Text: text, Sum: sha256.Sum256(text)}
}

func (d *Document) decode(n *node, _ reflect.StructTag) error {
	if n.kind != verbatim {
		return n.expected("an object")
	}
	*d = *n.document
	return nil
}
