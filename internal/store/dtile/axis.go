package dtile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/text/words"
)

// An Axis says how one coordinate of a plane is laid out and written.
type Axis uint8

// The kinds of axis.
const (
	// Linear is that of plain numbers.
	Linear Axis = iota
	// Log gives every power of ten the same length. It holds only values above zero.
	Log
	// Time is linear in the seconds since the start of 1970.
	Time
	// Clock is linear in the seconds since midnight.
	Clock
)

var axisNames = []string{Linear: "linear", Log: "log", Time: "time", Clock: "clock"}

// Axes are the axes of a plane. The zero value is linear in both.
type Axes struct {
	X Axis `json:"x"`
	Y Axis `json:"y"`
}

// Both returns the x axis and the y axis.
func (a Axes) Both() [2]Axis { return [2]Axis{a.X, a.Y} }

func (a Axis) String() string { return axisNames[a] }

// MarshalText writes the axis's name.
func (a Axis) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads the name of an axis.
func (a *Axis) UnmarshalText(text []byte) error {
	i := slices.Index(axisNames, string(text))
	if i < 0 {
		return fmt.Errorf("%q is no kind of axis", text)
	}
	*a = Axis(i)
	return nil
}

// IsTime reports whether the values of the axis are seconds.
func (a Axis) IsTime() bool { return a == Time || a == Clock }

// Unit names a Length of 1.
func (a Axis) Unit() string {
	return [...]string{Linear: "unit", Log: "decade", Time: "second", Clock: "second"}[a]
}

// Holds reports whether a value has a place on the axis.
func (a Axis) Holds(value float64) bool { return a != Log || value > 0 }

// Position returns how far along the axis a value is: in powers of ten if it is Log, and otherwise the value itself.
func (a Axis) Position(value float64) float64 {
	if a == Log {
		return math.Log10(value)
	}
	return value
}

// Value is the inverse of Position.
func (a Axis) Value(position float64) float64 {
	if a == Log {
		return math.Pow(10, position)
	}
	return position
}

// Length returns how far it is along the axis from one value to another.
func (a Axis) Length(from, to float64) float64 { return a.Position(to) - a.Position(from) }

// Share returns how far a value is on the way from one value to another, as 0 to 1. A value
// that the axis does not hold lies just beyond the lesser end, so a box may start at 0.
func (a Axis) Share(value, from, to float64) float64 {
	const justBeyond = 1e-9
	switch {
	case a.Holds(value):
		return a.Length(from, value) / a.Length(from, to)
	case from < to:
		return -justBeyond
	default:
		return 1 + justBeyond
	}
}

// At is the inverse of Share.
func (a Axis) At(share, from, to float64) float64 {
	return a.Value(a.Position(from) + share*a.Length(from, to))
}

const (
	secondsPerDay = 24 * 60 * 60
	timeLayout    = "2006-01-02T15:04:05.999999"
	clockLayout   = "15:04:05.999999"
)

// TimeOf returns the moment, in UTC and to the microsecond, that a value of a Time or Clock axis stands for.
func TimeOf(seconds float64) time.Time { return time.UnixMicro(int64(math.Round(seconds * 1e6))).UTC() }

// Text writes a value as ParseCoordinate reads it: as ISO 8601 on an axis of time, where that can.
func (a Axis) Text(value float64) string {
	const firstYear, lastYear = 0, 9999
	moment := TimeOf(value)
	switch {
	case a == Time && moment.Year() >= firstYear && moment.Year() <= lastYear:
		return strings.TrimSuffix(moment.Format(timeLayout), "T00:00:00")
	case a == Clock && value >= 0 && value < secondsPerDay:
		return moment.Format(clockLayout)
	default:
		return words.Number(value)
	}
}

// ParseCoordinate reads a finite number, or an ISO 8601 date or time as the value of a Time or Clock axis.
func ParseCoordinate(text string) (value float64, ok bool) {
	text = strings.TrimSpace(text)
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return value, !math.IsNaN(value) && !math.IsInf(value, 0)
	}
	text = strings.Replace(text, " ", "T", 1)
	for _, layout := range []string{"2006-01", time.DateOnly, "2006-01-02T15:04", timeLayout, time.RFC3339} {
		if moment, err := time.Parse(layout, text); err == nil {
			return float64(moment.UnixMicro()) / 1e6, true
		}
	}
	for _, layout := range []string{"15:04", clockLayout} {
		if moment, err := time.Parse(layout, text); err == nil {
			return moment.Sub(moment.Truncate(secondsPerDay * time.Second)).Seconds(), true
		}
	}
	return 0, false
}
