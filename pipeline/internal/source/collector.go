package source

import (
	"encoding/binary"
	"fmt"

	"github.com/densitile/densitile/internal/words"
)

const batchSize = 4096

// The weights that can be counted: below the least, six decimal places round
// to zero; above the greatest, float64 skips whole numbers.
const (
	minWeight = 0.5e-6
	maxWeight = 1<<53 - 1
)

// A collector turns one goroutine's records into points for its sink.
type collector struct {
	domain  Domain
	sets    *dictionary
	sink    Sink
	input   int
	columns columns

	tally  tally
	points []Point
	// Sets by their fields as written, to spare the dictionary's lock, and in
	// front of those the latest with each quickHash, to spare the map.
	known  map[string]knownSet
	recent [256]knownSet
	key    []byte
}

func newCollector(domain Domain, sets *dictionary, sink Sink) *collector {
	return &collector{domain: domain, sets: sets, sink: sink, known: map[string]knownSet{}}
}

// records takes every record that a scanner has.
func (c *collector) records(s *scanner) error {
	for pause := 0; ; pause-- {
		// In a file with no plain rows, trying for them at each one would be a waste.
		if before := s.offset; pause <= 0 {
			if err := c.plainRows(s); err != nil {
				return err
			}
			if s.offset == before {
				pause = 16
			}
		}
		if !s.next() {
			return s.err
		}
		if err := c.row(s.line, s.fields); err != nil {
			return err
		}
	}
}

func (c *collector) row(line int64, fields [][]byte) error {
	c.tally.rows++
	p, why, column := c.point(fields)
	if why != usable {
		c.tally.skip(why, c.input, line, func() string { return c.explain(why, p, fields, column) })
		return nil
	}
	if p.Weight == 0 {
		return nil
	}
	return c.accept(line, p, fields)
}

func (c *collector) accept(line int64, p Point, fields [][]byte) (err error) {
	if p.Set, err = c.set(fields); err != nil {
		return fmt.Errorf("line %d: %w", line, err)
	}
	if c.points = append(c.points, p); len(c.points) < batchSize {
		return nil
	}
	return c.flush()
}

func (c *collector) flush() error {
	points := c.points
	c.points = c.points[:0]
	return c.sink.Add(points)
}

// point reads a record's position and weight, or gives a reason to skip it
// and the column at fault.
func (c *collector) point(fields [][]byte) (p Point, why reason, column int) {
	at := &c.columns
	if len(fields) < at.needed {
		return p, tooFewFields, 0
	}
	// A surplus field means that the others may have slipped into the wrong columns.
	for i := len(at.names); i < len(fields); i++ {
		if len(trim(fields[i])) > 0 {
			return p, tooManyFields, 0
		}
	}
	if p.X, why = number(fields[at.x], emptyCoordinate, badCoordinate); why != usable {
		return p, why, at.x
	}
	if p.Y, why = number(fields[at.y], emptyCoordinate, badCoordinate); why != usable {
		return p, why, at.y
	}
	p.X, why = c.domain.admit(p.X, p.Y)
	if p.Weight = 1; why != usable || at.weight < 0 {
		return p, why, 0
	}
	switch p.Weight, why = number(fields[at.weight], emptyWeight, badWeight); {
	case why != usable:
	case p.Weight < 0:
		why = negativeWeight
	case p.Weight > maxWeight || p.Weight > 0 && p.Weight < minWeight:
		why = weightRange
	}
	return p, why, at.weight
}

func number(field []byte, ifEmpty, ifBad reason) (float64, reason) {
	if field = trim(field); len(field) == 0 {
		return 0, ifEmpty
	}
	if v, ok := parseNumber(field); ok {
		return v, usable
	}
	return 0, ifBad
}

func (c *collector) explain(why reason, p Point, fields [][]byte, column int) string {
	name, value := c.columns.names[column], words.Quote(string(trim(fields[column])))
	flag := map[int]string{c.columns.x: "--x", c.columns.y: "--y", c.columns.weight: "--weight"}[column]
	switch why {
	case tooFewFields:
		return fmt.Sprintf("the row has %d of the header's %d fields", len(fields), len(c.columns.names))
	case tooManyFields:
		return fmt.Sprintf("the row has %d fields and the header %d; does a value hold a delimiter without quotes?", len(fields), len(c.columns.names))
	case emptyCoordinate, emptyWeight:
		return fmt.Sprintf("%s is empty", name)
	case badCoordinate, badWeight:
		return fmt.Sprintf("%s %s is not a number; is %s the right column?", name, value, flag)
	case negativeWeight:
		return fmt.Sprintf("%s %s is negative", name, value)
	case weightRange:
		return fmt.Sprintf("%s %s is outside 0.000001..9e15; scale the column", name, value)
	default:
		return c.domain.explain(why, p.X, p.Y)
	}
}

func (c *collector) set(fields [][]byte) (uint16, error) {
	var key []byte
	if classes := c.columns.classes; len(classes) == 1 {
		key = fields[classes[0]]
	} else {
		key = c.key[:0]
		for _, class := range classes {
			key = append(binary.AppendUvarint(key, uint64(len(fields[class]))), fields[class]...)
		}
		c.key = key
	}
	recent := &c.recent[quickHash(key)]
	if recent.valid && recent.key == string(key) {
		return recent.set, nil
	}
	if known, ok := c.known[string(key)]; ok {
		*recent = known
		return known.set, nil
	}
	values := make([]string, len(c.columns.classes))
	for i, class := range c.columns.classes {
		values[i] = string(trim(fields[class]))
	}
	set, err := c.sets.intern(values)
	*recent = knownSet{string(key), set, true}
	c.known[recent.key] = *recent
	return set, err
}

type knownSet struct {
	key   string
	set   uint16
	valid bool
}

// quickHash looks at three bytes, which is enough to tell most labels apart.
func quickHash(key []byte) byte {
	if len(key) == 0 {
		return 0
	}
	return byte(len(key))*59 + key[0] + key[len(key)/2]*7 + key[len(key)-1]*29
}
