// Package credit makes an attribution safe to publish. An attribution is HTML from whoever built a dataset, and map
// clients put it into their pages as it is.
package credit

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/microcosm-cc/bluemonday"
)

var (
	breakingTags = regexp.MustCompile(`(?i)</?(br|p|div|li)\b[^>]*>`)

	textAndLinks = sync.OnceValue(func() *bluemonday.Policy {
		return bluemonday.NewPolicy().AllowAttrs("href").OnElements("a").AllowURLSchemes("http", "https")
	})
	textOnly = sync.OnceValue(bluemonday.StrictPolicy)
)

// HTML returns the text and the web links of an attribution, as HTML.
func HTML(markup string) string {
	if !strings.Contains(markup, "<") {
		return markup // It is text already, and its quotes read better unescaped.
	}
	return sanitize(textAndLinks(), markup)
}

// Text returns the words of an attribution, as plain text on one line.
func Text(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(sanitize(textOnly(), markup))), " ")
}

// Join makes one attribution of those that are not empty.
func Join(credits ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(credits), func(c string) bool { return c == "" }), " · ")
}

func sanitize(policy *bluemonday.Policy, markup string) string {
	return strings.TrimSpace(policy.Sanitize(breakingTags.ReplaceAllString(markup, " ")))
}
