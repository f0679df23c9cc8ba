package pipeline_test

import (
	"fmt"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func buildBuffers(t *testing.T, projection, xDomain, yDomain, rows string) *kit.Built {
	t.Helper()
	text := fmt.Sprintf(`{"buffers": [{"value": "a", "binnedPixels": %s}], "projection": %s,
		"encoding": {"x": {"scale": {"domain": %s}}, "y": {"scale": {"domain": %s}}}}`, rows, projection, xDomain, yDomain)
	return kit.MustBuild(t, pipeline.BuildOptions{}, kit.File(t, "buffers.json", text))
}

func TestTheDomainsOfDataBuffersMayDescend(t *testing.T) {
	for _, c := range []struct {
		x, y      string
		northWest float64
	}{{"[0, 2]", "[0, 2]", 1}, {"[0, 2]", "[2, 0]", 1}, {"[2, 0]", "[2, 0]", 2}} {
		built := buildBuffers(t, "null", c.x, c.y, "[[1, 2], [3, 4]]")
		if got := built.TotalIn(t, 0.1, 1.1, 0.9, 1.9); got != c.northWest {
			t.Errorf("with x %s and y %s, the bin of least x and greatest y holds %v", c.x, c.y, got)
		}
	}
}

// In a UTM zone the central meridian is a straight line, at an easting of 500 km. These buffers run from there to 700 km,
// and from the equator, where their corner is at 3°E, to a northing of 6,650 km. Bins that were evenly spaced
// in degrees would put the south-eastern one beyond 6°E; at the equator 700 km is 4.8°E.
func TestDataBuffersAreEvenlySpacedInTheirProjection(t *testing.T) {
	rows := "[[0, 0, 0, 0, 0, 0, 0, 0, 0, 0]"
	for range 58 {
		rows += ", [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]"
	}
	rows += ", [0, 0, 0, 0, 0, 0, 0, 0, 0, 1000]]"
	built := buildBuffers(t, `{"type": "epsg:32631"}`, "[3, 6.58]", "[0, 59.94]", rows)
	if got := built.TotalIn(t, 4.3, -0.3, 5.1, 1.3); got < 999 || got > 1001 {
		t.Errorf("%v of 1000 lie at the south-eastern corner", got)
	}
}
