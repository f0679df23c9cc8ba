package table

import (
	"bytes"
	"slices"
)

// Text files and sheets often have titles and comments above the table. Their
// formats try each of the first rows as its start, and take the best Score.
const (
	// MostTitleRows is how far down the start is looked for.
	MostTitleRows = 200
	// ScoredRows is how many rows ScoreStart needs.
	ScoredRows = 20
)

// A Score says how likely it is that a table starts at some row.
type Score int

// The scores are two apart, so that a format can take one off for a weak guess.
const (
	// Unlikely is a comment, or a row of one field.
	Unlikely Score = 2 * iota
	// Plausible is a row of several fields.
	Plausible
	// Regular is the first of rows that have the same width and hold numbers.
	Regular
	// CommentNamesPosition is a comment that would do as the header.
	CommentNamesPosition
	// NamesPosition is a header with the columns that the reader is looking for.
	NamesPosition
)

// ScoreStart scores the guess that a table starts with the first of some rows,
// and says whether that row is then a header.
func (o *Options) ScoreStart(rows [][]string) (score Score, named bool) {
	if len(rows) == 0 {
		return Unlikely, false
	}
	first := rows[0]
	isComment := IsComment([]byte(first[0]))
	// A title may happen to hold the right words, and then the true header follows it.
	isHeader := o.startsWithHeader(rows) && !o.startsWithHeader(rows[1:])
	isRegular := Width(first) > 1 && haveOneWidth(rows)

	switch {
	case isHeader && isComment:
		return CommentNamesPosition, true
	case isHeader:
		return NamesPosition, true
	case isComment:
		return Unlikely, true
	case isRegular && (o.NoHeader || startsWithData(rows)):
		return Regular, false
	case o.NoHeader:
		return Unlikely, false
	case isRegular && len(rows) > 1 && (holdsPosition(rows[1]) || slices.ContainsFunc(rows[1], isPair)):
		return Regular, true
	case Width(first) > 1:
		return Plausible, true
	}
	return Unlikely, true
}

func (o *Options) startsWithHeader(rows [][]string) bool {
	if o.NoHeader || o.NamesPosition == nil || len(rows) == 0 {
		return false
	}
	header := NewHeader(rows[0], true, "")
	header.Preview = rows[1:]
	return o.NamesPosition(header)
}

// haveOneWidth reports whether at least half of the later rows are as wide as
// the first, give or take empty fields at the end.
func haveOneWidth(rows [][]string) bool {
	first, later := rows[0], rows[1:]
	fitting := 0
	for _, row := range later {
		if Width(row) <= len(first) && len(row) >= Width(first) {
			fitting++
		}
	}
	return 2*fitting >= len(later)
}

// Width counts the fields of a row, up to the last that is not empty.
func Width(row []string) int {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return len(row)
}

// IsComment reports whether a line starts with a comment mark or a Markdown fence.
func IsComment(line []byte) bool {
	return bytes.HasPrefix(line, []byte("#")) ||
		bytes.HasPrefix(line, []byte("//")) ||
		bytes.HasPrefix(line, []byte("```"))
}
