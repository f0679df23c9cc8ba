// Package markup is what the XML formats share: a bounded and forgiving walk
// over a document's elements, and rows whose columns are found along the way.
// Elements go by their local names, whatever their prefixes and namespaces.
package markup

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// maxDepth bounds the nesting of elements, and with it the recursion of those who walk them.
const maxDepth = 100

// An Element is a start tag.
type Element struct {
	Name       string
	attributes []xml.Attr
}

// Attribute returns the value of an attribute, or nil.
func (e Element) Attribute(name string) []byte {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return unescape([]byte(attribute.Value))
		}
	}
	return nil
}

// A Document is read once, from start to end. Whoever is handed an element must
// consume it, by passing it to one of Children, Leaves, Text and Skip.
type Document struct {
	decoder *xml.Decoder
	input   *boundedInput
	depth   int
}

// Open starts to read a source.
func Open(source *table.Source) *Document {
	input := &boundedInput{Reader: openText(source)}
	decoder := xml.NewDecoder(input)
	decoder.Strict = false // Bare ampersands are common.
	decoder.Entity = xml.HTMLEntity
	// The text is UTF-8 by now, whatever the declaration of a second document may say.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	return &Document{decoder: decoder, input: input}
}

// HasRoot returns a table.Format.Matches for documents whose first element has one of some names.
func HasRoot(names ...string) func(*table.Source) bool {
	return func(source *table.Source) bool {
		if !bytes.HasPrefix(bytes.TrimSpace(source.TextStart()), []byte("<")) {
			return false
		}
		// Comments and a DOCTYPE may put the root far down.
		start, _ := source.Stream.Peek(source.Stream.Size()) // An error here recurs on reading.
		peeked := &table.Source{Options: source.Options, Stream: bufio.NewReader(bytes.NewReader(start))}
		root, err := Open(peeked).nextRoot()
		return err == nil && slices.Contains(names, root.Name)
	}
}

// Roots visits the root element. Files that were joined end to end have several.
func (d *Document) Roots(visit func(Element) error) error {
	for {
		root, err := d.nextRoot()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(root)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", d.Line(), err)
		}
	}
}

func (d *Document) nextRoot() (Element, error) {
	for {
		token, err := d.token()
		if err != nil {
			return Element{}, err
		}
		if start, ok := token.(xml.StartElement); ok {
			return Element{Name: start.Name.Local, attributes: start.Attr}, nil
		}
	}
}

// Children visits each element directly inside parent.
func (d *Document) Children(parent Element, visit func(Element) error) error {
	return d.content(parent, visit, func([]byte) {})
}

// Leaves visits the name and the trimmed text of e and of every element within it, unless that text is empty.
func (d *Document) Leaves(e Element, visit func(name string, text []byte)) error {
	var text []byte
	err := d.content(e,
		func(child Element) error { return d.Leaves(child, visit) },
		func(more []byte) { text = append(text, more...) })
	if err != nil {
		return err
	}
	if text = bytes.TrimSpace(text); len(text) > 0 {
		visit(e.Name, unescape(text))
	}
	return nil
}

// content hands out what lies directly inside parent, as far as its end tag.
func (d *Document) content(parent Element, onChild func(Element) error, onText func([]byte)) error {
	if d.depth == maxDepth {
		return fmt.Errorf("the nesting is over the limit of %d", maxDepth)
	}
	d.depth++
	defer func() { d.depth-- }()
	for {
		token, err := d.innerToken()
		switch token := token.(type) {
		case xml.StartElement:
			err = onChild(Element{Name: token.Name.Local, attributes: token.Attr})
		case xml.CharData:
			onText(token)
		case xml.EndElement:
			if token.Name.Local != parent.Name {
				return fmt.Errorf("not valid XML: the element %s is closed by %s",
					words.Quote(parent.Name), words.Quote(token.Name.Local))
			}
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// Text returns all the text within e, trimmed. The caller may keep it.
func (d *Document) Text(e Element) ([]byte, error) {
	var text []byte
	err := d.flatten(e, func(more []byte) {
		if len(text) <= table.MaxRecord {
			text = append(text, more...)
		}
	})
	if err == nil && len(text) > table.MaxRecord {
		return nil, errRecordLimit
	}
	return unescape(bytes.TrimSpace(text)), err
}

// Skip passes over e.
func (d *Document) Skip(e Element) error { return d.flatten(e, func([]byte) {}) }

// flatten hands out the text within e. Other tags need not pair up, since descriptions hold loose HTML.
func (d *Document) flatten(e Element, onText func([]byte)) error {
	for open := 1; open > 0; {
		token, err := d.innerToken()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.CharData:
			onText(token)
		case xml.StartElement:
			if token.Name.Local == e.Name {
				open++
			}
		case xml.EndElement:
			if token.Name.Local == e.Name {
				open--
			}
		}
	}
	return nil
}

// Record runs read, and fails if that takes more of the document than one row may.
func (d *Document) Record(read func() error) error {
	d.input.startRecord()
	defer d.input.endRecord()
	return read()
}

// Line returns the number of the line that has been reached.
func (d *Document) Line() int64 {
	line, _ := d.decoder.InputPos()
	return int64(line)
}

// innerToken is token for the inside of an element, where the document must not end.
func (d *Document) innerToken() (xml.Token, error) {
	token, err := d.token()
	if errors.Is(err, io.EOF) {
		return nil, table.ErrCutShort
	}
	return token, err
}

func (d *Document) token() (xml.Token, error) {
	d.input.startToken()
	token, err := d.decoder.RawToken()
	if err == nil {
		return token, nil
	}
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !isSyntax:
		return nil, table.ReadError(err)
	case strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return nil, table.ErrCutShort
	}
	return nil, fmt.Errorf("not valid XML: %s", words.Quote(syntax.Msg))
}
