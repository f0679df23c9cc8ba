package delimited

import (
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// fastPathRest is how many records go by the general path once the fast path has
// taken none. In a file with no simple records, trying at each would be a waste.
const fastPathRest = 16

// Feed gives each record to the sink: by the fast path while that takes them,
// and otherwise through the scanner.
func (c *chunk) Feed(want *table.Want, to table.Sink) error {
	s := c.scanner()
	numbers := table.NewNumbers()
	for rest := 0; ; rest-- {
		if want.Roles != nil && rest <= 0 {
			before := s.offset
			if err := s.feedSimpleRecords(want.Roles, numbers, to); err != nil {
				return err
			}
			if s.offset == before {
				rest = fastPathRest
			}
		}
		if !s.next() {
			return s.err
		}
		if err := to.Row(s.line, s.fields); err != nil {
			return err
		}
	}
}

// feedSimpleRecords is the fast path. It reads numbers straight from the text,
// without first finding where their fields end. It stops before any record that
// has quotes, padding, an unusual number or the wrong count of fields, that lies
// at the very end of the chunk, or that the sink does not take.
func (s *scanner) feedSimpleRecords(roles []table.Role, numbers *table.Numbers, to table.Sink) error {
	text := s.text
	s.fields = slices.Grow(s.fields[:0], len(roles))[:len(roles)]
	at := s.offset
	for {
		for i, role := range roles {
			if at+parse.Lookahead > len(text) {
				return nil
			}
			if role == table.Text {
				end := s.fieldEnd(at)
				if text[at] == '"' || text[at] == ' ' || end == len(text) {
					return nil
				}
				s.fields[i] = text[at:end]
				at = end
			} else {
				number, length := parse.Decimal((*[parse.Lookahead]byte)(text[at:]))
				if length == 0 {
					return nil
				}
				numbers[role] = number
				at += length
				if text[at] == '\r' && text[at+1] == '\n' {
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
		if taken, err := to.FastRow(numbers, s.fields); !taken || err != nil {
			return err
		}
		s.offset = at
		s.nextLine++
	}
}
