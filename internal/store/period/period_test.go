package period

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func minute(t *testing.T, text string) Slot {
	t.Helper()
	at, err := time.Parse("2006-01-02T15:04", text)
	if err != nil {
		t.Fatal(err)
	}
	m, ok := MinuteOf(at)
	if !ok {
		t.Fatalf("%s has no minute", text)
	}
	return m
}

func axisOf(t *testing.T, unit Unit, times ...string) *Axis {
	var s Survey
	for _, text := range times {
		s.Add([]Slot{minute(t, text), Undated})
	}
	return s.Axis("when", unit)
}

func TestSlotsAgreeWithTheCalendar(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		at := time.Date(1+random.IntN(7998), 1, 1+random.IntN(365), 0, random.IntN(1440), 0, 0, time.UTC)
		m, _ := MinuteOf(at)
		day := time.Date(at.Year(), at.Month(), at.Day(), 0, 0, 0, 0, time.UTC)
		for unit, want := range map[Unit]time.Time{
			Minute: at,
			Hour:   day.Add(time.Duration(at.Hour()) * time.Hour),
			Day:    day,
			Week:   day.AddDate(0, 0, -(int(at.Weekday())+6)%7),
			Month:  day.AddDate(0, 0, 1-at.Day()),
			Year:   day.AddDate(0, 0, 1-at.YearDay()),
		} {
			slots := []Slot{m, Undated}
			Minute.Convert(slots, unit)
			if got := timeOfMinute(unit.FirstMinute(slots[0])); !got.Equal(want) || slots[0] != unit.Of(m) || slots[1] != Undated {
				t.Fatalf("the %s of %v starts at %v, want %v", unit, at, got, want)
			}
		}
	}
	for year, want := range map[int]bool{0: false, 1: true, 7999: true, 8000: false} {
		for _, at := range []time.Time{
			time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(year, 12, 31, 23, 59, 59, 0, time.UTC),
		} {
			if _, ok := MinuteOf(at); ok != want {
				t.Errorf("MinuteOf(%v) reports %v", at, ok)
			}
		}
	}
}

func TestBothEndsOfARangeAreIncludedAsFarAsTheyAreWritten(t *testing.T) {
	a := axisOf(t, Hour, "2023-01-05T03:10", "2023-11-20T22:00")
	for text, want := range map[string]string{
		"2023-03-10/2023-06-02":    "2023-03-10/2023-06-02",
		"2023-03":                  "2023-03-01/2023-03-31",
		"2023":                     "2023-01-01/2023-12-31",
		"2023-W01":                 "2023-01-02/2023-01-08",
		"2023-03-10T14/2023-03-10": "2023-03-10T14/2023-03-10T23",
		"2023-03-10 14:00:00/2023-03-10T14:59:59": "2023-03-10T14",
		"../2023-02":        "2023-01-05T03/2023-02-28T23",
		"2023-11-20/..":     "2023-11-20T00/2023-11-20T22",
		"2030/..":           "2030-01-01/2030-12-31",
		"../..":             "2023-01-05T03/2023-11-20T22",
		"2023-03-10T14:30":  "cuts through one of the hours that the dataset keeps; write 2023-03-10T14, or",
		"2023-06/2023-03":   "ends before it starts",
		"2023-02-30":        "is not a time",
		"2023-W53":          "is not a time",
		"2023-03-10T14:00Z": "is not a time",
		"03/10/2023":        "is not a time",
		"":                  "is not a time",
	} {
		r, err := a.ParseRange(text)
		if err != nil {
			if !strings.Contains(err.Error(), want) || want[0] == '2' {
				t.Errorf("%q: %v, want %s", text, err, want)
			}
			continue
		}
		if again, _ := a.ParseRange(a.Format(r)); a.Format(r) != want || again != r {
			t.Errorf("%q is %s, want %s", text, a.Format(r), want)
		}
	}
}

func TestTheDefaultUnitFollowsTheSpanAndTheGrain(t *testing.T) {
	for _, c := range []struct {
		first, last string
		want        Unit
	}{
		{"2023-01-01T00:01", "2023-01-20T00:00", Minute},
		{"2023-01-01T00:01", "2023-12-31T00:00", Hour},
		{"2023-01-01T01:00", "2023-01-01T05:00", Hour},
		{"2023-01-01T00:00", "2023-01-02T00:00", Day},
		{"1965-01-02T13:44", "2016-12-30T20:08", Day},
		{"1700-01-02T00:00", "2016-12-30T00:00", Month},
		{"2023-01-01T00:00", "2023-01-01T00:00", Day},
		{"1998-01-01T00:00", "2016-01-01T00:00", Year},
	} {
		if got := axisOf(t, "", c.first, c.last).Unit; got != c.want {
			t.Errorf("%s to %s is kept by the %s, want %s", c.first, c.last, got, c.want)
		}
	}
}

func TestUnitedAxesAreThatOfAllTheTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		var whole Survey
		var axes []*Axis
		for range 1 + random.IntN(3) {
			var part Survey
			grain := nested[random.IntN(len(nested))]
			for range random.IntN(4) {
				m := grain.FirstMinute(grain.Of(epochMinute + Slot(random.IntN(1<<random.IntN(28)))))
				part.Add([]Slot{m})
				whole.Add([]Slot{m})
			}
			axes = append(axes, part.Axis("when", ""))
		}
		united, err := Unite(axes)
		if want := whole.Axis("when", ""); err != nil || *united != *want {
			t.Fatalf("united %+v, %v; want %+v", united, err, want)
		}
	}
	_, err := Unite([]*Axis{axisOf(t, Day, "2023-01-01T00:01"), axisOf(t, Month, "2023-01-01T00:01")})
	if err == nil || !strings.Contains(err.Error(), "--time when:day") {
		t.Errorf("uniting days and months: %v", err)
	}
}
