package columnar

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"
)

// A Partition is a column that has one value for a whole file. The value of a null is empty.
type Partition struct{ Name, Value string }

// Partitions returns the columns that a partitioned export leaves out of a file, and writes in
// the names of the folders just above it as KEY=VALUE. It passes over those that the file has itself.
func Partitions(fileName string, own []string) []Partition {
	var partitions []Partition
	taken := slices.Clone(own)
	for _, folder := range slices.Backward(strings.Split(filepath.ToSlash(filepath.Dir(fileName)), "/")) {
		key, value, ok := strings.Cut(folder, "=")
		if !ok || key == "" {
			break
		}
		if value == "__HIVE_DEFAULT_PARTITION__" { // Hive writes null so.
			value = ""
		}
		name := unescape(key)
		if !slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }) {
			taken = append(taken, name)
			partitions = append(partitions, Partition{Name: name, Value: unescape(value)})
		}
	}
	slices.Reverse(partitions)
	return partitions
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}
