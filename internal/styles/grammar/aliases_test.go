package grammar_test

import (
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
