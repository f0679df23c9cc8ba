package period

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestRoundStepsCoverASpanWithRangesThatCanBeAskedFor(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 500 {
		var s Survey
		first := Slot(1 + random.IntN(lastMinute/2))
		s.Add([]Slot{first, first + Slot(random.IntN(1<<random.IntN(31)))})
		a := s.Axis("when", Units[random.IntN(len(Units))])
		most := 2 + random.IntN(100)
		step := a.RoundStep(a.Range, most)
		parts := a.Cut(a.Range, step)
		if len(parts) > most || !parts[0].Holds(a.First) || !parts[len(parts)-1].Holds(a.Last) {
			t.Fatalf("%s cuts %s into %v, for at most %d", step, a.Format(a.Range), parts, most)
		}
		for i, part := range parts {
			again, err := a.ParseRange(a.Format(part))
			if err != nil || again != part || i > 0 && part.First != parts[i-1].Last+1 {
				t.Fatalf("part %d by %s is %s: %v", i, step, a.Format(part), err)
			}
		}
	}
}

func TestStepsStartWhereTheCalendarsDo(t *testing.T) {
	a := axisOf(t, Hour, "2023-05-11T15:10", "2023-11-20T22:00")
	for text, want := range map[string]string{
		"hour":    "11 May 2023, 15:00 to 15:59",
		"6 hours": "11 May 2023, 12:00 to 17:59",
		"day":     "11 May 2023",
		"week":    "8 to 14 May 2023",
		"7days":   "8 to 14 May 2023",
		"month":   "May 2023",
		"3months": "April to June 2023",
		"year":    "2023",
		"10years": "2020 to 2029",
		"minute":  "rebuild with --time when:minute",
		"0days":   "is not a length of time",
		"age":     "is not a unit of time",
	} {
		step, err := a.ParseStep(text)
		if err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%s: %v, want %s", text, err, want)
			}
		} else if got := a.Unit.Describe(a.Cut(a.Range, step)[0]); got != want {
			t.Errorf("the first %s is %s, want %s", text, got, want)
		}
	}
}
