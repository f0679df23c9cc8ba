package feature

import (
	"strings"
	"testing"
)

func TestTooManyRegionsAreRefusedBeforeTheRestAreRead(t *testing.T) {
	text := `{"type": "FeatureCollection", "features": [` + strings.Repeat("{},", 500_001) + "this is never read"
	if _, err := CountPoints([]byte(text), ""); err == nil || !strings.Contains(err.Error(), "limit of 500,000") {
		t.Errorf("got %v", err)
	}
}
