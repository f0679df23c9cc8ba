package grammar

import (
	"cmp"
	"reflect"
	"slices"
)

// VegaLite is the part of a Vega-Lite specification that a glyph may use. Its data are the rows of one bin, which
// have the fields category and value. Whatever these types do not name is refused, as any unknown key is.
type VegaLite struct {
	Schema      string       `key:"$schema" doc:"Ignored."`
	Description string       `key:"description" doc:"Ignored."`
	Width       int          `key:"width" min:"2" max:"512" doc:"In place of glyphSpec.width."`
	Height      int          `key:"height" min:"2" max:"512" doc:"In place of glyphSpec.height."`
	Mark        VegaMark     `key:"mark" doc:"The mark's type, or an object with that and its properties."`
	Encoding    VegaEncoding `key:"encoding" doc:"What each channel shows."`
}

// A VegaMark is the kind of mark that each row gets. JSON may write just its type.
type VegaMark struct {
	Type        string   `key:"type" enum:"bar,circle,square,point,rect,arc" doc:"The shape."`
	Color       *Color   `key:"color" doc:"The colour, where encoding has none."`
	Opacity     *float64 `key:"opacity" min:"0" max:"1" doc:"The opacity, where encoding has none."`
	Size        *float64 `key:"size" min:"0" max:"262144" doc:"The size, where encoding has none."`
	Filled      *bool    `key:"filled" doc:"For point: a disc in place of a ring."`
	InnerRadius float64  `key:"innerRadius" min:"0" max:"256" doc:"For arc: the radius of its hole."`
}

// A VegaEncoding has the channels. Those that are not used are nil.
type VegaEncoding struct {
	X       *VegaPosition `key:"x" doc:"The place across."`
	Y       *VegaPosition `key:"y" doc:"The place up."`
	Theta   *VegaPosition `key:"theta" doc:"The angle of an arc."`
	Color   *VegaColor    `key:"color" doc:"The class's colour, or a shade of blue by value."`
	Size    *VegaAmount   `key:"size" doc:"The area of the square round a symbol, or the thickness of a bar."`
	Opacity *VegaAmount   `key:"opacity" doc:"The opacity."`
}

// The fields of a bin's rows.
const (
	CategoryField = "category"
	ValueField    = "value"
)

// A VegaField is what every channel has.
type VegaField struct {
	Field  string `key:"field" enum:"category,value" doc:"The class, or its value through rescale."`
	Type   string `key:"type" enum:"nominal,ordinal,quantitative" doc:"It follows from the field."`
	Axis   off    `key:"axis" doc:"Only null: a glyph has no axes."`
	Legend off    `key:"legend" doc:"Only null: the map's legend explains the glyph."`
	Title  off    `key:"title" doc:"Only null."`
	Sort   off    `key:"sort" doc:"Only null: classes are in the order of the key."`
}

// A VegaPosition is the channel x, y or theta.
type VegaPosition struct {
	VegaField
	Stack Stack `key:"stack" doc:"How values are stacked: zero, normalize, center, or null for not at all."`
}

// A VegaColor is the channel color.
type VegaColor struct {
	VegaField
	Value *Color `key:"value" doc:"One colour, in place of a field."`
}

// A VegaAmount is the channel size or opacity.
type VegaAmount struct {
	VegaField
	Value *float64 `key:"value" min:"0" max:"262144" doc:"One number, in place of a field."`
	Scale struct {
		Range *[2]float64 `key:"range" min:"0" max:"262144" doc:"What the two ends of rescale become."`
	} `key:"scale" doc:"Only its range: rescale sets the domain and the curve."`
}

// Shows reports whether a channel, which may be nil, shows a field.
func (p *VegaPosition) Shows(field string) bool { return p != nil && p.Field == field }

// Shows reports whether a channel, which may be nil, shows a field.
func (c *VegaColor) Shows(field string) bool { return c != nil && c.Field == field }

// Shows reports whether a channel, which may be nil, shows a field.
func (a *VegaAmount) Shows(field string) bool { return a != nil && a.Field == field }

// IsSymbol reports whether the mark is a shape of some size round a point.
func (m *VegaMark) IsSymbol() bool {
	return m.Type == "circle" || m.Type == "square" || m.Type == "point"
}

// StacksTotals reports whether the length of a stack shows the sum of a bin's classes.
func (v *VegaLite) StacksTotals() bool {
	sums := func(along, across *VegaPosition) bool {
		return along != nil && (along.Stack == StackZero || along.Stack == StackCenter) && !across.Shows(CategoryField)
	}
	return sums(v.Encoding.X, v.Encoding.Y) || sums(v.Encoding.Y, v.Encoding.X)
}

// ShowsTotal reports whether the glyph's size shows the sum of the classes, and not each class.
func (g *GlyphSpec) ShowsTotal() bool {
	if g.VegaLite != nil {
		return g.VegaLite.StacksTotals()
	}
	return g.Template == "pie"
}

// plainMark is a VegaMark without the methods that decode it.
type plainMark VegaMark

func (m *VegaMark) decode(n *node, _ reflect.StructTag) error {
	if n.kind == text {
		markType := *n
		n = n.substitute(object, "")
		n.put("type", &markType)
	}
	return decodeInto(n, (*plainMark)(m), "")
}

func (*VegaMark) schema(reflect.StructTag) schema {
	block := reflect.TypeFor[plainMark]()
	markType, _ := block.FieldByName("Type")
	return anyOf(enumSchema(choices(markType.Tag), ""), blockSchema(block, "compose.glyphSpec.vegaLite.mark"))
}

