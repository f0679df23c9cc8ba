package likeness

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/input/archive"
)

var (
	// serial matches what tells parts apart, and has letters in it: a partition's
	// folder, the id of one of Trino's queries, a UUID, or a hash.
	serial = regexp.MustCompile(
		`[^/]*=[^/]*/|\d{8}_\d{6}_\d{5}_\w{5}|[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}|[[:xdigit:]]{8,}`)
	month = regexp.MustCompile(`^(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|` +
		`sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)$`)
	hexadecimal = regexp.MustCompile(`^[a-f]+$`)
	// packing matches the ending of an archive that a path leads through.
	packing = regexp.MustCompile(`\.(zip|tgz|tar(\.\w+)?)/`)
)

// Series returns what the paths of a table's parts have in common: their words, without
// numbers, months and serial codes. It is "trips" for both "2024/trips-jan.csv" and "trips_02.csv.gz".
func Series(name string) string {
	const longestCode = 2 // letters, as in the aa, ab, ac of split
	name = packing.ReplaceAllString(strings.ToLower(archive.Stem(name)), "/")
	name = serial.ReplaceAllString(name, " ")
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	words = slices.DeleteFunc(words, func(word string) bool {
		return len(word) <= longestCode || month.MatchString(word) || hexadecimal.MatchString(word)
	})
	return strings.Join(words, " ")
}

// Subject returns what the paths of a table's copies in several formats have in common: all but the
// words for formats. It is "roads" for "roads.csv", "shp/roads.shp" and "roads_csv.zip/roads.csv".
func Subject(name string, isFormat func(word string) bool) string {
	var steps []string
	for step := range strings.SplitSeq(strings.ToLower(name), "/") {
		words := strings.FieldsFunc(step, func(r rune) bool { return strings.ContainsRune("._ -", r) })
		if words = slices.DeleteFunc(words, isFormat); len(words) > 0 {
			steps = append(steps, strings.Join(words, " "))
		}
	}
	return strings.Join(slices.Compact(steps), "/")
}
