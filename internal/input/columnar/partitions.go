package columnar

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/textfile"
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
		name := textfile.Unescape(key)
		if !slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }) {
			taken = append(taken, name)
			partitions = append(partitions, Partition{Name: name, Value: textfile.Unescape(value)})
		}
	}
	slices.Reverse(partitions)
	return partitions
}
