package input

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
)

// missing is the value of an attribute whose field is empty.
const missing = "(missing)"

// Sets is the combinations of attribute values that a scan met, numbered by
// their sorted values so that the order of rows leaves no trace.
type Sets struct {
	Attributes []dtile.Attribute
	Values     [][]int // as dtile.Schema.Sets
	// Renumber gives the final number of each Point.Set.
	Renumber []uint16
}

// A dictionary numbers sets as they are met. It is safe for concurrent use.
type dictionary struct {
	attributes []string
	cuts       []*cut

	mu     sync.Mutex
	number map[string]uint16
	values [][]string
}

func newDictionary() *dictionary { return &dictionary{number: map[string]uint16{}} }

func (d *dictionary) intern(values []string) (uint16, error) {
	for i, value := range values {
		values[i] = cmp.Or(value, missing)
	}
	key := strings.Join(values, "\xff") // never part of UTF-8

	d.mu.Lock()
	defer d.mu.Unlock()
	set, ok := d.number[key]
	if !ok {
		if len(d.values) == dtile.MaxSets {
			return 0, d.tooMany()
		}
		set = uint16(len(d.values))
		d.number[key], d.values = set, append(d.values, values)
	}
	return set, nil
}

// name returns the values of a set as one string.
func (d *dictionary) name(set uint16) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return strings.Join(d.values[set], "\xff")
}

func (d *dictionary) tooMany() error {
	worst := slices.MaxFunc(d.distinct(), func(a, b dtile.Attribute) int { return len(a.Values) - len(b.Values) })
	return fmt.Errorf("the --class columns have over %s combinations of values, the limit; %s alone has %s values so far, so try --class %s",
		humanize.Comma(dtile.MaxSets), worst.Name, humanize.Comma(int64(len(worst.Values))), suggestCut(worst))
}

func (d *dictionary) distinct() []dtile.Attribute {
	attributes := make([]dtile.Attribute, len(d.attributes))
	for a, name := range d.attributes {
		values := make([]string, len(d.values))
		for set := range values {
			values[set] = d.values[set][a]
		}
		attributes[a] = dtile.Attribute{Name: name, Values: values, Cut: d.cuts[a].String(), Ordered: d.cuts[a].labels != nil}
		attributes[a].Values = Ordered(attributes[a])
	}
	return attributes
}

func (d *dictionary) sorted() Sets { return NumberSets(d.distinct(), d.values) }

// NumberSets orders sets by the places of their values in the attributes.
// Renumber has an entry for each of the given sets, which may repeat.
func NumberSets(attributes []dtile.Attribute, values [][]string) Sets {
	sets := Sets{Attributes: attributes, Renumber: make([]uint16, len(values))}
	found := make([][]int, len(values))
	for set := range found {
		found[set] = make([]int, len(attributes))
	}
	for a, attribute := range attributes {
		place := map[string]int{}
		for i, value := range attribute.Values {
			place[value] = i
		}
		for set := range found {
			found[set][a] = place[values[set][a]]
		}
	}
	sets.Values = slices.CompactFunc(slices.SortedFunc(slices.Values(found), slices.Compare), slices.Equal)
	for set, places := range found {
		number, _ := slices.BinarySearchFunc(sets.Values, places, slices.Compare)
		sets.Renumber[set] = uint16(number)
	}
	return sets
}
