package delimited

import (
	"bytes"

	"github.com/densitile/densitile/internal/input/table"
)

// sniffedBytes bounds the text that is split to score one start.
const sniffedBytes = 32 << 10

// usualDelimiters are in order of preference: text that splits evenly at a tab
// or a semicolon may well split at its decimal commas too.
const usualDelimiters = "\t;|, "

// A start is where a table begins in delimited text, and how it is written.
type start struct {
	dialect
	offset int
	named  bool // whether its first record is a header
	titles int  // the lines above it that are not blank or comments
	score  table.Score
}

// findStart finds the table below any titles and comments: at the first line that
// names the columns that are wanted, or else where the rows become regular.
func findStart(text []byte, options *table.Options) start {
	lines, delimiters := firstLines(text)
	if options.Delimiter != "" {
		delimiters = string(delimiterNamed(options.Delimiter))
	}
	// Nothing beats a first line that names the columns, which spares most files the search.
	best := bestStart(text, lines[:min(len(lines), 1)], delimiters, options)
	if best.score == table.NamesPosition {
		return best
	}
	return bestStart(text, lines, delimiters, options)
}

// firstLines returns the lines at which a table could start, and the delimiters
// to try, which a line such as Excel's "sep=;" narrows to one.
func firstLines(text []byte) (lines []start, delimiters string) {
	delimiters = usualDelimiters
	offset, titles := 0, 0
	for line := range bytes.Lines(text) {
		if len(lines) == table.MostTitleRows {
			break
		}
		bare := bytes.Trim(line, " \r\n\"")
		separator, declares := bytes.CutPrefix(bytes.ToLower(bare), []byte("sep="))
		isBlank := len(bytes.Trim(bare, usualDelimiters)) == 0
		if declares && len(separator) > 0 {
			delimiters = string(separator[:1])
		} else if !isBlank {
			lines = append(lines, start{offset: offset, titles: titles})
			if !table.IsComment(bare) {
				titles++
			}
		}
		offset += len(line)
	}
	return lines, delimiters
}

// bestStart tries each delimiter at each line. Of equal scores, the highest line wins.
func bestStart(text []byte, lines []start, delimiters string, options *table.Options) start {
	best := start{dialect: dialect{delimiter: delimiters[0], unquoted: options.Unquoted}, named: !options.NoHeader}
	for _, delimiter := range []byte(delimiters) {
		for _, tried := range lines {
			tried.dialect = dialect{delimiter: delimiter, unquoted: options.Unquoted}
			tried.width = tried.firstWidth(text[tried.offset:])
			score, named := options.ScoreStart(tried.firstRecords(text[tried.offset:]))
			tried.score = score
			tried.named = named
			if delimiter == ' ' {
				tried.score-- // Any sentence splits at spaces.
			}

			ties := tried.score == best.score && tried.score > table.Unlikely
			// With any other delimiter, "lon,lat" names one column of pairs, which has no fast path.
			splitsPair := tried.offset == best.offset && score == table.NamesPosition && best.width == 1 && tried.width == 2
			if tried.score > best.score || ties && (tried.offset < best.offset || splitsPair) {
				best = tried
			}
			// Below a header or a row of data, the lines are all data.
			if score == table.NamesPosition || score == table.Regular && !named {
				break
			}
		}
	}
	return best
}

// firstWidth counts the fields of the first line of text.
func (d dialect) firstWidth(text []byte) int {
	line, _, _ := bytes.Cut(text, []byte{'\n'})
	record := (&chunk{dialect: d, text: bytes.Clone(line)}).scanner()
	if !record.next() { // A quote is left open.
		return 1 + bytes.Count(line, []byte{d.delimiter})
	}
	return len(record.fields)
}

// firstRecords returns the records that a start is scored by, as far as they can be read.
func (d dialect) firstRecords(text []byte) [][]string {
	copied := chunk{dialect: d, text: bytes.Clone(text[:min(len(text), sniffedBytes)])}
	copied.plainLines = d.layOut(copied.text, true).plainLines
	var rows [][]string
	for records := copied.scanner(); len(rows) < table.ScoredRows && records.next(); {
		rows = append(rows, table.Texts(records.fields))
	}
	return rows
}
