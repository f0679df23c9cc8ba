package input

import "bytes"

// A dialect is the way that delimited text marks its fields and records.
// A field that starts with a double quote runs to the matching one, and holds
// a quote as two. A quote anywhere else is an ordinary character.
type dialect struct {
	delimiter byte // if it is a space, a run of them is one
}

func lines(text []byte) int64 { return int64(bytes.Count(text, []byte{'\n'})) }

// lastRecordEnd returns the length of the whole records at the start of text.
// It hops from quote to quote, so that text without them costs one search.
func (d dialect) lastRecordEnd(text []byte) (end int) {
	for at := 0; ; {
		quote := len(text)
		if i := bytes.IndexByte(text[at:], '"'); i >= 0 {
			quote = at + i
		}
		if i := bytes.LastIndexByte(text[at:quote], '\n'); i >= 0 {
			end = at + i + 1
		}
		if quote == len(text) {
			return end
		}
		if at = quote + 1; d.startsField(text, quote) {
			closing := closingQuote(text, at)
			if closing < 0 {
				return end
			}
			at = closing + 1
		}
	}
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
		if at += i + 1; at == len(text) || text[at] != '"' {
			return at - 1
		}
		at++
	}
}
