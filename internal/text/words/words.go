// Package words phrases the parts of messages that recur: lists of valid
// choices, suggestions and numbers.
package words

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	longestList  = 24 // names
	longestQuote = 60 // bytes
)

// Choices tells someone who wrote name what they could write instead:
// `did you mean "mean"? (valid: mean, max)`.
func Choices(name string, valid []string) string {
	if len(valid) == 0 {
		return "there are none"
	}
	if near, ok := Nearest(name, valid); ok {
		return fmt.Sprintf("did you mean %q? (valid: %s)", near, List(valid))
	}
	return "valid: " + List(valid)
}

// List joins names with commas, as one printable line, cutting a long list short.
func List(names []string) string {
	shown := make([]string, min(len(names), longestList))
	for i := range shown {
		shown[i] = Printable(clip(names[i]))
	}
	list := strings.Join(shown, ", ")
	if len(shown) < len(names) {
		list += fmt.Sprintf(" and %d more", len(names)-len(shown))
	}
	return list
}

// Quote quotes text from a user's file, cutting it short if it is long.
func Quote(text string) string { return strconv.Quote(clip(text)) }

// Number writes v in full, with no exponent.
func Number(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// clip cuts a long text short, and drops any character that the cut splits.
func clip(text string) string {
	if len(text) <= longestQuote {
		return text
	}
	return strings.ToValidUTF8(text[:longestQuote], "") + "…"
}

// Nearest returns the valid name that is the fewest edits from name, ignoring case, if any is
// close: up to half of name may be edited, or two characters of a short one. The first wins a tie.
func Nearest(name string, valid []string) (nearest string, ok bool) {
	name = strings.ToLower(clip(name)) // Comparing costs the product of the two lengths.
	maxEdits := max(len(name)/2, 2)
	for _, candidate := range valid {
		edits := levenshtein.ComputeDistance(name, strings.ToLower(clip(candidate)))
		sharesSomething := edits < len(candidate)
		if edits <= maxEdits && sharesSomething {
			nearest = candidate
			ok = true
			maxEdits = edits - 1 // Only a closer name can replace it.
		}
	}
	return nearest, ok
}
