// Package delimited reads CSV and its like. It cuts the text into chunks of
// whole records, which can then be parsed side by side.
package delimited

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// Format is delimited text. It has no signature, and takes what no other format matches.
var Format = &table.Format{
	Name:    "csv",
	Aliases: []string{"tsv"},
	Title:   "CSV",
	Endings: []string{"csv", "tsv", "tab", "psv", "txt", "dat", "xyz"},
	Open:    open,
}

type textTable struct {
	header *table.Header
	*chunker
}

func (t *textTable) Header() *table.Header { return t.header }

func (t *textTable) Close() error { return nil }

func (t *textTable) Next(reuse table.Part) (table.Part, error) {
	next, ok := reuse.(*chunk)
	if !ok {
		next = new(chunk)
	}
	return next, t.cut(next)
}

func open(source *table.Source) (table.Table, error) {
	text := &chunker{r: source.Text(), line: 1}
	top, err := text.peek()
	if err != nil {
		return nil, err
	}
	if text.ended() && len(bytes.TrimSpace(top)) == 0 {
		return nil, table.ErrEmpty
	}
	if isBinary(top) {
		return nil, errors.New("this is no format that can be read; export it as CSV or Parquet")
	}

	start := findStart(top, source.Options)
	startsWithQuote := bytes.HasPrefix(top[start.offset:], []byte{'"'})
	text.dialect = start.dialect
	text.discard(start.offset)
	if start.titles > 0 {
		source.Hints.Add("%s: the table was taken to start at line %d", source.Name, text.line)
	}
	header, err := readHeader(text, start.named)
	if err != nil {
		return nil, err
	}
	switch {
	case source.ColumnNames != nil:
		header.Names = slices.Clone(source.ColumnNames)
		header.Named = true
	case header.Named && lacksRowNames(header):
		header.Names = slices.Insert(header.Names, 0, "")
		if !startsWithQuote { // R quotes its header, unless it is told not to.
			source.Hints.Add("%s: the header is one name short, so the first column was taken as the rows' names; "+
				"if not, give --no-header, and --x and --y by number", source.Name)
		}
	case header.Named && table.MayBeData(header.Names):
		source.Hints.Add("%s: the first line was taken as a header; if it is a row, give --no-header", source.Name)
	}
	return &textTable{header, text}, nil
}

// isBinary reports whether more than an eighth of the first bytes are zero.
func isBinary(text []byte) bool {
	start := text[:min(len(text), 256)]
	return bytes.Count(start, []byte{0}) > len(start)/8
}

// readHeader previews the first chunk, and leaves text at the first row of data.
func readHeader(text *chunker, named bool) (*table.Header, error) {
	var first chunk
	if err := text.cut(&first); err != nil {
		return nil, err
	}
	text.putBack(&first)

	records := first.scanner() // It overwrites first.text, of which putBack has kept a copy.
	if !records.next() {
		return nil, cmp.Or(records.err, table.ErrEmpty)
	}
	top := table.Texts(records.fields)
	var preview [][]string
	if named {
		text.discard(records.offset)
	} else {
		preview = append(preview, top)
	}
	for len(preview) < table.PreviewRows && records.next() {
		preview = append(preview, table.Texts(records.fields))
	}
	if len(preview) == 0 && records.err == nil && text.ended() {
		return nil, table.ErrNoRows
	}
	if named && text.delimiter == ' ' {
		top = withoutCommentMark(top, preview)
	}

	header := table.NewHeader(top, named, "line")
	header.Preview = preview
	header.Localised = true
	header.Semicolons = text.delimiter == ';'
	return header, nil
}

// withoutCommentMark mends a header such as NumPy's "# x y z", whose mark is
// set off by a space like a name, and has no column below it.
func withoutCommentMark(names []string, rows [][]string) []string {
	if len(names) < 2 || !slices.Contains([]string{"#", "##", "%", "//"}, names[0]) {
		return names
	}
	for _, row := range rows {
		if !table.IsComment([]byte(row[0])) && table.Width(row) >= table.Width(names) {
			return names
		}
	}
	return names[1:]
}

// lacksRowNames reports whether every row starts with a name of its own that the header has no column for, as R writes.
func lacksRowNames(header *table.Header) bool {
	names := map[string]bool{}
	hasSurplus := false
	for _, row := range header.Preview {
		name := row[0]
		isFraction := parse.IsNumber(name) && strings.ContainsAny(name, ".,")
		if len(row) != len(header.Names)+1 || name == "" || names[name] || isFraction {
			return false
		}
		names[name] = true
		hasSurplus = hasSurplus || table.Width(row) == len(row) // It is more than a delimiter at the end.
	}
	return hasSurplus
}