// A Stack says how the values of a bin are laid end to end.
type Stack string

// The ways to stack.
const (
	Unstacked      Stack = ""
	StackZero      Stack = "zero"
	StackNormalize Stack = "normalize"
	StackCenter    Stack = "center"
)

const stackTag = `enum:"zero,normalize,center"`

func (s *Stack) decode(n *node, _ reflect.StructTag) error {
	if n.kind != boolean {
		return decodeInto(n, (*string)(s), stackTag)
	}
	if n.text == "true" {
		*s = StackZero
	}
	return nil
}

func (*Stack) schema(reflect.StructTag) schema {
	return anyOf(enumSchema(choices(stackTag), ""), schema{"type": "boolean"})
}

// off is the type of a key that may only be turned off.
type off struct{}

func (*off) decode(n *node, _ reflect.StructTag) error {
	if n.kind == boolean && n.text == "false" {
		return nil
	}
	return n.errorf("a glyph does not support this; only null is taken")
}

func (*off) schema(reflect.StructTag) schema { return schema{"const": false} }

// channelsOf has the channels that each mark draws.
var channelsOf = map[string][]string{
	"bar":    {"x", "y", "color", "opacity", "size"},
	"rect":   {"x", "y", "color", "opacity"},
	"circle": {"x", "y", "color", "opacity", "size"},
	"square": {"x", "y", "color", "opacity", "size"},
	"point":  {"x", "y", "color", "opacity", "size"},
	"arc":    {"theta", "color", "opacity"},
}

// complete gives the glyph the size that its Vega-Lite has, and that its default stacking. block is glyphSpec.
func (g *GlyphSpec) complete(block *node) {
	v := g.VegaLite
	if v == nil {
		return
	}
	g.Width = cmp.Or(v.Width, g.Width)
	g.Height = cmp.Or(v.Height, g.Height)
	for name, position := range map[string]*VegaPosition{"x": v.Encoding.X, "y": v.Encoding.Y, "theta": v.Encoding.Theta} {
		// Here alone null is not the default: in Vega-Lite it turns stacking off.
		isStated := block.get("vegaLite", "encoding", name, "stack") != nil
		if position.Shows(ValueField) && !isStated && (v.Mark.Type == "bar" || v.Mark.Type == "arc") {
			position.Stack = StackZero
		}
	}
}

// check refuses what the keys allow one by one, but a glyph cannot draw. block is glyphSpec.
func (g *GlyphSpec) check(block *node) error {
	v := g.VegaLite
	if v == nil {
		return nil
	}
	root := block.get("vegaLite")
	if err := v.checkMark(root, min(cmp.Or(v.Width, g.Width), cmp.Or(v.Height, g.Height))); err != nil {
		return err
	}
	encoding := root.get("encoding")
	if encoding.isUnset() {
		return root.errorf(`it needs an "encoding"`)
	}
	for _, channel := range encoding.children {
		if err := v.checkChannel(channel); err != nil {
			return err
		}
	}
	e := &v.Encoding
	switch {
	case v.Mark.Type == "arc" && e.Theta == nil:
		return encoding.errorf(`the mark "arc" needs "theta"`)
	case e.X.Shows(ValueField) && e.Y.Shows(ValueField):
		return encoding.get("y").errorf("x shows value already")
	case v.Mark.Type == "bar" && e.Size.Shows(ValueField):
		return encoding.get("size").errorf(`the size of a bar takes a "value", and no field`)
	}
	return nil
}

// checkMark takes the shorter side of the glyph.
func (v *VegaLite) checkMark(root *node, side int) error {
	m := &v.Mark
	mark := root.get("mark")
	switch {
	case m.Type == "":
		return root.errorf(`it needs a "mark" with a type`)
	case m.Filled != nil && !*m.Filled && m.Type != "point":
		return mark.get("filled").errorf(`only the mark "point" may be hollow`)
	case m.Size != nil && !slices.Contains(channelsOf[m.Type], "size"):
		return mark.get("size").errorf("the mark %q has no size", m.Type)
	case m.InnerRadius > 0 && m.Type != "arc":
		return mark.get("innerRadius").errorf(`only the mark "arc" has this`)
	case 2*m.InnerRadius >= float64(side):
		return mark.get("innerRadius").errorf("the hole is as large as the glyph, which is %d across", side)
	}
	return nil
}

// checkChannel checks one member of encoding, whose keys have been decoded.
func (v *VegaLite) checkChannel(channel *node) error {
	if channel.isUnset() {
		return nil
	}
	if !slices.Contains(channelsOf[v.Mark.Type], channel.key) {
		return channel.errorf("the mark %q has no such channel", v.Mark.Type)
	}
	field := channel.get("field")
	if field.isUnset() == channel.get("value").isUnset() {
		return channel.errorf(`give either a "field" or, for color, size and opacity, a "value"`)
	}
	if field.isUnset() {
		return nil
	}
	isValue := field.text == ValueField
	fieldType := channel.get("type")
	stack := channel.get("stack")
	isStacked := !stack.isUnset() && stack.text != "false"
	switch {
	case !fieldType.isUnset() && isValue != (fieldType.text == "quantitative"):
		return fieldType.errorf("value is quantitative, and category is nominal or ordinal")
	case !isValue && (channel.key == "size" || channel.key == "opacity"):
		return field.errorf("%s shows only the field value", channel.key)
	case !isValue && isStacked:
		return stack.errorf("only the field value is stacked")
	case isValue && channel.key == "theta" && stack != nil && (!isStacked || stack.text == string(StackCenter)):
		return stack.errorf("theta is always stacked round the whole circle")
	}
	return nil
}
