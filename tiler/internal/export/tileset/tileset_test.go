package tileset

import (
	"encoding/binary"
	"testing"
)

func TestIDsAreThoseOfPMTiles(t *testing.T) {
	for a, want := range map[Address]uint64{
		{0, 0, 0}: 0, {1, 0, 0}: 1, {1, 0, 1}: 2, {1, 1, 1}: 3, {1, 1, 0}: 4, {2, 0, 0}: 5, {12, 3423, 1763}: 19078479,
	} {
		if got := a.ID(); got != want {
			t.Errorf("%v is %d, want %d", a, got, want)
		}
	}
}

func TestChildrenKeepTheOrderOfIDs(t *testing.T) {
	next := uint64(0)
	for queue := []Address{{}}; queue[0].Z < 7; queue, next = queue[1:], next+1 {
		if queue[0].ID() != next {
			t.Fatalf("%v is %d, want %d", queue[0], queue[0].ID(), next)
		}
		children := queue[0].Children()
		queue = append(queue, children[:]...)
	}
}

func TestSeenForgetsOnlyWhatStaysAway(t *testing.T) {
	sum := func(n int) (s Sum) {
		binary.LittleEndian.PutUint64(s[:], uint64(n))
		return s
	}
	var seen Seen[int]
	for n := range 3 * generation {
		seen.Add(sum(n), n+1)
		if n%(generation/2) == 0 {
			if place, _ := seen.Find(sum(0)); place != 1 {
				t.Fatalf("after %d others, the common picture is at %d", n, place)
			}
		}
	}
	if _, ok := seen.Find(sum(1)); ok || len(seen.recent)+len(seen.older) > 2*generation {
		t.Errorf("it holds %d pictures", len(seen.recent)+len(seen.older))
	}
}
