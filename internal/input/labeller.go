package input

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

// A labeller is the part of a collector that finds a row's set.
type labeller struct {
	labels [][]byte // of the current row, after cutting

	// Sets by their labels as written, to spare the dictionary's lock, and in
	// front of those the latest with each quickHash, to spare the map.
	known  map[string]knownSet
	recent [256]knownSet
	key    []byte
}

type knownSet struct {
	key   string
	set   uint16
	valid bool
}

// label cuts the class fields of a row.
func (c *collector) label(fields [][]byte) (fault, error) {
	c.labels = c.labels[:0]
	for i, column := range c.classes {
		label := fields[column]
		if cut := c.cuts[i]; cut.kind != "" {
			var verdict parse.Verdict
			switch label, verdict = cut.apply(trim(label), c.marks[column]); {
			case verdict == parse.Invalid && cut.isDate():
				return fault{badDate, column}, nil
			case verdict == parse.Invalid:
				return fault{badValue, column}, nil
			case verdict == parse.Ambiguous && !cut.isDate():
				return fault{}, c.errAmbiguous(column, fields[column])
			case verdict == parse.Ambiguous && c.surveys == nil:
				return fault{}, fmt.Errorf("%s %s may have the day or the month first; give --date-order dmy or mdy", c.names[column], words.Quote(string(fields[column])))
			}
		}
		c.labels = append(c.labels, label)
	}
	return fault{}, nil
}

// set returns that of the current row, for one of its wide columns if it has any.
func (c *collector) set(wide int) (uint16, error) {
	var key []byte
	if len(c.labels) == 1 && len(c.wide) == 0 {
		key = c.labels[0]
	} else {
		key = binary.AppendUvarint(c.key[:0], uint64(wide))
		for _, label := range c.labels {
			key = append(binary.AppendUvarint(key, uint64(len(label))), label...)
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
	set, err := c.intern(wide)
	if err != nil {
		return 0, err
	}
	if *recent = (knownSet{string(key), set, true}); len(c.known) < 1<<17 {
		c.known[recent.key] = *recent
	}
	return set, nil
}

// longestLabel keeps a dataset's description small.
const longestLabel = 1000

func (c *collector) intern(wide int) (uint16, error) {
	var values []string
	if len(c.wide) > 0 {
		values = append(values, c.names[c.wide[wide]])
	}
	for i, raw := range c.labels {
		value, guessed, verdict := parse.Label(raw)
		switch name := c.names[c.classes[i]]; {
		case verdict != parse.Valid:
			return 0, fmt.Errorf("%s %s is not UTF-8, nor like Windows-1252; give --encoding, such as gbk, shift_jis or windows-1251", name, words.Quote(string(raw)))
		case len(value) > longestLabel:
			return 0, fmt.Errorf("%s %s is over the limit of %d bytes for a class; is --class the right column?", name, words.Quote(value), longestLabel)
		case guessed:
			c.scan.hint("text that is not UTF-8 was read as Windows-1252; if names look wrong, give --encoding")
		}
		values = append(values, value)
	}
	return c.scan.sets.intern(values)
}

// seed tells the sets of one polygon apart, whatever order they were found in.
func (c *collector) seed(set uint16) uint64 {
	return uint64(crc32.ChecksumIEEE([]byte(c.scan.sets.name(set))))
}

// quickHash looks at three bytes, which is enough to tell most labels apart.
func quickHash(key []byte) byte {
	if len(key) == 0 {
		return 0
	}
	return byte(len(key))*59 + key[0] + key[len(key)/2]*7 + key[len(key)-1]*29
}
