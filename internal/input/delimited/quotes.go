package delimited

import (
	"bytes"

	"github.com/densitile/densitile/internal/input/parse"
)

// Many programs never quote, and so write values such as `"Old Mill pond` or `snow depth 6"` as they
// are. To take the first for an opening quote would swallow every row as far as the second. A line
// is therefore plain, with quotes that are ordinary characters, if it has the header's fields as it
// stands, and its quote would run on over what is another row.

// A layout says where the records of some text are.
type layout struct {
	// end is the length of the whole records at the start of the text.
	end int
	// plainLines are the offsets of the plain lines, in order.
	plainLines []int
}

// layOut finds the records of text, which is the last of its file if final is true.
// It hops from quote to quote, so that text without quotes costs one search.
func (d dialect) layOut(text []byte, final bool) layout {
	var found layout
	for at := 0; ; {
		quote := len(text)
		if i := bytes.IndexByte(text[at:], '"'); i >= 0 && !d.unquoted {
			quote = at + i
		}
		if i := bytes.LastIndexByte(text[at:quote], '\n'); i >= 0 {
			found.end = at + i + 1
		}
		if quote == len(text) {
			break
		}
		at = quote + 1
		if !d.startsField(text, quote) {
			continue
		}

		record := text[found.end:]
		meaning, length := d.judgeQuote(record, quote-found.end, final)
		if meaning == undecided {
			break
		}
		if meaning == ordinary {
			found.plainLines = append(found.plainLines, found.end)
		}
		at = found.end + length
	}
	if final {
		found.end = len(text) // The scanner reports a quote that is left open.
	}
	return found
}

// A quoteMeaning is what a quote at the start of a field turns out to be.
type quoteMeaning int

const (
	opensField quoteMeaning = iota
	ordinary
	undecided // until there is more text
)

// judgeQuote tells what the quote at an index means, in text that starts with its record.
// length is how much of the text that settles: up to the closing quote, or the end of a plain line.
func (d dialect) judgeQuote(text []byte, quote int, final bool) (meaning quoteMeaning, length int) {
	closing := closingQuote(text, quote+1)
	if closing >= 0 && !d.isSuspect(text[quote:closing]) {
		return opensField, closing + 1
	}

	line, rest, lineEnds := bytes.Cut(text, []byte{'\n'})
	nextLine, _, nextLineEnds := bytes.Cut(rest, []byte{'\n'})
	if !nextLineEnds && !final {
		return undecided, 0
	}
	if quote < len(line) && d.hasHeaderWidth(line) {
		closesOnLine := closing >= 0 && closing < len(line)
		neverCloses := closing < 0 && final && lineEnds // With no end of line, the file is cut short.
		closesBadly := closing >= 0 && !d.endsField(text[closing+1:])
		if closesOnLine || neverCloses || closesBadly || d.areAlike(line, nextLine) {
			return ordinary, len(line)
		}
	}
	if closing < 0 {
		return undecided, 0
	}
	return opensField, closing + 1
}

// isSuspect reports whether quoted text runs over a line break, or over a tab that is the delimiter.
// Other delimiters are common in text, and are just what quotes are for.
func (d dialect) isSuspect(quoted []byte) bool {
	return bytes.IndexByte(quoted, '\n') >= 0 || d.delimiter == '\t' && bytes.IndexByte(quoted, '\t') >= 0
}

func (d dialect) hasHeaderWidth(line []byte) bool {
	return d.delimiter != ' ' && d.width > 1 && bytes.Count(line, []byte{d.delimiter}) == d.width-1
}

// areAlike reports whether the line after one of the header's width is another row. A line of an
// address can have the right count of commas by chance, so it must also have numbers in the same columns.
func (d dialect) areAlike(line, next []byte) bool {
	if !d.hasHeaderWidth(next) {
		return false
	}
	if d.delimiter == '\t' {
		return true
	}
	below := bytes.Split(next, []byte{d.delimiter})
	sharedNumbers := 0
	for i, field := range bytes.Split(line, []byte{d.delimiter}) {
		if parse.IsNumber(string(parse.Trim(field))) && parse.IsNumber(string(parse.Trim(below[i]))) {
			sharedNumbers++
		}
	}
	return sharedNumbers >= 2
}

// endsField reports whether text starts with the end of a field, after any padding.
func (d dialect) endsField(text []byte) bool {
	text = bytes.TrimLeft(text, " \r")
	return len(text) == 0 || text[0] == d.delimiter || text[0] == '\n'
}

// startsField reports whether only padding precedes text[i] in its field.
func (d dialect) startsField(text []byte, i int) bool {
	for i > 0 && text[i-1] == ' ' && d.delimiter != ' ' {
		i--
	}
	return i == 0 || text[i-1] == d.delimiter || text[i-1] == '\n'
}

// closingQuote returns the index of the first quote from at that is not one of
// a pair, or -1.
func closingQuote(text []byte, at int) int {
	for {
		i := bytes.IndexByte(text[at:], '"')
		if i < 0 {
			return -1
		}
		quote := at + i
		if quote+1 == len(text) || text[quote+1] != '"' {
			return quote
		}
		at = quote + 2
	}
}
