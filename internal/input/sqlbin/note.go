package sqlbin

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
)

// The last two columns of an answer. One counts the table's rows that a row stands for, and the other has a Note.
const (
	RowsColumn = "densitile_rows"
	NoteColumn = "densitile_note"
)

const notePrefix = "densitile:"

// A Note says what the pixels of an answer mean. Every row has it, since an answer
// may be cut into parts, and may lose its header.
type Note struct {
	Grid dtile.Grid
	// Axes are the names of x and y on a plane.
	Axes    [2]string
	Classes []string
	// Skipped is "" in a row of pixels. In a row that stands for those that could not be binned, it is the reason.
	Skipped string
	// Escaped is true if the text of the answer has been written as in ClickHouse's TabSeparated.
	Escaped bool
}

// String writes the note as the query of a URL. It ends with an apostrophe, which
// shows whether the database has put backslashes into the answer's text.
func (n Note) String() string {
	values := url.Values{"zoom": {strconv.Itoa(n.Grid.MaxZoom)}, "class": n.Classes}
	if n.Grid.Plane {
		extent, _ := n.Grid.Extent.MarshalText()
		values["plane"] = []string{string(extent)}
		values["axis"] = n.Axes[:]
	}
	if n.Skipped != "" {
		values.Set("skipped", n.Skipped)
	}
	return notePrefix + values.Encode() + "'"
}

// IsNote reports, quickly, whether text starts and ends as a note does.
func IsNote(text string) bool {
	return strings.HasPrefix(text, notePrefix) && strings.HasSuffix(text, "'")
}

// ParseNote is the inverse of Note.String.
func ParseNote(text string) (note Note, ok bool) {
	if !IsNote(text) {
		return Note{}, false
	}
	text, note.Escaped = strings.CutSuffix(text[len(notePrefix):len(text)-1], `\`)
	values, err := url.ParseQuery(text)
	if err != nil {
		return Note{}, false
	}
	note.Classes = values["class"]
	note.Skipped = values.Get("skipped")
	copy(note.Axes[:], values["axis"])

	grid := &note.Grid
	if grid.MaxZoom, err = strconv.Atoi(values.Get("zoom")); err != nil {
		return Note{}, false
	}
	grid.Plane = values.Has("plane")
	return note, !grid.Plane || grid.Extent.UnmarshalText([]byte(values.Get("plane"))) == nil
}

// Columns returns the names of the answer's columns.
func (n Note) Columns() []string {
	return slices.Concat([]string{"x", "y"}, n.Classes, []string{"count", RowsColumn, NoteColumn})
}

var unescaper = strings.NewReplacer(
	`\\`, `\`, `\'`, "'",
	`\t`, "\t", `\n`, "\n", `\r`, "\r",
	`\0`, "\x00", `\b`, "\b", `\f`, "\f",
)

// Unescape returns the value of a field of ClickHouse's TabSeparated.
func Unescape(field string) string { return unescaper.Replace(field) }
