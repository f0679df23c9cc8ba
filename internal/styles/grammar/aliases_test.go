package grammar_test

import (
	"fmt"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAnAliasIntoABlockThatIsNotAnObjectIsAnError(t *testing.T) {
	for _, source := range []string{
		`{"reencoding": 3, "style": {"classes": [{"name": "a"}]}}`,
		`{"reencoding": [], "data": {"url": "a.json", "order": ["a"]}}`,
	} {
		_, err := grammar.Parse("s", []byte(source))
		kit.Fails(t, err, "reencoding: expected an object")
	}
}

func TestReorderAndRenameMakeTheLabelScale(t *testing.T) {
	style, err := grammar.Parse("s", []byte(`{"data": {"url": "a.json", "reorder": ["b", "a"], "rename": [{"from": "a", "to": "Ash"}]}}`))
	kit.Check(t, err)
	if got := fmt.Sprint(style.At(0).Reencoding.Label.Scale); got != "{[b a] [b Ash]}" {
		t.Errorf("got %s", got)
	}
}
