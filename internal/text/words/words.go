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
	longestList  = 24
	longestQuote = 60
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

// List joins names with commas, cutting a long list short.
func List(names []string) string {
	shown := make([]string, min(len(names), longestList))
	for i := range shown {
		shown[i] = clip(names[i])
	}
	if more := len(names) - len(shown); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), more)
	}
	return strings.Join(shown, ", ")
}

// Quote quotes text from a user's file, cutting it short if it is long.
func Quote(text string) string { return strconv.Quote(clip(text)) }

// Number writes v in full, with no exponent.
func Number(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

func clip(text string) string {
	if len(text) <= longestQuote {
		return text
	}
	return strings.ToValidUTF8(text[:longestQuote], "") + "…"
}

// Nearest returns the valid name most like name, if any is much like it.
func Nearest(name string, valid []string) (best string, ok bool) {
	name = strings.ToLower(clip(name))
	limit := max(len(name)/2, 2) + 1
	for _, v := range valid {
		if d := levenshtein.ComputeDistance(name, strings.ToLower(clip(v))); d < min(limit, len(v)) {
			best, limit, ok = v, d, true
		}
	}
	return best, ok
}
