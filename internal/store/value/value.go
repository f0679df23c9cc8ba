// Package value reads what a bin is to show in place of its count, such as share:race:asian or mean:fare, and checks
// it against a dataset.
package value

import (
	"fmt"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A Kind is the first word of a value.
type Kind string

// The kinds of value.
const (
	Count      Kind = "count"      // no value: the plain counts
	Share      Kind = "share"      // A over the total
	Difference Kind = "difference" // (A - B) / (A + B)
	Mean       Kind = "mean"       // of a measure, over the weight of the rows that have it
	Sum        Kind = "sum"        // of a measure
	Per        Kind = "per"        // a region's count over one of its properties
	Change     Kind = "change"     // the count in one range of time, less that in another
)

// Forms has how each kind is written.
var Forms = []string{
	"share:ATTRIBUTE:VALUE", "difference:ATTRIBUTE:A:B", "mean:MEASURE", "sum:MEASURE", "per:PROPERTY", "change", "count",
}

// A Value is a number for each bin. Only the fields of its Kind are set.
type Value struct {
	Kind Kind
	// Text is the value as it is written.
	Text string
	// Attribute is an index of Schema.Attributes, and A and B are indices of its values.
	Attribute, A, B int
	// Measure is an index of Schema.Sums.
	Measure  int
	Property string
}

// KindOf checks as much of a value as can be without a dataset, and returns its kind. No text is Count.
func KindOf(text string) (Kind, error) {
	if text == "" {
		return Count, nil
	}
	word, rest, _ := strings.Cut(text, ":")
	for _, form := range Forms {
		if kind, _, _ := strings.Cut(form, ":"); kind != word {
			continue
		}
		hasParts := strings.Contains(form, ":")
		if hasParts && (rest == "" || strings.Count(text, ":") < strings.Count(form, ":")) || !hasParts && text != word {
			return "", fmt.Errorf("%s is not %s", words.Quote(text), form)
		}
		return Kind(word), nil
	}
	return "", fmt.Errorf("%s is not one of %s", words.Quote(text), strings.Join(Forms, ", "))
}

// Parse reads a value, and checks it against a dataset. If the dataset lacks what the value needs, the error names the
// flag to rebuild with.
func Parse(meta *dtile.Meta, text string) (Value, error) {
	v, err := parse(meta, text)
	if err != nil {
		return Value{}, fmt.Errorf("value: %w", err)
	}
	return v, nil
}

func parse(meta *dtile.Meta, text string) (v Value, err error) {
	v.Text = text
	if v.Kind, err = KindOf(text); err != nil {
		return Value{}, err
	}
	_, rest, _ := strings.Cut(text, ":")
	switch v.Kind {
	case Share, Difference:
		err = v.findValues(meta, rest)
	case Mean, Sum:
		v.Measure, err = meta.SumIndex(rest)
	case Per:
		v.Property = rest
	case Change:
		err = meta.CheckTime()
	case Count:
	}
	return v, err
}

// findValues reads ATTRIBUTE:VALUE, or for a difference ATTRIBUTE:A:B.
func (v *Value) findValues(meta *dtile.Meta, text string) error {
	return atSomeColon(text, func(name, values string) (err error) {
		if v.Attribute, err = meta.AttributeIndex(name); err != nil {
			return err
		}
		attribute := &meta.Attributes[v.Attribute]
		if v.Kind == Share {
			v.A, err = attribute.ValueIndex(values)
			return err
		}
		return atSomeColon(values, func(a, b string) (err error) {
			if v.A, err = attribute.ValueIndex(a); err != nil {
				return err
			}
			if v.B, err = attribute.ValueIndex(b); err == nil && v.A == v.B {
				return fmt.Errorf("a difference needs two values, and both are %s", words.Quote(a))
			}
			return err
		})
	})
}

// atSomeColon cuts a text at each colon in turn until try accepts the parts, since a name may itself hold a colon. If
// none will do, it returns the error of the first.
func atSomeColon(text string, try func(before, after string) error) error {
	var firstErr error
	for i, char := range text {
		if char != ':' {
			continue
		}
		err := try(text[:i], text[i+1:])
		if err == nil {
			return nil
		}
		if firstErr == nil {
			firstErr = err
		}
	}
	if firstErr == nil {
		return fmt.Errorf("%s is not two parts with a colon between", words.Quote(text))
	}
	return firstErr
}
