package input

import (
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
)

// plainRows is the fast path through delimited text. It takes records for as
// long as they are usable, unquoted and have plain decimal numbers, reading each
// number straight from the text. It stops before any other record, which is
// left to scanner.next and collector.row.
func (c *collector) plainRows(s *scanner) error {
	text, roles := s.text, c.roles
	if len(roles) == 0 {
		return nil
	}
	s.fields = slices.Grow(s.fields[:0], len(roles))[:len(roles)]
	for at := s.offset; ; s.offset, s.nextLine = at, s.nextLine+1 {
		numbers := [...]float64{xRole: 0, yRole: 0, weightRole: 1}
		for i, role := range roles {
			if at+parse.Lookahead > len(text) {
				return nil
			}
			if role == textRole {
				end := s.fieldEnd(at)
				if text[at] == '"' || text[at] == ' ' || end == len(text) {
					return nil
				}
				s.fields[i], at = text[at:end], end
			} else {
				var n int
				if numbers[role], n = parse.Decimal((*[parse.Lookahead]byte)(text[at:])); n == 0 {
					return nil
				}
				if at += n; text[at] == '\r' && text[at+1] == '\n' {
					at++
				}
			}
			separator := s.delimiter
			if i == len(roles)-1 {
				separator = '\n'
			}
			if text[at] != separator {
				return nil
			}
			at++
		}
		if taken, err := c.plainRow(&numbers, s.fields); !taken || err != nil {
			return err
		}
	}
}

// plainRow takes a row whose numbers, by role, are already read, unless it has
// a fault. Only the fields of its classes and measures need be there.
func (c *collector) plainRow(numbers *[3]float64, fields [][]byte) (taken bool, err error) {
	p, why := Point{Y: numbers[yRole], Weight: numbers[weightRole]}, reasonCount
	if p.Weight >= minWeight && p.Weight <= maxWeight && c.surveys == nil {
		p.X, why = c.domain.admit(numbers[xRole], p.Y)
	}
	if why != usable {
		return false, nil
	}
	if c.lone >= 0 {
		if recent := &c.recent[quickHash(fields[c.lone])]; recent.valid && recent.key == string(fields[c.lone]) {
			p.Set = recent.set
			c.tally.rows++
			return true, c.add(p)
		}
	}
	if f, err := c.readValues(fields); f.why != usable || err != nil {
		return false, nil //nolint:nilerr // The plain path meets it again, and knows the line.
	}
	if p.Set, err = c.set(0); err != nil {
		return false, nil //nolint:nilerr // The same.
	}
	c.tally.rows++
	return true, c.add(p)
}
