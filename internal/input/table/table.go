// Package table is the contract between an input format and its readers. A
// Format opens a Source as a Table; the reader looks at the Header, says which
// columns it wants, and is then fed the rows as fields of text.
package table

import (
	"bytes"
	"errors"
	"io"
)

// MaxRecord is the most bytes that one row may take in any format.
const MaxRecord = 64 << 20

// A reader of several files passes over those that fail with these errors,
// since some parts of an export hold nothing.
var (
	ErrEmpty  = errors.New("the file is empty")
	ErrNoRows = errors.New("there are no rows below the header")
)

// ErrNoPosition is wrapped by the error for a file that is sound, but cannot hold
// positions, such as a list of labels. A folder or an archive passes over it.
var ErrNoPosition = errors.New("it cannot hold positions")

// ErrCutShort stands for io.ErrUnexpectedEOF in messages.
var ErrCutShort = errors.New("the data ends early; was the download or copy cut short?")

// ReadError rewords io.ErrUnexpectedEOF for a user. Other errors, and nil, pass through.
func ReadError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	return err
}

// A Format is all that is known of one kind of file.
type Format struct {
	// Name is its value of --format, and Aliases are others that mean the same.
	Name    string
	Aliases []string
	// Title is what the help calls it.
	Title string
	// Endings, without the dot, mark the files of a folder or archive that are read.
	Endings []string
	// Sidecars are the endings of the files that go with one of this format, such as a Shapefile's dbf.
	Sidecars []string
	// ZipMember, for a format that is itself a zip archive, is a member that tells it from a plain archive.
	ZipMember string
	// Matches reports whether a source starts with the format's signature.
	Matches func(*Source) bool
	// Open reads as far as the header and the first rows.
	Open func(*Source) (Table, error)
}

// Signature returns a Format.Matches for files that start with some bytes.
func Signature(prefix string) func(*Source) bool {
	return func(s *Source) bool { return bytes.HasPrefix(s.Start(), []byte(prefix)) }
}

// A Table is an open file of any format.
type Table interface {
	Header() *Header
	// Next returns the coming rows, or io.EOF. It may reuse the memory of a part
	// that it returned before. One goroutine calls it at a time.
	Next(reuse Part) (Part, error)
	io.Closer
}

// A Part is some rows of a table. Different parts may be fed at the same time.
type Part interface {
	Feed(want *Want, to Sink) error
}

// A Sink takes rows. Their fields are valid only during the call.
type Sink interface {
	// Row takes any row. line is its number in Header.Unit.
	Row(line int64, fields [][]byte) error
	// FastRow offers a row whose numbers are already read; only its Text columns
	// need be in fields. A row that is not taken must be given to Row.
	FastRow(numbers *Numbers, fields [][]byte) (taken bool, err error)
}

// A Want tells a format what a sink reads, so that it can skip the rest.
type Want struct {
	// Columns are those whose fields must be filled, in rising order.
	Columns []int
	// Exact are the columns whose text must parse to exactly the number that is stored.
	Exact []int
	// Numeric are the columns that are read as numbers, even where a format shows a date or a boolean.
	Numeric []int
	// Roles has a role for every column if FastRow may be used, and is otherwise nil.
	Roles []Role
}

// A Role is what FastRow takes a column as.
type Role uint8

// The roles before Text are indices of Numbers.
const (
	X Role = iota
	Y
	Weight
	Text
)

// Numbers are the position and the weight of a row, by Role.
type Numbers [Text]float64

// NewNumbers returns Numbers with the weight that a row has if no column gives one.
func NewNumbers() *Numbers { return &Numbers{Weight: 1} }
