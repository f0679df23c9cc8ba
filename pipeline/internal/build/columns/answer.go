package columns

import (
	"errors"
	"slices"

	"github.com/densitile/densitile/internal/input/sqlbin"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// An Answer is what is known of a table that the query of `densitile sql` made.
type Answer struct {
	sqlbin.Note
	// NoteColumn has that note in every row. RowsColumn has how many of the database's rows the row stands for.
	NoteColumn, RowsColumn int
}

// findAnswer recognises the result of a query by its note, and gives it its header if the database wrote none.
func (p *Planner) findAnswer(plan *Plan) error {
	header := plan.Header
	noteColumn, note, found := findNote(header)
	isBinned := p.flags.Coordinates.Units == point.Pixels
	if found && !isBinned {
		return errors.New("this is the answer to a query of `densitile sql`; give --pixels")
	}
	if !found {
		return nil
	}
	if names := note.Columns(); !header.Named && len(names) == len(header.Names) {
		header.Names = names
		header.Named = true
	}
	rowsColumn, err := header.Find("the answer to the query", sqlbin.RowsColumn)
	plan.Answer = &Answer{Note: note, NoteColumn: noteColumn, RowsColumn: rowsColumn}
	if err != nil {
		return err
	}
	return p.flags.checkAnswer(note)
}

// checkAnswer refuses flags that ask for other measures or another time than a query has grouped by.
func (f *Flags) checkAnswer(note sqlbin.Note) error {
	switch {
	case len(f.Measures) > 0 && !slices.Equal(f.Measures, note.Measures):
		return errors.New("the query did not have this --measure; give it to `densitile sql`, and leave it out here")
	case f.Time != "" && f.Time != note.TimeFlag():
		return errors.New("the query did not have this --time; give it to `densitile sql`, and leave it out here")
	case f.TimeZone != "" && note.Time != "":
		return errors.New("times are taken as the database shows them; " +
			"in place of --time-zone, set the zone of its session, or convert them in a view")
	}
	return nil
}

// measureColumns returns the names that the measures have in the answer.
func (a *Answer) measureColumns() []string {
	var names []string
	for i := range a.Measures {
		names = append(names, sqlbin.MeasureColumn(i))
	}
	return names
}

func findNote(header *table.Header) (column int, note sqlbin.Note, found bool) {
	if len(header.Preview) == 0 {
		return None, note, false
	}
	for column, field := range slices.Backward(header.Preview[0]) {
		if note, found := sqlbin.ParseNote(field); found {
			return column, note, true
		}
	}
	return None, note, false
}
