package parquet

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// withPartitions adds the columns that a partitioned export leaves out of a
// file, and writes in the names of the folders just above it as KEY=VALUE.
func withPartitions(fields []field, name string) []field {
	own := len(fields)
	for _, folder := range slices.Backward(strings.Split(filepath.ToSlash(filepath.Dir(name)), "/")) {
		key, text, ok := strings.Cut(folder, "=")
		if !ok || key == "" {
			break
		}
		partition := field{name: unescapePartition(key), constant: new(parquet.Value)}
		if text != "__HIVE_DEFAULT_PARTITION__" { // Hive writes null so.
			*partition.constant = parquet.ValueOf(unescapePartition(text))
		}
		if !slices.ContainsFunc(fields, func(f field) bool { return strings.EqualFold(f.name, partition.name) }) {
			fields = slices.Insert(fields, own, partition)
		}
	}
	return fields
}

func unescapePartition(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}
