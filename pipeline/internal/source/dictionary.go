package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/store"
)

// missing is the value of an attribute whose field is empty.
const missing = "(missing)"

// Sets is the combinations of attribute values that a scan met, numbered by
// their sorted values so that the order of rows leaves no trace.
type Sets struct {
	Attributes []store.Attribute
	Values     [][]int // as store.Schema.Sets
	// Renumber gives the final number of each Point.Set.
	Renumber []uint16
}

// A dictionary numbers sets as they are met. It is safe for concurrent use.
type dictionary struct {
	attributes []string

	mu     sync.Mutex
	number map[string]uint16
	values [][]string
}

func newDictionary() *dictionary { return &dictionary{number: map[string]uint16{}} }

func (d *dictionary) intern(values []string) (uint16, error) {
	for i, value := range values {
		if !utf8.ValidString(value) {
			return 0, fmt.Errorf("%s %s is not UTF-8; save the file as UTF-8", d.attributes[i], words.Quote(value))
		}
		values[i] = cmp.Or(value, missing)
	}
	key := strings.Join(values, "\xff") // never part of UTF-8

	d.mu.Lock()
	defer d.mu.Unlock()
	set, ok := d.number[key]
	if !ok {
		if len(d.values) == store.MaxSets {
			return 0, d.tooMany()
		}
		set = uint16(len(d.values))
		d.number[key], d.values = set, append(d.values, values)
	}
	return set, nil
}

func (d *dictionary) tooMany() error {
	worst := slices.MaxFunc(d.distinct(), func(a, b store.Attribute) int { return len(a.Values) - len(b.Values) })
	return fmt.Errorf("the --class columns have over %s combinations of values, the limit; %s alone has %s values so far",
		humanize.Comma(store.MaxSets), worst.Name, humanize.Comma(int64(len(worst.Values))))
}

func (d *dictionary) distinct() []store.Attribute {
	attributes := make([]store.Attribute, len(d.attributes))
	for a, name := range d.attributes {
		values := make([]string, len(d.values))
		for set := range values {
			values[set] = d.values[set][a]
		}
		slices.Sort(values)
		attributes[a] = store.Attribute{Name: name, Values: slices.Compact(values)}
	}
	return attributes
}

func (d *dictionary) sorted() Sets {
	sets := Sets{Attributes: d.distinct(), Renumber: make([]uint16, len(d.values))}
	found := make([][]int, len(d.values))
	for set, values := range d.values {
		found[set] = make([]int, len(values))
		for a, value := range values {
			found[set][a], _ = slices.BinarySearch(sets.Attributes[a].Values, value)
		}
	}
	sets.Values = slices.SortedFunc(slices.Values(found), slices.Compare)
	for set, values := range found {
		number, _ := slices.BinarySearchFunc(sets.Values, values, slices.Compare)
		sets.Renumber[set] = uint16(number)
	}
	return sets
}
