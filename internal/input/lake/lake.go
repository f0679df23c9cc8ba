// Package lake knows the table formats of data lakes. The folder of such a table also holds
// files whose rows were deleted or rewritten, so only its log can say which to read.
// Delta Lake's log is read; Iceberg and Hudi are recognised in order to be refused.
package lake

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// A Kind is a table format.
type Kind string

// The kinds of table.
const (
	Delta   Kind = "Delta"
	Iceberg Kind = "Iceberg"
	Hudi    Kind = "Hudi"
)

// Kinds puts Delta first, since a Delta table may carry the others' metadata as well.
var Kinds = []Kind{Delta, Iceberg, Hudi}

// markers match the files that show a folder to be a table. The first group is that folder.
var markers = map[Kind]*regexp.Regexp{
	Delta:   regexp.MustCompile(`^(|.*?/)_delta_log/`),
	Iceberg: regexp.MustCompile(`^(|.*/)metadata/(v\d+|\d+-[^/]+)(\.gz)?\.metadata\.json(\.gz)?$`),
	Hudi:    regexp.MustCompile(`^(|.*?/)\.hoodie(/|_partition_metadata)`),
}

// Root returns the folder that a file shows to be a table of this kind: "", or a path that ends in a slash.
func (k Kind) Root(name string) (root string, ok bool) {
	if match := markers[k].FindStringSubmatch(name); match != nil {
		return match[1], true
	}
	return "", false
}

// Refusal says what to do with a table whose log is not read.
func (k Kind) Refusal() error {
	return fmt.Errorf("this is an Apache %s table, whose files may hold deleted and outdated rows; %s", k, exportAdvice)
}

const exportAdvice = "export its rows as plain Parquet with Spark, Trino or DuckDB, and build that"

// Enclosing returns the table that a folder on disk is, or is a folder of data in. kind is "" if there is none.
func Enclosing(dir string) (root string, kind Kind) {
	dir, err := filepath.Abs(dir)
	for err == nil {
		if kind := kindAt(dir); kind != "" {
			return dir, kind
		}
		if !dataFolder.MatchString(filepath.Base(dir)) {
			break
		}
		dir = filepath.Dir(dir)
	}
	return "", ""
}

// dataFolder matches the folders that writers make in a table: partitions, Iceberg's
// "data", and the short random prefixes that spread files over an object store.
var dataFolder = regexp.MustCompile(`=|^data$|^[[:alnum:]]{2}$|^[01]{4,8}$`)

func kindAt(dir string) Kind {
	if _, err := os.Stat(filepath.Join(dir, "_delta_log")); err == nil {
		return Delta
	}
	if _, err := os.Stat(filepath.Join(dir, ".hoodie")); err == nil {
		return Hudi
	}
	entries, _ := os.ReadDir(filepath.Join(dir, "metadata")) // Most folders have none.
	isMarker := func(entry os.DirEntry) bool { return markers[Iceberg].MatchString("metadata/" + entry.Name()) }
	if slices.ContainsFunc(entries, isMarker) {
		return Iceberg
	}
	return ""
}
