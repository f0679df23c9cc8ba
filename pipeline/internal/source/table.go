package source

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/densitile/densitile/internal/textfile"
	"github.com/densitile/densitile/internal/words"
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

// formats has the values of --format.
var formats = []string{"csv", "json", "parquet", "xlsx", "gpkg", "buffers"}

func formatNamed(name string) string {
	name = strings.ToLower(name)
	return cmp.Or(map[string]string{
		"tsv": "csv", "geojson": "json", "jsonl": "json", "ndjson": "json", "geojsonl": "json", "geoparquet": "parquet", "geopackage": "gpkg",
	}[name], name)
}

// check refuses flags that have no meaning.
func (s *Spec) check() error {
	for _, flag := range []struct {
		name, value string
		valid       []string
	}{
		{"--format", formatNamed(s.Format), formats},
		{"--decimal", s.Decimal, []string{".", ",", "point", "comma"}},
		{"--order", s.Order, []string{"latlon", "lonlat"}},
		{"--date-order", s.DateOrder, []string{"dmy", "mdy"}},
	} {
		if flag.value != "" && !slices.Contains(flag.valid, flag.value) {
			return fmt.Errorf("%s %s is unknown; %s", flag.name, flag.value, words.Choices(flag.value, flag.valid))
		}
	}
	_, err := htmlindex.Get(cmp.Or(s.Encoding, "utf-8"))
	switch {
	case err != nil:
		return fmt.Errorf("--encoding %s is unknown; try utf-8, utf-16le, windows-1252, windows-1251, gbk or shift_jis", s.Encoding)
	case s.Delimiter != "" && delimiterNamed(s.Delimiter) == 0:
		return fmt.Errorf("--delimiter %q is not one character, or tab or space", s.Delimiter)
	case s.Geometry != "" && s.X+s.Y != "":
		return errors.New("give --geometry or --x and --y, not both")
	case s.Weight != "" && len(s.ClassColumns) > 0:
		return errors.New("--class-columns hold the counts, so leave out --weight")
	case len(s.Measures) > 0 && (len(s.ClassColumns) > 0 || s.Domain.Units == Pixels):
		return errors.New("--measure needs a row for each point, and these rows are counts of several")
	}
	return nil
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
		return openParquet(path, progress)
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

func decompress(raw io.Reader, closers *closerList) (_ *bufio.Reader, compressed bool, err error) {
	const bufferSize = 64 << 10
	stream := bufio.NewReaderSize(raw, bufferSize)
	var plain io.Reader
	switch start, _ := stream.Peek(4); {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		plain, err = gzip.NewReader(stream)
	case len(start) == 4 && string(start[:3]) == "BZh" && start[3]-'1' < 9:
		plain = bzip2.NewReader(stream)
	case string(start) == "\x28\xb5\x2f\xfd", len(start) == 4 && string(start[1:]) == "\x2a\x4d\x18":
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(stream, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20)); err == nil {
			plain, *closers = decoder, append(*closers, decoder.IOReadCloser().Close)
		}
	default:
		return stream, false, nil
	}
	return bufio.NewReaderSize(&stickyReader{r: plain}, bufferSize), true, err
}

var errCutShort = errors.New("the data ends early; was the download or copy cut short?")

func readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

// A closerList closes from last to first.
type closerList []func() error

func (l closerList) Close() (err error) {
	for _, step := range slices.Backward(l) {
		err = errors.Join(err, step())
	}
	return err
}

type closingTable struct {
	table
	closers closerList
}

func (t closingTable) Close() error { return t.closers.Close() }

type countingReader struct {
	r      io.Reader
	onRead func(int64)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.onRead(int64(n))
	return n, err
}
