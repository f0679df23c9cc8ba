package styles_test

import (
	"os"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/styles"
)

func TestEveryBuiltinFileIsOfferedAndDescribed(t *testing.T) {
	files, err := os.ReadDir("builtin")
	kit.Check(t, err)
	for _, file := range files {
		if style := styles.Builtin(strings.TrimSuffix(file.Name(), ".json")); style == nil || style.Description() == "" {
			t.Errorf("%s is not offered, or has no description", file.Name())
		}
	}
}
