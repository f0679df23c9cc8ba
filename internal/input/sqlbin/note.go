package sqlbin

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
)

// The last two columns of an answer. One counts the table's rows that a row stands for, and the other has a Note.
const (
	RowsColumn = "densitile_rows"
	NoteColumn = "densitile_note"
)

// TimeColumn has the time of an answer's row. Neither it nor a MeasureColumn
// has the name that it has in the table, since that may be a class too.
const TimeColumn = "densitile_time"

// MeasureColumn returns the name of the answer's column for one of Note.Measures.
func MeasureColumn(index int) string { return "densitile_measure" + strconv.Itoa(index+1) }

const notePrefix = "densitile:"

// A Note says what the pixels of an answer mean. Every row has it, since an answer
// may be cut into parts, and may lose its header.
type Note struct {
	Grid dtile.Grid
	// Axes are the names of x and y on a plane.
	Axes    [2]string
	Classes []string
	// Measures, Weight and Time are the names of the table's columns. Unit is "" unless the query stated one.
	Measures     []string
	Weight, Time string
	Unit         period.Unit
	// Skipped is "" in a row of pixels. In a row that stands for those that could not be binned, it is the reason.
	Skipped string
	// Escaped is true if the text of the answer has been written as in ClickHouse's TabSeparated.
	Escaped bool
}

// String writes the note as the query of a URL. It ends with an apostrophe, which
// shows whether the database has put backslashes into the answer's text.
func (n Note) String() string {
	values := url.Values{"zoom": {strconv.Itoa(n.Grid.MaxZoom)}, "class": n.Classes, "measure": n.Measures}
	if n.Grid.Plane {
		extent, _ := n.Grid.Extent.MarshalText()
		values["plane"] = []string{string(extent)}
		values["axis"] = n.Axes[:]
	}
	optional := map[string]string{"weight": n.Weight, "time": n.Time, "unit": string(n.Unit), "skipped": n.Skipped}
	for key, value := range optional {
		if value != "" {
			values.Set(key, value)
		}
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
	note.Measures = values["measure"]
	note.Weight = values.Get("weight")
	note.Time = values.Get("time")
	if values.Has("unit") {
		if note.Unit, err = period.ParseUnit(values.Get("unit")); err != nil {
			return Note{}, false
		}
	}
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
	names := append([]string{"x", "y"}, n.Classes...)
	for i := range n.Measures {
		names = append(names, MeasureColumn(i))
	}
	if n.Time != "" {
		names = append(names, TimeColumn)
	}
	return append(names, "count", RowsColumn, NoteColumn)
}

// Agrees reports whether the rows of two notes can go in one dataset.
func (n Note) Agrees(other Note) bool {
	return n.Grid == other.Grid && n.Time == other.Time && n.Unit == other.Unit && slices.Equal(n.Measures, other.Measures)
}

// TimeFlag returns the --time of the query.
func (n Note) TimeFlag() string {
	if n.Unit == "" {
		return n.Time
	}
	return n.Time + ":" + string(n.Unit)
}

var unescaper = strings.NewReplacer(
	`\\`, `\`, `\'`, "'",
	`\t`, "\t", `\n`, "\n", `\r`, "\r",
	`\0`, "\x00", `\b`, "\b", `\f`, "\f",
)

// Unescape returns the value of a field of ClickHouse's TabSeparated.
func Unescape(field string) string { return unescaper.Replace(field) }
