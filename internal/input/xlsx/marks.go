package xlsx

import (
	"bytes"
	"fmt"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// A column may hold true numbers among texts such as 2,5 and 1.200. The texts are
// read as from CSV, under the decimal mark that they show or that --decimal states.
// The true numbers must neither sway that choice nor be changed by it.

// haveDecimalCommas reports whether some column's texts are mostly numbers, of which one needs a decimal comma.
func haveDecimalCommas(rows []row, width int) bool {
	needsComma := make([]bool, width)
	numbersOverWords := make([]int, width)
	for _, r := range rows {
		for _, c := range r.cells {
			text := bytes.TrimSpace(c.text)
			switch {
			case c.kind != textCell || c.column >= width || parse.IsMissing(text):
			case parse.IsNumber(string(text)):
				numbersOverWords[c.column]++
				needsComma[c.column] = needsComma[c.column] || parse.ProvenMark(text) == parse.CommaMark
			default:
				numbersOverWords[c.column]--
			}
		}
	}
	for column, lead := range numbersOverWords {
		if needsComma[column] && lead >= 0 {
			return true
		}
	}
	return false
}

// withoutMark writes a number so that it shows no decimal mark: 2.5 as 25e-1.
func (c cell) withoutMark() []byte {
	whole, fraction, hasPoint := bytes.Cut(c.text, []byte("."))
	if !hasPoint {
		return whole
	}
	return fmt.Appendf(nil, "%s%se-%d", whole, fraction, len(fraction))
}

// asNumber writes what a cell stores so that it is the same number under either
// decimal mark. Only three decimals can be taken for thousands, so 1.234 becomes 1.2340.
func (c cell) asNumber() []byte {
	text := c.text
	switch c.kind {
	case textCell:
		return text
	case formattedCell:
		text = table.AppendFloat(nil, c.number)
	}
	if point := bytes.IndexByte(text, '.'); point >= 0 && len(text)-point == len(".234") {
		return append(text, '0')
	}
	return text
}
