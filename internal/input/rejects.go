package input

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/safecsv"
	"github.com/densitile/densitile/internal/text/words"
)

// skip accounts for a row that cannot be used.
func (c *collector) skip(f fault, line int64, fields [][]byte) error {
	if c.scan.spec.Strict {
		return fmt.Errorf("%s %d: %s", c.unit, line, c.explain(f, fields))
	}
	c.tally.skip(f.why, c.input, line, func() string { return c.explain(f, fields) })
	if c.scan.rejects == nil {
		return nil
	}
	record := []string{c.scan.inputs[c.input].name, strconv.FormatInt(line, 10), reasonNames[f.why]}
	for i, field := range fields {
		text, _, _ := parse.Label(field)
		if i == c.geometry && (!utf8.Valid(field) || slices.Contains(field, 0)) {
			text = hex.EncodeToString(field)
		}
		record = append(record, text)
	}
	w := safecsv.NewWriter(&c.rejected)
	w.Write(record...)
	return w.Flush()
}

// startRejects writes a header for an input's rejects, unless they have the one before.
func (s *scan) startRejects(names []string) error {
	if s.rejects == nil || slices.Equal(names, s.rejectNames) {
		return nil
	}
	s.rejectNames = names
	w := safecsv.NewWriter(s.rejects)
	w.Write(append([]string{"input", "line", "reason"}, names...)...)
	return w.Flush()
}

func (c *collector) flushRejects() (err error) {
	if c.rejected.Len() > 0 {
		_, err = c.rejected.WriteTo(c.scan.rejects)
	}
	return err
}

func (c *collector) explain(f fault, fields [][]byte) string {
	name, value := c.names[f.column], words.Quote(string(trim(fields[f.column])))
	flag := map[int]string{c.x: "--x", c.y: "--y", c.weight: "--weight", c.geometry: "--geometry"}[f.column]
	switch f.why {
	case tooFewFields:
		return fmt.Sprintf("the row has %d of the header's %d fields", len(fields), len(c.names))
	case tooManyFields:
		return fmt.Sprintf("the row has %d fields and the header %d; does a value hold a delimiter or a decimal comma without quotes?", len(fields), len(c.names))
	case emptyCoordinate, emptyWeight:
		return name + " is empty"
	case badCoordinate, badWeight:
		return fmt.Sprintf("%s %s is not a number; is %s the right column?", name, value, cmp.Or(flag, "that"))
	case badValue:
		return fmt.Sprintf("%s %s is not a number", name, value)
	case badDate:
		return fmt.Sprintf("%s %s is not a date with the part that is wanted", name, value)
	case badGeometry:
		return fmt.Sprintf("%s %s is not sound WKT, WKB or GeoJSON, nor a pair of coordinates", name, value)
	case lineGeometry:
		return name + " is a line; only points and polygons can be counted"
	case wrongHemisphere:
		return fmt.Sprintf("%s %s has the letter of the other axis; are --x and --y swapped?", name, value)
	case negativeWeight:
		return fmt.Sprintf("%s %s is negative", name, value)
	case weightRange:
		return fmt.Sprintf("%s %s is outside 0.000001..9e15; scale the column", name, value)
	default:
		return c.domain.explain(f.why, c.blamed[0], c.blamed[1])
	}
}
