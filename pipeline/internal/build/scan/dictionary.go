package scan

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
)

// Sets are combinations of attribute values, numbered by their sorted values so
// that the order of rows leaves no trace.
type Sets struct {
	Attributes []dtile.Attribute
	// Values has, for each set, the place of its value in each attribute.
	Values [][]int
	// Renumber gives the final number of each set, by the order in which it was met.
	Renumber []uint16
}

// A dictionary numbers sets as they are met. It is safe for concurrent use.
type dictionary struct {
	attributes []dtile.Attribute // without their values; set before the first row

	mu      sync.Mutex
	numbers map[string]uint16 // by joinValues
	values  [][]string        // by number
}

func newDictionary() *dictionary { return &dictionary{numbers: map[string]uint16{}} }

// joinValues parts values with a byte that UTF-8 never holds.
func joinValues(values []string) string { return strings.Join(values, "\xff") }

// intern returns the number of a set, and keeps values if the set is new.
func (d *dictionary) intern(values []string) (uint16, error) {
	for i, value := range values {
		values[i] = cmp.Or(value, columns.Missing)
	}
	key := joinValues(values)

	d.mu.Lock()
	defer d.mu.Unlock()
	if set, ok := d.numbers[key]; ok {
		return set, nil
	}
	if len(d.values) == dtile.MaxSets {
		return 0, d.tooMany()
	}
	set := uint16(len(d.values))
	d.numbers[key] = set
	d.values = append(d.values, values)
	return set, nil
}

// seed returns a hash of a set's values, which is the same whatever order the sets were met in.
func (d *dictionary) seed(set uint16) uint64 {
	d.mu.Lock()
	defer d.mu.Unlock()
	return uint64(crc32.ChecksumIEEE([]byte(joinValues(d.values[set]))))
}

func (d *dictionary) tooMany() error {
	attributes := withValues(d.attributes, d.values)
	worst := slices.MaxFunc(attributes, func(a, b dtile.Attribute) int { return len(a.Values) - len(b.Values) })
	return fmt.Errorf("the --class columns have over %s combinations of values, the limit; "+
		"%s alone has %s values so far, so try --class %s",
		humanize.Comma(dtile.MaxSets), worst.Name, humanize.Comma(int64(len(worst.Values))), columns.SuggestCut(worst))
}

func (d *dictionary) sorted() Sets { return NumberSets(d.attributes, d.values) }

// withValues returns copies of attributes that list, in order, the values that some sets have.
func withValues(attributes []dtile.Attribute, sets [][]string) []dtile.Attribute {
	attributes = slices.Clone(attributes)
	for a := range attributes {
		attribute := &attributes[a]
		attribute.Values = slices.Clone(attribute.Values)
		for _, values := range sets {
			attribute.Values = append(attribute.Values, values[a])
		}
		attribute.Values = columns.OrderedValues(*attribute)
	}
	return attributes
}

// NumberSets adds the values of some sets to those that the attributes have, and orders
// the sets by them. Renumber has an entry for each of the given sets, which may repeat.
func NumberSets(attributes []dtile.Attribute, sets [][]string) Sets {
	attributes = withValues(attributes, sets)
	places := make([][]int, len(sets))
	for set := range places {
		places[set] = make([]int, len(attributes))
	}
	for a, attribute := range attributes {
		placeOf := map[string]int{}
		for place, value := range attribute.Values {
			placeOf[value] = place
		}
		for set := range places {
			places[set][a] = placeOf[sets[set][a]]
		}
	}

	distinct := slices.CompactFunc(slices.SortedFunc(slices.Values(places), slices.Compare), slices.Equal)
	renumber := make([]uint16, len(sets))
	for set := range renumber {
		number, _ := slices.BinarySearchFunc(distinct, places[set], slices.Compare)
		renumber[set] = uint16(number)
	}
	return Sets{Attributes: attributes, Values: distinct, Renumber: renumber}
}
