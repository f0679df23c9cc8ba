// Package period numbers the minutes, hours, days, weeks, months and years that a dataset keeps time in, and reads
// ranges of them. Times are those of a wall clock: they have no zone, and every day has 24 hours.
package period

import (
	"fmt"
	"slices"
	"time"

	"github.com/densitile/densitile/internal/text/words"
)

// A Unit is the length of a Slot.
type Unit string

// The units. A week starts on a Monday.
const (
	Minute Unit = "minute"
	Hour   Unit = "hour"
	Day    Unit = "day"
	Week   Unit = "week"
	Month  Unit = "month"
	Year   Unit = "year"
)

// Units lists them all, from the shortest.
var Units = []Unit{Minute, Hour, Day, Week, Month, Year}

// ParseUnit reads the name of a unit. Its error tells the user what the choices are.
func ParseUnit(name string) (Unit, error) {
	if slices.Contains(Units, Unit(name)) {
		return Unit(name), nil
	}
	var names []string
	for _, unit := range Units {
		names = append(names, string(unit))
	}
	return "", fmt.Errorf("%s is not a unit of time; %s", words.Quote(name), words.Choices(name, names))
}

// A Slot is one period of some Unit. Slot 1 starts on 1 January of the year 1, which is a Monday.
type Slot uint32

// Undated is the slot, in every unit, of a row that has no time. No range holds it.
const Undated Slot = 0

const (
	minutesPerHour = 60
	minutesPerDay  = 24 * minutesPerHour
	minutesPerWeek = 7 * minutesPerDay
	monthsPerYear  = 12

	// epochMinute is the minute at which Unix time starts.
	epochMinute = 719_162*minutesPerDay + 1
	// lastMinute ends the year 7999. Later ones would soon overflow a Slot.
	lastMinute = 2_921_574 * minutesPerDay
)

// MinuteOf returns the minute that a time's own clock shows. It reports false outside the years 1 to 7999.
func MinuteOf(t time.Time) (Slot, bool) {
	_, offset := t.Zone()
	return MinuteOfUnix(t.Unix() + int64(offset))
}

// MinuteOfUnix is MinuteOf for a wall clock that is so many seconds past the start of 1970.
func MinuteOfUnix(seconds int64) (Slot, bool) {
	sinceFirst := seconds + (epochMinute-1)*60
	if sinceFirst < 0 || sinceFirst/60 >= lastMinute {
		return Undated, false
	}
	return Slot(sinceFirst/60 + 1), true
}

func timeOfMinute(minute Slot) time.Time { return time.Unix((int64(minute)-epochMinute)*60, 0).UTC() }

// minutes returns the length of the unit, or 0 if that varies.
func (u Unit) minutes() Slot {
	switch u {
	case Minute:
		return 1
	case Hour:
		return minutesPerHour
	case Day:
		return minutesPerDay
	case Week:
		return minutesPerWeek
	default:
		return 0
	}
}

// Of returns the slot that holds a minute.
func (u Unit) Of(minute Slot) Slot {
	if minute == Undated {
		return Undated
	}
	if length := u.minutes(); length > 0 {
		return (minute-1)/length + 1
	}
	year, month, _ := timeOfMinute(minute).Date()
	if u == Year {
		return Slot(year)
	}
	return Slot((year-1)*monthsPerYear + int(month))
}

// FirstMinute returns the minute at which a slot starts.
func (u Unit) FirstMinute(s Slot) Slot {
	if s == Undated {
		return Undated
	}
	if length := u.minutes(); length > 0 {
		return (s-1)*length + 1
	}
	start := time.Date(1, time.Month(s), 1, 0, 0, 0, 0, time.UTC) // Months past December carry into the year.
	if u == Year {
		start = time.Date(int(s), time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return Slot(start.Unix()/60 + epochMinute)
}

// LastMinute returns the last minute of a slot.
func (u Unit) LastMinute(s Slot) Slot { return u.FirstMinute(s+1) - 1 }

// Starts reports whether a minute is the first of a slot.
func (u Unit) Starts(minute Slot) bool { return u.FirstMinute(u.Of(minute)) == minute }

// startsAll reports whether each of some minutes is Undated or the first of a slot.
func (u Unit) startsAll(minutes []Slot) bool {
	length := u.minutes()
	for _, minute := range minutes {
		if minute != Undated && (length > 0 && (minute-1)%length != 0 || length == 0 && !u.Starts(minute)) {
			return false
		}
	}
	return true
}

// Longer reports whether u is a longer unit than other.
func (u Unit) Longer(other Unit) bool { return slices.Index(Units, u) > slices.Index(Units, other) }

// Divides reports whether every slot of other is made of whole slots of u.
func (u Unit) Divides(other Unit) bool { return u == other || other.Longer(u) && u != Week }

// Convert changes slots of u, in place, into the slots of another unit in which they start.
func (u Unit) Convert(slots []Slot, to Unit) {
	if u == to {
		return
	}
	if from, length := u.minutes(), to.minutes(); from > 0 && length > 0 {
		for i, s := range slots {
			if s != Undated {
				slots[i] = (s-1)*from/length + 1
			}
		}
		return
	}
	for i, s := range slots {
		slots[i] = to.Of(u.FirstMinute(s))
	}
}
