package input

import (
	"bytes"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/parse"
)

const (
	// mostTitleLines is how far down a header is looked for.
	mostTitleLines = 200
	sniffedRows    = 20
	sniffedBytes   = 32 << 10
)

// In order of preference: text that splits evenly at a tab or a semicolon may
// well split at its decimal commas too.
const usualDelimiters = "\t;|, "

func delimiterNamed(name string) byte {
	if len(name) == 1 && !strings.ContainsAny(name, "\"\r\n") {
		return name[0]
	}
	return map[string]byte{"tab": '\t', `\t`: '\t', "space": ' ', "spaces": ' ', "comma": ',', "semicolon": ';', "pipe": '|'}[name]
}

// A start is where a table begins in delimited text, and how it is written.
type start struct {
	dialect
	offset int
	named  bool // whether its first record is a header
	titles int  // the lines above it that are not blank or comments
}

// sniff finds the table below any titles and comments: at the first line that
// names the columns that are wanted, or else where the rows become regular.
func (r *Reader) sniff(text []byte) start {
	delimiters := usualDelimiters
	var starts []start
	for offset, titles := 0, 0; offset < len(text) && len(starts) < mostTitleLines; {
		line, _, _ := bytes.Cut(text[offset:], []byte("\n"))
		bare := bytes.Trim(line, " \r\"")
		if sep, ok := bytes.CutPrefix(bytes.ToLower(bare), []byte("sep=")); ok && len(sep) > 0 {
			delimiters = string(sep[:1])
		} else if len(bytes.Trim(bare, usualDelimiters)) > 0 {
			starts = append(starts, start{offset: offset, titles: titles})
			if !isComment(bare) {
				titles++
			}
		}
		offset += len(line) + 1
	}
	if r.spec.Delimiter != "" {
		delimiters = string(delimiterNamed(r.spec.Delimiter))
	}
	// Nothing beats a first line that names the columns, which spares most files the search.
	best, score := r.bestStart(text, starts[:min(len(starts), 1)], delimiters)
	if score < namesColumns {
		best, _ = r.bestStart(text, starts, delimiters)
	}
	return best
}

func (r *Reader) bestStart(text []byte, starts []start, delimiters string) (best start, bestScore int) {
	best = start{dialect: dialect{delimiters[0]}, named: !r.spec.NoHeader}
	for _, delimiter := range []byte(delimiters) {
		for _, s := range starts {
			s.dialect = dialect{delimiter}
			rows := s.records(text[s.offset:])
			var score int
			s.named, score = r.judge(rows)
			if delimiter == ' ' {
				score-- // Any sentence splits at spaces.
			}
			if score > bestScore || score == bestScore && score > 0 && s.offset < best.offset {
				best, bestScore = s, score
			}
			if score >= namesColumns-1 || score >= regular-1 && !s.named {
				break
			}
		}
	}
	return best, bestScore
}

func isComment(line []byte) bool {
	return bytes.HasPrefix(line, []byte("#")) || bytes.HasPrefix(line, []byte("//")) || bytes.HasPrefix(line, []byte("```"))
}

// records returns the first few, as far as they can be read.
func (d dialect) records(text []byte) (rows [][]string) {
	s := chunk{dialect: d, text: bytes.Clone(text[:min(len(text), sniffedBytes)])}.scanner()
	for len(rows) < sniffedRows && s.next() {
		rows = append(rows, texts(s.fields))
	}
	return rows
}

// Scores of judge. They are two apart, so that one may be taken off for a weak delimiter.
const (
	plausible = 2 * (iota + 1)
	regular
	commentNamesColumns
	namesColumns
)

// judge scores the guess that a table starts with the first of some rows, and
// says whether that row is then a header.
func (r *Reader) judge(rows [][]string) (named bool, score int) {
	if len(rows) == 0 {
		return false, 0
	}
	fit := 0
	for _, row := range rows[1:] {
		if width(row) <= len(rows[0]) && len(row) >= width(rows[0]) {
			fit++
		}
	}
	even := 2*fit >= len(rows)-1
	isHeader := func(rows [][]string) bool {
		if r.spec.NoHeader || len(rows) == 0 {
			return false
		}
		h := newHeader(rows[0], true, "")
		h.sample = rows[1:]
		return h.namesPlace(&r.spec)
	}
	switch data, comment, header := looksLikeData(rows[0]), isComment([]byte(rows[0][0])), isHeader(rows) && !isHeader(rows[1:]); {
	case header && comment:
		return true, commentNamesColumns
	case header:
		return true, namesColumns
	case comment:
		return true, 0
	case (data || r.spec.NoHeader) && even && width(rows[0]) > 1:
		return false, regular
	case r.spec.NoHeader:
		return false, 0
	case even && width(rows[0]) > 1 && len(rows) > 1 && looksLikeData(rows[1]):
		return true, regular
	case width(rows[0]) > 1:
		return true, plausible
	}
	return true, 0
}

// looksLikeData reports whether a row has two numbers, and they are not the years that head a wide table.
func looksLikeData(row []string) bool {
	numbers := slices.DeleteFunc(slices.Clone(row), func(field string) bool { return !parse.IsNumber(field) })
	years := !slices.ContainsFunc(numbers, func(n string) bool { return len(n) != 4 || n < "1800" || n > "2100" })
	return len(numbers) >= 2 && (!years || parse.IsNumber(row[0]))
}

// width counts the fields of a row, up to the last that is not empty.
func width(row []string) int {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return len(row)
}
