package period

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/text/words"
)

// A Range is the slots from First to Last, both included.
type Range struct {
	First Slot `json:"first"`
	Last  Slot `json:"last"`
}

// Always holds every slot, even Undated.
var Always = Range{First: Undated, Last: math.MaxUint32}

// Len returns the number of slots.
func (r Range) Len() int { return int(r.Last) - int(r.First) + 1 }

// Holds reports whether a slot is in the range.
func (r Range) Holds(s Slot) bool { return r.First <= s && s <= r.Last }

// Covers reports whether all of inner is in the range.
func (r Range) Covers(inner Range) bool { return r.First <= inner.First && inner.Last <= r.Last }

// Overlaps reports whether two ranges share a slot.
func (r Range) Overlaps(other Range) bool { return r.First <= other.Last && other.First <= r.Last }

// layouts has how a slot of each unit but the week is written.
var layouts = map[Unit]string{
	Minute: "2006-01-02T15:04",
	Hour:   "2006-01-02T15",
	Day:    "2006-01-02",
	Month:  "2006-01",
	Year:   "2006",
}

// Ends writes the two ends of a range of u's slots, as Axis.ParseRange reads them. Weeks, and whole days of a
// shorter unit, are written as days.
func (u Unit) Ends(r Range) (from, to string) {
	first := u.FirstMinute(r.First)
	last := u.LastMinute(r.Last)
	written := u
	if !u.Longer(Week) && Day.Starts(first) && Day.Starts(last+1) {
		written = Day
	}
	return timeOfMinute(first).Format(layouts[written]), timeOfMinute(last).Format(layouts[written])
}

// Format writes a range of u's slots as FROM/TO, or as one of them if they are the same.
func (u Unit) Format(r Range) string {
	from, to := u.Ends(r)
	if from == to {
		return from
	}
	return from + "/" + to
}

// openEnd stands for the first or the last time of a dataset.
const openEnd = ".."

// parseMinutes reads FROM/TO, or one time that is both. An open end takes the minute that whole has there.
func parseMinutes(text string, whole Range) (Range, error) {
	from, to, isPair := strings.Cut(text, "/")
	if !isPair {
		to = from
	}
	start, err := parseEnd(from, whole, ":00")
	if err != nil {
		return Range{}, err
	}
	end, err := parseEnd(to, whole, ":59")
	if err != nil {
		return Range{}, err
	}
	switch {
	case start.First <= end.Last:
		return Range{First: start.First, Last: end.Last}, nil
	case from == openEnd: // The range is before all the data.
		return end, nil
	case to == openEnd:
		return start, nil
	default:
		return Range{}, fmt.Errorf("%s ends before it starts", words.Quote(text))
	}
}

// parseEnd returns the minutes that one end of a range names. It may end in seconds if they cut no minute.
func parseEnd(text string, whole Range, seconds string) (Range, error) {
	if text == openEnd {
		return whole, nil
	}
	written := strings.Replace(strings.TrimSpace(text), " ", "T", 1)
	if strings.Count(written, ":") == 2 {
		written = strings.TrimSuffix(written, seconds)
	}
	for _, unit := range Units {
		if minute, ok := unit.parse(written); ok {
			return Range{First: minute, Last: unit.LastMinute(unit.Of(minute))}, nil
		}
	}
	return Range{}, fmt.Errorf("%s is not a time that exists, such as 2023, 2023-03, 2023-W10, 2023-03-10 or "+
		"2023-03-10T14:30, with no seconds or zone; a range is FROM/TO, and .. is an open end", words.Quote(text))
}

// parse returns the first minute of the slot that a text names, if it is written in this unit.
func (u Unit) parse(text string) (Slot, bool) {
	if u == Week {
		return parseWeek(text)
	}
	t, err := time.Parse(layouts[u], text)
	if err != nil {
		return Undated, false
	}
	return MinuteOf(t)
}

var isoWeek = regexp.MustCompile(`^(\d{4})-W(\d\d)$`)

func parseWeek(text string) (Slot, bool) {
	match := isoWeek.FindStringSubmatch(text)
	if match == nil {
		return Undated, false
	}
	year, _ := strconv.Atoi(match[1])
	week, _ := strconv.Atoi(match[2])
	day := time.Date(year, time.January, 4+7*(week-1), 0, 0, 0, 0, time.UTC) // 4 January is always in week 1.
	if ownYear, _ := day.ISOWeek(); ownYear != year {
		return Undated, false
	}
	minute, ok := MinuteOf(day)
	return Week.FirstMinute(Week.Of(minute)), ok
}
