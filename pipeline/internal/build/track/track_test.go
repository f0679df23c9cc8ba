package track

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// stepsOf deals fixes to two collectors, and describes the steps that come of them.
func stepsOf(t *testing.T, fixes []Fix, budget int) (steps []string, counts Counts) {
	t.Helper()
	sorter := NewSorter(len(fixes[0].Measures), budget, t.TempDir())
	defer sorter.Close()
	collectors := []*Collector{sorter.Collector(), sorter.Collector()}
	for i, fix := range fixes {
		if err := collectors[i%2].Add(fix); err != nil {
			t.Fatal(err)
		}
	}
	if err := sorter.Finish(); err != nil {
		t.Fatal(err)
	}
	counts, err := sorter.Join(t.Context(), planar.Distance, func(int64, int64) {}, func(step Step) error {
		steps = append(steps, fmt.Sprint(*step.From, step.To.At))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return steps, counts
}

func TestShuffledFixesJoinInOrderWithinAnyBudget(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var fixes []Fix
	var want []string
	for track := range uint64(40) {
		for i := range int64(track) + 1 {
			at := orb.Point{r.Float64(), r.Float64()}
			if i > 0 {
				want = append(want, fmt.Sprint(fixes[len(fixes)-1], at))
			}
			fixes = append(fixes, Fix{track, i - 5, at, r.Float64(), uint16(i), 9, 1 << 31, []float64{r.Float64(), 7}})
		}
	}
	r.Shuffle(len(fixes), func(i, j int) { fixes[i], fixes[j] = fixes[j], fixes[i] })
	for _, budget := range []int{1, 10_000, 1 << 20} {
		got, counts := stepsOf(t, fixes, budget)
		if !slices.Equal(got, want) || counts != (Counts{Tracks: 40, Lone: 1, Steps: 780}) {
			t.Errorf("a budget of %d gives other steps; %+v", budget, counts)
		}
	}
}

func TestFixesOfOneMomentAreJoinedNearestFirst(t *testing.T) {
	fixes := []Fix{{Moment: 1, At: orb.Point{9}}}
	for _, x := range []float64{3, 7, 1, 5} {
		fixes = append(fixes, Fix{Moment: 2, At: orb.Point{x}})
	}
	steps, counts := stepsOf(t, fixes, 1<<20)
	for i, end := range []string{"[7 0]", "[5 0]", "[3 0]", "[1 0]"} {
		if !strings.HasSuffix(steps[i], end) || counts.Ties != 3 {
			t.Fatalf("the steps are %q, with %+v", steps, counts)
		}
	}
}

func TestAGapIsReadAsItIsWritten(t *testing.T) {
	for text, want := range map[string]Gap{
		"none":        {},
		"90s":         {Pause: 90 * time.Second},
		"30min":       {Pause: 30 * time.Minute},
		"1h30m":       {Pause: 90 * time.Minute},
		"1.5d":        {Pause: 36 * time.Hour},
		"0.2km":       {Jump: 0.2},
		"5 KM, 10min": {Pause: 10 * time.Minute, Jump: 5},
	} {
		got, err := ParseGap(text, false)
		again, _ := ParseGap(got.Text(false), false)
		if err != nil || got != want || again != want {
			t.Errorf("%s is %+v and then %+v, with %v", text, got, again, err)
		}
	}
	for _, text := range []string{"30", "500m", "0s", "-1h", "1h,2h", "5mi", "1..2km", "1h,", "999999999d"} {
		if gap, err := ParseGap(text, false); err == nil {
			t.Errorf("%s is taken as %+v", text, gap)
		}
	}
	if gap, err := ParseGap("2.5", true); err != nil || gap.Jump != 2.5 {
		t.Errorf("on a plane 2.5 is %+v, with %v", gap, err)
	}
}

func TestTheDefaultGapKeepsUsualStepsAndBreaksOutliers(t *testing.T) {
	type steps struct {
		count  int // negative for the steps of a second track
		length float64
		pause  time.Duration
	}
	for name, c := range map[string]struct{ usual, outliers []steps }{
		"a fast reporter and a slow one": {
			usual:    []steps{{3000, 0.007, time.Second}, {-20, 1.5, 5 * time.Minute}},
			outliers: []steps{{2, 0.007, 2 * time.Hour}},
		},
		"a short walk": {
			usual:    []steps{{4, 0.01, 10 * time.Second}},
			outliers: []steps{{1, 5000, 10 * time.Second}, {1, 0.01, 3 * time.Hour}},
		},
		"ships that mostly lie at anchor": {
			usual: []steps{
				{9000, 0.005, 3 * time.Minute}, {300, 0.05, 3 * time.Minute}, {300, 0.4, time.Minute}, {400, 4, 10 * time.Minute},
			},
			outliers: []steps{{20, 90, 3 * time.Minute}, {200, 60, 9 * time.Hour}},
		},
		"storms": {
			usual:    []steps{{500, 130, 6 * time.Hour}, {50, 600, 6 * time.Hour}, {20, 40, time.Hour}},
			outliers: []steps{{30, 2000, 6 * 365 * day}},
		},
	} {
		survey := NewSurvey()
		for _, s := range slices.Concat(c.usual, c.outliers) {
			from := &Fix{Track: uint64(min(s.count, 0))}
			for range max(s.count, -s.count) {
				_ = survey.Add(Step{From: from, To: &Fix{Moment: s.pause.Microseconds()}, Length: s.length})
			}
		}
		gap := survey.Gap(true, false)
		breaks := func(s steps) bool { return gap.Breaks(s.length, s.pause) }
		keeps := func(s steps) bool { return !breaks(s) }
		if slices.ContainsFunc(c.usual, breaks) || slices.ContainsFunc(c.outliers, keeps) {
			t.Errorf("%s get %s", name, gap.Text(false))
		}
	}
}
