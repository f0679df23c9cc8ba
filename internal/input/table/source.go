package table

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

// Options say how files are read. What is empty is detected.
type Options struct {
	Format    string
	Delimiter string
	Encoding  string
	Layer     string
	NoHeader  bool
	// Lines asks for lines from a format that can give its tracks or shapes as either lines or points.
	Lines bool
	// Unquoted says that a quote in delimited text is an ordinary character, and ColumnNames
	// names the columns of text that has no header. An archive's own description may give them.
	Unquoted    bool
	ColumnNames []string
	// TempDir holds copies of streams that must be read twice, or out of order.
	TempDir string
	// NamesPosition reports whether a header has the columns that the reader is
	// looking for. It tells the true header from the titles above it.
	NamesPosition func(*Header) bool
	Hints         *hints.List
	// Context, if not nil, stops all reading when it ends, and ogr2ogr.
	Context context.Context
}

// ChooseLayer picks the one of a file's layers that --layer names, or the only
// one. kind is what the format calls a layer, such as "sheet". Its error is a *LayerError.
func (o *Options) ChooseLayer(kind string, names []string) (string, error) {
	switch {
	case slices.Contains(names, o.Layer):
		return o.Layer, nil
	case o.Layer == "" && len(names) == 1:
		return names[0], nil
	}
	return "", &LayerError{Kind: kind, Wanted: o.Layer, Names: names}
}

// A LayerError says that --layer does not settle which of a file's layers is read.
type LayerError struct {
	Kind   string
	Wanted string
	Names  []string
}

func (e *LayerError) Error() string {
	switch {
	case e.Wanted != "":
		return fmt.Sprintf("there is no %s %q; %s", e.Kind, e.Wanted, words.Choices(e.Wanted, e.Names))
	case len(e.Names) == 0:
		return "it has no " + e.Kind
	}
	return fmt.Sprintf("it has several %ss; give --layer one of: %s", e.Kind, words.List(e.Names))
}

// A Source is the bytes of one file, after any decompression. A format reads
// them through just one of Stream, Text, OnDisk and OpenFile.
type Source struct {
	*Options
	// Name is what messages call the file.
	Name string
	// Stream reports its own progress as it is read.
	Stream *bufio.Reader
	// OnDisk returns the path of a plain file with the same bytes, for formats that
	// seek. The file lasts until the table is closed.
	OnDisk func() (string, error)
	// IsPlainFile is true if OnDisk would copy nothing.
	IsPlainFile bool
	// Sidecar opens the file beside this one that has the same name but for an ending, which
	// is given without its dot and matches in any letter case. Its error is fs.ErrNotExist
	// if there is none. The caller closes it.
	Sidecar func(ending string) (io.ReadCloser, error)
	// Progress is told how many bytes of the file on disk have been dealt with.
	Progress func(bytes int64)
}

// OpenFile opens the file that OnDisk gives, to be read at any offset until closers are run.
func (s *Source) OpenFile(closers *Closers) (*io.SectionReader, error) {
	path, err := s.OnDisk()
	if err != nil {
		return nil, err
	}
	return closers.OpenFile(path)
}

// Start returns the first bytes of the source without consuming them.
func (s *Source) Start() []byte {
	start, _ := s.Stream.Peek(4096) // An error here recurs on reading.
	return start
}

// TextStart returns Start as UTF-8.
func (s *Source) TextStart() []byte {
	start, _ := io.ReadAll(s.Decode(bytes.NewReader(s.Start()))) // A character may be cut off at the end.
	return start
}

// Text returns the source as UTF-8.
func (s *Source) Text() io.Reader { return s.Decode(s.Stream) }

// Decode returns text as UTF-8, as far as its encoding is stated or marked.
func (o *Options) Decode(text io.Reader) io.Reader {
	if stated, err := htmlindex.Get(o.Encoding); err == nil && stated != unicode.UTF8 {
		text = transform.NewReader(text, unicode.BOMOverride(stated.NewDecoder()))
	}
	return textfile.UTF8(text)
}

// A ReaderFunc is an io.Reader.
type ReaderFunc func(into []byte) (int, error)

func (f ReaderFunc) Read(into []byte) (int, error) { return f(into) }

// Counting returns a reader that tells onRead the size of each read of r.
func Counting(r io.Reader, onRead func(bytes int64)) io.Reader {
	return ReaderFunc(func(into []byte) (int, error) {
		n, err := r.Read(into)
		onRead(int64(n))
		return n, err
	})
}
