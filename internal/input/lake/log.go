package lake

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
)

const sidecarFolder = logFolder + "_sidecars/"

var (
	commitName = regexp.MustCompile(`^` + logFolder + `(\d{20})\.json$`)
	// checkpointName matches a checkpoint that is one file, one that is named
	// by a UUID, and part i of n. Its groups are the version and n.
	checkpointName = regexp.MustCompile(
		`^` + logFolder + `(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.[[:xdigit:]-]{36})?\.(?:parquet|json)$`)
)

// logToReplay picks from the names of a Delta table's files its latest whole
// checkpoint, if it has one, and then each later commit.
func logToReplay(names []string) ([]string, error) {
	commits := map[int64]string{}
	for _, name := range names {
		if match := commitName.FindStringSubmatch(name); match != nil {
			commits[number(match[1])] = name
		}
	}
	log, version := latestCheckpoint(names)
	for _, next := range slices.Sorted(maps.Keys(commits)) {
		if next <= version {
			continue
		}
		if version++; next != version {
			return nil, fmt.Errorf("the Delta table's log lacks version %d; was all of it copied?", version)
		}
		log = append(log, commits[next])
	}
	if log == nil {
		return nil, errors.New("the Delta table's log has no commits; was all of it copied?")
	}
	return log, nil
}

// latestCheckpoint returns the files and the version of the latest checkpoint that has all its parts, or nil and -1.
func latestCheckpoint(names []string) (files []string, version int64) {
	type checkpoint struct{ version, parts int64 }
	found := map[checkpoint][]string{}
	version = -1
	for _, name := range slices.Sorted(slices.Values(names)) {
		match := checkpointName.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		c := checkpoint{version: number(match[1]), parts: max(number(match[2]), 1)}
		found[c] = append(found[c], name)
		if int64(len(found[c])) == c.parts {
			files = found[c]
			version = c.version
		}
	}
	return files, version
}

// number returns 0 for "", and the greatest int64 for digits that are more.
func number(digits string) int64 {
	n, _ := strconv.ParseInt(digits, 10, 64)
	return n
}
