package crs

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

var wktStart = regexp.MustCompile(`^\w+\s*(\[|\(\s*")`)

var errCutOff = errors.New("it is cut off")

// A node is a keyword of WKT with what its brackets hold. The methods of a nil node find nothing.
type node struct {
	keyword  string // in upper case
	values   []string
	children []*node
}

// child returns the first child with one of the keywords.
func (n *node) child(keywords ...string) *node {
	if all := n.all(keywords...); len(all) > 0 {
		return all[0]
	}
	return nil
}

func (n *node) all(keywords ...string) []*node {
	if n == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.children), func(child *node) bool {
		return !slices.Contains(keywords, child.keyword)
	})
}

func (n *node) text(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// A wktScanner holds the text that is still to be parsed.
type wktScanner struct{ rest string }

// parseWKT returns the tree of the first system in the text. ESRI writes a vertical one after it.
func parseWKT(text string) (*node, error) {
	s := &wktScanner{rest: text}
	var top node
	if err := s.item(&top, 0); err != nil {
		return nil, err
	}
	s.accept(",")
	if len(top.children) == 0 || s.rest != "" && !wktStart.MatchString(s.rest) {
		return nil, fmt.Errorf("%s follows its end", words.Quote(s.rest))
	}
	return top.children[0], nil
}

// accept passes over one of the given characters if it comes next, and over the spaces around it.
func (s *wktScanner) accept(characters string) bool {
	s.rest = strings.TrimSpace(s.rest)
	if s.rest == "" || !strings.Contains(characters, s.rest[:1]) {
		return false
	}
	s.rest = strings.TrimSpace(s.rest[1:])
	return true
}

// item adds the next value or node to parent.
func (s *wktScanner) item(parent *node, depth int) error {
	if depth > maxNesting {
		return fmt.Errorf("it is nested more than %d deep", maxNesting)
	}
	word, err := s.word()
	if err != nil {
		return err
	}
	if !s.accept("[(") {
		parent.values = append(parent.values, word)
		return nil
	}
	n := &node{keyword: strings.ToUpper(word)}
	parent.children = append(parent.children, n)
	for more := true; more; more = s.accept(",") {
		if err := s.item(n, depth+1); err != nil {
			return err
		}
	}
	switch {
	case s.accept("])"):
		return nil
	case s.rest == "":
		return errCutOff
	}
	return fmt.Errorf("a comma or a bracket is missing before %s", words.Quote(s.rest))
}

// word returns a keyword, a number, or what a pair of quotes holds. In quotes, a quote is written twice.
func (s *wktScanner) word() (string, error) {
	if !strings.HasPrefix(s.rest, `"`) {
		end := strings.IndexAny(s.rest, `[](),"`)
		if end < 0 {
			return "", errCutOff
		}
		word := strings.TrimSpace(s.rest[:end])
		s.rest = s.rest[end:]
		return word, nil
	}
	var parts []string
	for strings.HasPrefix(s.rest, `"`) {
		part, rest, closed := strings.Cut(s.rest[1:], `"`)
		if !closed {
			return "", errCutOff
		}
		parts = append(parts, part)
		s.rest = rest
	}
	return strings.Join(parts, `"`), nil
}
