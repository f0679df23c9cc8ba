package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	maxRecord  = 64 << 20
	sampleRows = 1000
)

// These pass unremarked if there are other inputs, as some parts of an export hold nothing.
var (
	errEmpty  = errors.New("the file is empty")
	errNoRows = errors.New("there are no rows below the header")
)

// A table is an open input of any format.
type table interface {
	head() *header
	// next returns the coming rows, reusing the space of a part that it returned
	// before, or io.EOF. One goroutine calls it at a time.
	next(reuse part, l *layout) (part, error)
	io.Closer
}

// A part is some rows of a table, which can be read beside others.
type part interface {
	feed(c *collector) error
}

// signatures tell formats by their first bytes.
var signatures = map[string]string{
	"PAR1": "parquet", zipMagic: "xlsx", "SQLite format 3\x00": "gpkg", "\x00\x00\x27\x0a": "shp",
	"\xd0\xcf\x11\xe0": "an old Excel file; save it as .xlsx", "\xfd7zXZ": "compressed with xz; unpack it first",
	"7z\xbc\xaf": "a 7z archive; unpack it first", "ARROW1": "an Arrow file; save it as Parquet",
}

var startsJSON = regexp.MustCompile(`^[\s\x1e]*(\{\s*["}]|\[\s*[\[{\]])`)

// openTable decompresses an input and finds its format. progress is told of its bytes as they are read.
func (r *Reader) openTable(in *input, progress func(int64)) (t table, err error) {
	raw, err := in.open()
	if err != nil {
		return nil, err
	}
	closers := closerList{raw.Close}
	defer func() {
		if err != nil {
			err = errors.Join(readError(err), closers.Close())
		} else {
			t = closingTable{t, append(closers, t.Close)}
		}
	}()
	stream, compressed, err := decompress(countingReader{raw, progress}, &closers)
	if err != nil {
		return nil, err
	}
	start, _ := stream.Peek(16) // An error here recurs on reading.
	format := formatNamed(r.spec.Format)
	for signature, name := range signatures {
		if format == "" && bytes.HasPrefix(start, []byte(signature)) {
			format = name
		}
	}
	switch format {
	case "", "csv", "json":
		return r.openText(in, stream, format)
	case "buffers": // They are read by Reader.Buffers, unless a cut has asked for their columns.
		return nil, errors.New("data buffers have no columns; leave out --class")
	case "shp":
		return nil, shapefileError(in.name)
	case "parquet", "xlsx", "gpkg":
	default:
		return nil, fmt.Errorf("this is %s", format)
	}
	path := in.path // These formats need a file to seek in.
	if path == "" || compressed {
		if path, _, err = spool(stream, r.spec.TempDir); err != nil {
			return nil, err
		}
		closers, progress = append(closers, func() error { return os.Remove(path) }), func(int64) {}
	}
	switch format {
	case "parquet":
		return r.openParquet(in.name, path, progress)
	case "xlsx":
		return r.openWorkbook(path)
	}
	return r.openGeoPackage(path)
}

func (r *Reader) openText(in *input, stream io.Reader, format string) (table, error) {
	if encoding, err := htmlindex.Get(r.spec.Encoding); err == nil && encoding != unicode.UTF8 {
		stream = transform.NewReader(stream, unicode.BOMOverride(encoding.NewDecoder()))
	}
	text := bufio.NewReader(textfile.UTF8(stream))
	if start, _ := text.Peek(1024); format == "json" || format == "" && startsJSON.Match(start) {
		return openJSON(text)
	}
	return r.openDelimited(in.name, text)
}

// A closingTable also closes what its table reads from.
type closingTable struct {
	table
	closers closerList
}

func (t closingTable) Close() error { return t.closers.Close() }

// chooseLayer picks one of a file's sheets or tables.
func (r *Reader) chooseLayer(kind string, names []string) (string, error) {
	switch name := r.spec.Layer; {
	case slices.Contains(names, name):
		return name, nil
	case name != "":
		return "", fmt.Errorf("there is no %s %q; %s", kind, name, words.Choices(name, names))
	case len(names) == 0:
		return "", fmt.Errorf("it has no %s", kind)
	case len(names) > 1:
		return "", fmt.Errorf("it has several %ss; give --layer one of: %s", kind, words.List(names))
	}
	return names[0], nil
}
