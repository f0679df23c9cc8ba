// Package darwincore reads the meta.xml of a Darwin Core archive, which says which
// of its files are the core table and its extensions, and how they are written.
package darwincore

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/densitile/densitile/internal/input/delimited"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

// MetaFile is the name of the description.
const MetaFile = "meta.xml"

const (
	maxMetaFile     = 4 << 20
	maxHeaderLine   = 64 << 10
	mostColumns     = 10_000
	mostHeaderLines = 1000
)

// An Archive is what a meta.xml says.
type Archive struct {
	Core       *Table   `xml:"core"`
	Extensions []*Table `xml:"extension"`
}

// A Table is the core or an extension.
type Table struct {
	// Locations are its files, by their paths from the folder of meta.xml.
	Locations   []string `xml:"files>location"`
	Encoding    string   `xml:"encoding,attr"`
	Delimiter   string   `xml:"fieldsTerminatedBy,attr"`
	Quote       *string  `xml:"fieldsEnclosedBy,attr"`
	HeaderLines uint     `xml:"ignoreHeaderLines,attr"`
	ID          field    `xml:"id"`
	CoreID      field    `xml:"coreid"`
	Fields      []field  `xml:"field"`
}

// A field with no index is a constant, which is in no column.
type field struct {
	Index *uint  `xml:"index,attr"`
	Term  string `xml:"term,attr"`
}

// Parse reads a meta.xml. It returns nil for one that describes something else.
func Parse(r io.Reader) (*Archive, error) {
	text, err := io.ReadAll(io.LimitReader(textfile.UTF8(r), maxMetaFile))
	if err != nil || !bytes.Contains(text, []byte("<archive")) || !bytes.Contains(text, []byte("<core")) {
		return nil, err
	}
	// All that is needed is ASCII, but for a rare file name, so the declared encoding is not heeded.
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, []byte("?"))))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var archive Archive
	if err := decoder.Decode(&archive); err != nil {
		return nil, fmt.Errorf("the description of the Darwin Core archive is damaged: %s", words.Quote(err.Error()))
	}
	if archive.Core == nil || len(archive.Core.Locations) == 0 {
		return nil, errors.New("the Darwin Core archive names no core file")
	}
	return &archive, nil
}

// Format returns the way to open the table's files.
func (t *Table) Format() *table.Format { return &table.Format{Open: t.open} }

func (t *Table) open(source *table.Source) (table.Table, error) {
	options, err := t.options(*source.Options)
	if err != nil {
		return nil, err
	}
	terms, err := t.columnNames()
	if err != nil {
		return nil, err
	}
	described := *source
	described.Options = &options
	described.Stream = bufio.NewReader(described.Text())
	if options.Encoding != "" {
		options.Encoding = "utf-8" // That is what Text has made of it.
	}
	if terms != nil && !t.prefersHeader(&described, terms) {
		if described.Stream, err = blankLines(described.Stream, t.HeaderLines); err != nil {
			return nil, err
		}
		options.NoHeader = true
		options.ColumnNames = terms
	}
	return delimited.Format.Open(&described)
}

// options fills in what the user's flags leave open.
func (t *Table) options(options table.Options) (table.Options, error) {
	options.Delimiter = cmp.Or(options.Delimiter, t.Delimiter)
	if delimited.CheckDelimiter(options.Delimiter) != nil {
		return options, fmt.Errorf("%s gives the delimiter %s, which is not read", MetaFile, words.Quote(t.Delimiter))
	}
	options.Encoding = cmp.Or(options.Encoding, t.Encoding)
	if _, err := htmlindex.Get(options.Encoding); options.Encoding != "" && err != nil {
		return options, fmt.Errorf("%s gives the unknown encoding %s; give --encoding", MetaFile, words.Quote(t.Encoding))
	}
	if t.Quote != nil && !slices.Contains([]string{"", `"`, `\"`}, *t.Quote) {
		return options, fmt.Errorf("%s gives the quote %s, which is not read", MetaFile, words.Quote(*t.Quote))
	}
	options.Unquoted = t.Quote != nil && *t.Quote == ""
	if t.HeaderLines > mostHeaderLines {
		return options, fmt.Errorf("%s is over the limit of %d header lines", MetaFile, mostHeaderLines)
	}
	return options, nil
}

// columnNames returns the last word of each column's term, or its number if it has none.
func (t *Table) columnNames() ([]string, error) {
	var names []string
	ids := []field{{t.ID.Index, "id"}, {t.CoreID.Index, "coreid"}}
	for _, f := range slices.Concat(ids, t.Fields) {
		if f.Index == nil {
			continue
		}
		if *f.Index >= mostColumns {
			return nil, fmt.Errorf("%s is over the limit of %d columns", MetaFile, mostColumns)
		}
		for len(names) <= int(*f.Index) {
			names = append(names, strconv.Itoa(len(names)+1))
		}
		names[*f.Index] = strings.TrimSpace(f.Term[strings.LastIndexAny(f.Term, "/#:")+1:])
	}
	return names, nil
}

// prefersHeader reports whether the file's own header names the columns. The standard
// lets a header say anything, so the terms are taken where only they name the position.
func (t *Table) prefersHeader(source *table.Source, terms []string) bool {
	if t.HeaderLines != 1 {
		return false
	}
	if source.NamesPosition == nil || !source.NamesPosition(table.NewHeader(terms, true, "")) {
		return true
	}
	source.Stream = bufio.NewReaderSize(source.Stream, maxHeaderLine)
	start, _ := source.Stream.Peek(maxHeaderLine) // An error here recurs on reading.
	line, _, _ := strings.Cut(string(start), "\n")
	names := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("\t,;|\"\r", r) })
	return source.NamesPosition(table.NewHeader(names, true, ""))
}

// blankLines empties the first lines of a text, so that the others keep their numbers.
func blankLines(text *bufio.Reader, lines uint) (*bufio.Reader, error) {
	for left := lines; left > 0; {
		_, err := text.ReadSlice('\n')
		switch {
		case err == nil:
			left--
		case errors.Is(err, io.EOF):
			return nil, table.ErrNoRows
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, err
		}
	}
	return bufio.NewReader(io.MultiReader(strings.NewReader(strings.Repeat("\n", int(lines))), text)), nil
}
