package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	mostDepth      = 100
	mostAttributes = 1 << 16 // of one element
)

var errTooLong = fmt.Errorf("it is over the limit of %d MiB", table.MaxRecord>>20)

// A part is one XML file of a workbook, read as a stream. Names are matched without
// their namespaces, which differ between strict and transitional workbooks.
type part struct {
	input   *meter
	decoder *xml.Decoder
	depth   int
}

// readPart calls visit with each child of the root of a file, and checks that the file is whole.
func readPart(file *zip.File, visit func(*part, element) error) error {
	unzipped, err := file.Open()
	if err != nil {
		return err
	}
	defer unzipped.Close()
	p := &part{input: &meter{text: textfile.UTF8(unzipped)}}
	p.decoder = xml.NewDecoder(p.input)
	p.decoder.CharsetReader = decodeCharset

	for p.depth == 0 { // Pass what comes before the root.
		if _, err := p.token(); err != nil {
			return err
		}
	}
	if err := p.children(func(child element) error { return visit(p, child) }); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, p.input) // The checksum is tested at the end.
	return table.ReadError(err)
}

func decodeCharset(name string, text io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(name), "utf") { // UTF-16 is converted already.
		return text, nil
	}
	encoding, err := htmlindex.Get(name)
	if err != nil {
		return nil, err
	}
	return encoding.NewDecoder().Reader(text), nil
}

// startRecord lets the part give another table.MaxRecord bytes. Without it, that is the limit of the whole part.
func (p *part) startRecord() { p.input.used = 0 }

func (p *part) token() (xml.Token, error) {
	token, err := p.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	if p.depth > mostDepth {
		return nil, fmt.Errorf("its nesting is over the limit of %d", mostDepth)
	}
	if err == nil {
		return token, nil
	}

	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case errors.Is(err, io.EOF), isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return nil, table.ErrCutShort
	case isSyntax:
		return nil, fmt.Errorf("its XML is damaged: %s", words.Quote(syntax.Msg))
	}
	return nil, table.ReadError(err)
}

// children reads to the end of the element that has just started, and calls visit
// at the start of each child. What visit leaves unread of a child is passed over.
func (p *part) children(visit func(element) error) error {
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && p.depth == depth+1 {
			if err := visit(element(start)); err != nil {
				return err
			}
		}
	}
	return nil
}

// each is children for those with one name.
func (p *part) each(name string, visit func(element) error) error {
	return p.children(func(child element) error {
		if child.Name.Local != name {
			return nil
		}
		return visit(child)
	})
}

// appendText reads to the end of the element that has just started, and appends its text.
func (p *part) appendText(dst []byte) ([]byte, error) {
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		if text, ok := token.(xml.CharData); ok {
			dst = append(dst, text...)
		}
	}
	return dst, nil
}

// An element is the start of one.
type element xml.StartElement

// attribute returns the value of an attribute, or "".
func (e element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

// A meter bounds what the XML decoder holds, which is a whole text or tag at a time.
type meter struct {
	text io.Reader
	used int
	// equals counts the equals signs since a tag began, as no fewer than its attributes.
	equals int
}

func (m *meter) Read(buffer []byte) (int, error) {
	if m.used > table.MaxRecord {
		return 0, errTooLong
	}
	if m.equals > mostAttributes {
		return 0, fmt.Errorf("an element is over the limit of %d attributes", mostAttributes)
	}
	n, err := m.text.Read(buffer)
	m.used += n
	read := buffer[:n]
	if start := bytes.LastIndexByte(read, '<'); start >= 0 {
		read = read[start:]
		m.equals = 0
	}
	m.equals += bytes.Count(read, []byte("="))
	return n, err
}
