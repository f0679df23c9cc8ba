package track

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/text/words"
)

// A Gap is the most that a track is drawn across. A limit of 0 is none.
type Gap struct {
	Pause time.Duration
	// Jump is in kilometres, or in a plane's units.
	Jump float64
}

// Breaks reports whether a step of some length and pause is too long to draw.
func (g Gap) Breaks(length float64, pause time.Duration) bool {
	return g.Pause > 0 && pause > g.Pause || g.Jump > 0 && length > g.Jump
}

const day = 24 * time.Hour

// pauseUnits are the units of a pause, longest first.
var pauseUnits = []struct {
	name   string
	length time.Duration
}{{"d", day}, {"h", time.Hour}, {"min", time.Minute}, {"s", time.Second}}

// noGap is the value of --max-gap that never breaks a track.
const noGap = "none"

var numberAndUnit = regexp.MustCompile(`^([0-9.]+) ?([a-z]*)$`)

// ParseGap reads --max-gap: a pause, a jump, or both with a comma between. A jump is a bare number on a plane.
func ParseGap(text string, onPlane bool) (Gap, error) {
	var gap Gap
	if text == noGap {
		return gap, nil
	}
	for part := range strings.SplitSeq(strings.ToLower(text), ",") {
		part = strings.TrimSpace(part)
		pause, jump := parseLimit(part, onPlane)
		switch match := numberAndUnit.FindStringSubmatch(part); {
		case match != nil && match[2] == "m":
			return Gap{}, fmt.Errorf("--max-gap %s may be minutes or metres; write %smin, or a jump in km", part, match[1])
		case pause > 0 && gap.Pause == 0:
			gap.Pause = pause
		case jump > 0 && gap.Jump == 0:
			gap.Jump = jump
		default:
			example := Gap{Pause: 30 * time.Minute, Jump: 5}
			return Gap{}, fmt.Errorf("--max-gap %s is not a pause (in s, min, h or d), a jump, one of each as in %s, or %s",
				text, example.Text(onPlane), noGap)
		}
	}
	return gap, nil
}

// parseLimit returns a pause or a jump, or neither if the text has no meaning.
func parseLimit(text string, onPlane bool) (pause time.Duration, jump float64) {
	if pause, err := time.ParseDuration(text); err == nil { // as in 1h30m
		return pause, 0
	}
	match := numberAndUnit.FindStringSubmatch(text)
	if match == nil {
		return 0, 0
	}
	number, _ := strconv.ParseFloat(match[1], 64) // It is 0 after an error.
	if match[2] == jumpUnit(onPlane) {
		return 0, number
	}
	for _, unit := range pauseUnits {
		if nanoseconds := number * float64(unit.length); unit.name == match[2] && nanoseconds < math.MaxInt64 {
			return time.Duration(nanoseconds), 0
		}
	}
	return 0, 0
}

func jumpUnit(onPlane bool) string {
	if onPlane {
		return ""
	}
	return "km"
}

// Text returns the gap as ParseGap reads it.
func (g Gap) Text(onPlane bool) string {
	var limits []string
	if g.Pause > 0 {
		limits = append(limits, pauseText(g.Pause))
	}
	if g.Jump > 0 {
		limits = append(limits, words.Number(g.Jump)+jumpUnit(onPlane))
	}
	if len(limits) == 0 {
		return noGap
	}
	return strings.Join(limits, ",")
}

// pauseText writes a pause in the longest unit that divides it.
func pauseText(pause time.Duration) string {
	for _, unit := range pauseUnits {
		if pause%unit.length == 0 {
			return fmt.Sprint(int64(pause/unit.length), unit.name)
		}
	}
	return pause.String()
}
