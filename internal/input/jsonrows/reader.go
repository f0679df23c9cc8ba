package jsonrows

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

var errNotRecord = errors.New("it is not a JSON object; rows must be objects, with a key for each column")

// A reader streams the records of a table.
type reader struct {
	*columns
	layout *layout

	count  int64    // of the records emitted
	fields [][]byte // of the current record
	emit   table.Emit
	// lastDeclaration is the JSON of the last coordinate system met, which each record may repeat.
	lastDeclaration string
}

func newReader(l *layout) *reader {
	r := &reader{columns: newColumns(), layout: l}
	r.header.System = l.system
	r.header.Named = !l.isUnnamed()
	return r
}

// readAll emits every record of a text.
func (r *reader) readAll(text *text, emit table.Emit) error {
	r.emit = emit
	if err := r.readText(text); err != nil {
		return fmt.Errorf("record %d: %w", r.count+1, reword(err))
	}
	return r.checkAllCame()
}

func (r *reader) readText(text *text) error {
	if r.layout.shape == byColumn {
		return r.readColumns(text)
	}
	d := newDecoder(text.counted())
	return d.eachDocument(func() error { return r.follow(d, r.layout.path) })
}

// follow reads the next value, and the tables that lie at a path in it.
func (r *reader) follow(d *decoder, path []string) error {
	kind := d.PeekKind()
	switch {
	case kind != '{' && kind != '[' && d.StackDepth() > 0:
		return d.SkipValue()
	case len(path) == 0:
		return r.readTable(d)
	case kind == '[':
		return d.eachChild(func(string) error { return r.follow(d, path) })
	case kind != '{':
		return refuseValue(d)
	}

	isDocument := d.StackDepth() == 0
	hasKey := false
	err := d.eachChild(func(key string) error {
		hasKey = hasKey || key == path[0]
		return r.followMember(d, key, path)
	})
	if err == nil && isDocument && !hasKey { // It may be a service's error, in place of a page.
		return fmt.Errorf("an object has no %s, as the others do", words.Quote(path[0]))
	}
	return err
}

func (r *reader) followMember(d *decoder, key string, path []string) error {
	switch {
	case key == path[0]:
		return r.follow(d, path[1:])
	case isSystemKey(key):
		return r.readSystem(d)
	}
	return d.SkipValue()
}

// readTable reads the value at the end of the layout's path.
func (r *reader) readTable(d *decoder) error {
	switch r.layout.shape {
	case lists:
		return r.readLists(d)
	case keyedObjects:
		return d.eachChild(func(key string) error { return r.readRecord(d, key) })
	default:
		return r.readObjects(d)
	}
}

// readObjects reads a record, or a list of them at any depth.
func (r *reader) readObjects(d *decoder) error {
	if d.PeekKind() == '[' {
		return d.eachChild(func(string) error { return r.readObjects(d) })
	}
	return r.readRecord(d, "")
}

// readRecord emits an object. key is the one that it lies under, or "". A null is a record with no fields.
func (r *reader) readRecord(d *decoder, key string) error {
	r.begin(d)
	var err error
	switch kind := d.PeekKind(); {
	case kind == 'n':
		err = d.SkipValue()
	case kind != '{':
		err = refuseValue(d)
	case r.layout.keepsShapes:
		err = r.readShapeOrObject(d, field{name: geometryKey}, field{})
	default:
		err = r.readObject(d, field{})
	}
	if errors.Is(err, errCollection) {
		return nil
	}
	if err != nil {
		return err
	}
	r.setKey(key)
	return r.end(d)
}

// refuseValue returns the error for a value that should be a record.
func refuseValue(d *decoder) error {
	_, err := d.ReadToken()
	return cmp.Or(err, errNotRecord)
}

// begin starts a record at the decoder's next value.
func (r *reader) begin(d *decoder) {
	d.recordStart = d.InputOffset()
	r.fields = make([][]byte, len(r.header.Names))
}

// end emits the current record.
func (r *reader) end(d *decoder) error {
	d.recordStart = noRecord
	r.count++
	return r.emit(table.Record{Line: r.count, Fields: r.fields})
}
