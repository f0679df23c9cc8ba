package jsonrows

import (
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/input/table"
)

const (
	// mostRead bounds one read, so that the limit on a record is checked often.
	mostRead = 512 << 10
	// noRecord is a decoder's recordStart between records.
	noRecord = -1
)

var (
	errTooDeep  = fmt.Errorf("the nesting is over the limit of %d", maxNesting)
	errTooLarge = errors.New("the record is over the limit of 64 MiB")
)

// lenient accepts what real files hold.
var lenient = []jsontext.Options{jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)}

// A decoder reads JSON, and holds each record and each value to table.MaxRecord.
type decoder struct {
	*jsontext.Decoder
	text        io.Reader
	read        int64 // bytes taken from text
	recordStart int64
	// outerDepth is the nesting round the text, if that is a value from another decoder.
	outerDepth int
}

func newDecoder(text io.Reader) *decoder {
	d := &decoder{text: &standardizer{r: text}, recordStart: noRecord}
	d.Decoder = jsontext.NewDecoder(table.ReaderFunc(d.fetch), lenient...)
	return d
}

func (d *decoder) fetch(p []byte) (int, error) {
	start := d.recordStart
	if start == noRecord {
		start = d.InputOffset()
	}
	if d.read-start > table.MaxRecord {
		return 0, errTooLarge
	}
	n, err := d.text.Read(p[:min(len(p), mostRead)])
	d.read += int64(n)
	return n, err
}

// eachDocument calls read for each top-level value.
func (d *decoder) eachDocument(read func() error) error {
	for d.PeekKind() != jsontext.KindInvalid {
		if err := read(); err != nil {
			return err
		}
	}
	if _, err := d.ReadToken(); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// eachChild reads a list or an object. It calls read for each value in it, with its key if it has one.
func (d *decoder) eachChild(read func(key string) error) error {
	opening, err := d.ReadToken()
	if err != nil {
		return err
	}
	if d.outerDepth+d.StackDepth() > maxNesting {
		return errTooDeep
	}
	hasKeys := opening.Kind() == '{'
	for kind := d.PeekKind(); kind != '}' && kind != ']'; kind = d.PeekKind() {
		var key string
		if hasKeys {
			if key, err = d.readKey(); err != nil {
				return err
			}
		}
		if err := read(key); err != nil {
			return err
		}
	}
	_, err = d.ReadToken()
	return err
}

func (d *decoder) readKey() (string, error) {
	token, err := d.ReadToken()
	if err != nil {
		return "", err
	}
	return token.String(), nil
}

// reword puts a decoder's error in a user's terms.
func reword(err error) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok && !errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("not valid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	if word, ok := errors.AsType[unknownWord](err); ok {
		return word
	}
	if errors.Is(err, errTooLarge) { // The decoder has put its own name before it.
		return errTooLarge
	}
	return table.ReadError(err)
}
