package scan

import (
	"encoding/binary"
	"fmt"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

const (
	// longestLabel keeps a dataset's description small.
	longestLabel = 1000
	// mostKnown bounds a setFinder's map, since one set can be written in endless ways.
	mostKnown = 1 << 17
)

// A setFinder gives one worker the set of each row's labels. Two caches stand before
// the dictionary, both keyed by the labels as they are written: a map, which spares
// the dictionary's lock, and a small table of recent sets, which spares the map.
type setFinder struct {
	plan       *columns.Plan
	dictionary *dictionary
	hints      *hints.List
	// loneClass is the column whose text alone decides a row's set, or columns.None.
	loneClass int

	recent [256]knownSet // by quickHash
	known  map[string]knownSet
	key    []byte
	seeds  []uint64 // by set
}

type knownSet struct {
	key   string
	set   uint16
	valid bool
}

func newSetFinder(plan *columns.Plan, sets *dictionary, hints *hints.List) *setFinder {
	f := &setFinder{
		plan:       plan,
		dictionary: sets,
		hints:      hints,
		loneClass:  columns.None,
		known:      map[string]knownSet{},
	}
	if len(plan.Classes) == 1 && plan.Classes[0].Cut.IsZero() && len(plan.Counts) == 0 {
		f.loneClass = plan.Classes[0].Column
	}
	return f
}

// recentLoneClass is the shortest way to a set, for the usual row of a usual table.
func (f *setFinder) recentLoneClass(fields [][]byte) (set uint16, ok bool) {
	if f.loneClass == columns.None {
		return 0, false
	}
	label := fields[f.loneClass]
	recent := &f.recent[quickHash(label)]
	return recent.set, recent.valid && recent.key == string(label)
}

// find returns the set of some labels. In a wide table, count says which of the count columns it is for.
func (f *setFinder) find(labels [][]byte, count int) (uint16, error) {
	key := f.keyOf(labels, count)
	recent := &f.recent[quickHash(key)]
	if recent.valid && recent.key == string(key) {
		return recent.set, nil
	}
	if known, ok := f.known[string(key)]; ok {
		*recent = known
		return known.set, nil
	}

	values, err := f.valuesOf(labels, count)
	if err != nil {
		return 0, err
	}
	set, err := f.dictionary.intern(values)
	if err != nil {
		return 0, err
	}
	*recent = knownSet{key: string(key), set: set, valid: true}
	if len(f.known) < mostKnown {
		f.known[recent.key] = *recent
	}
	return set, nil
}

// seed is dictionary.seed, without its lock.
func (f *setFinder) seed(set uint16) uint64 {
	for len(f.seeds) <= int(set) {
		f.seeds = append(f.seeds, f.dictionary.seed(uint16(len(f.seeds))))
	}
	return f.seeds[set]
}

// keyOf returns bytes that stand for some labels, valid until the next call.
func (f *setFinder) keyOf(labels [][]byte, count int) []byte {
	if len(labels) == 1 && len(f.plan.Counts) == 0 {
		return labels[0]
	}
	f.key = binary.AppendUvarint(f.key[:0], uint64(count))
	for _, label := range labels {
		f.key = binary.AppendUvarint(f.key, uint64(len(label)))
		f.key = append(f.key, label...)
	}
	return f.key
}

// valuesOf returns the value of each attribute: the labels, decoded and normalised.
func (f *setFinder) valuesOf(labels [][]byte, count int) ([]string, error) {
	var values []string
	if len(f.plan.Counts) > 0 {
		values = append(values, f.plan.Name(f.plan.Counts[count]))
	}
	for i, label := range labels {
		column := f.plan.Name(f.plan.Classes[i].Column)
		value := parse.Label(label)
		charset := parse.CharsetOf(label)
		switch {
		case charset == parse.UnknownCharset:
			return nil, fmt.Errorf("%s %s is not UTF-8, nor like Windows-1252; "+
				"give --encoding, such as gbk, shift_jis or windows-1251", column, words.Quote(string(label)))
		case len(value) > longestLabel:
			return nil, fmt.Errorf("%s %s is over the limit of %d bytes for a class; is --class the right column?",
				column, words.Quote(value), longestLabel)
		case charset == parse.Windows1252:
			f.hints.Add("text that is not UTF-8 was read as Windows-1252; if names look wrong, give --encoding")
		}
		values = append(values, value)
	}
	return values, nil
}

// quickHash looks at three bytes and the length, which is enough to tell most labels apart.
func quickHash(key []byte) byte {
	if len(key) == 0 {
		return 0
	}
	return byte(len(key))*59 + key[0] + key[len(key)/2]*7 + key[len(key)-1]*29
}
