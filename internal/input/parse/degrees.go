package parse

import (
	"bytes"
	"regexp"
	"strings"
)

// An Axis is what a hemisphere's letter says that an angle is.
type Axis int

// An angle with no letter has NoAxis.
const (
	NoAxis Axis = iota
	Longitude
	Latitude
)

var axisOfHemisphere = map[string]Axis{"N": Latitude, "S": Latitude, "E": Longitude, "W": Longitude}

// These lengths, in bytes, bound the work of matching a field.
const (
	longestAngle = 100
	longestPair  = 200
)

// angleSigns replaces each sign with the one that anglePattern expects.
var angleSigns = strings.NewReplacer(
	"º", "°", "˚", "°",
	"′", "'", "’", "'",
	"″", `"`, "”", `"`, "''", `"`,
	"−", "-",
	",", ".",
)

const (
	hemisphereGroup = `([NSEWnsew])?`
	numberGroup     = `(\d+(?:\.\d+)?)`

	// afterMinutes is a minute sign alone, or seconds as in 44'54.3" or 44m54.3s.
	afterMinutes = `(?:\s*['m]?|\s*[': ]\s*` + numberGroup + `\s*"?|\s*m\s*` + numberGroup + `\s*s)`
	// afterDegrees is a degree sign alone, or minutes.
	afterDegrees = `(?:\s*[°d]?|\s*[°d: ]\s*` + numberGroup + afterMinutes + `)`
)

var anglePattern = regexp.MustCompile(
	`^` + hemisphereGroup + `\s*([-+])?` + numberGroup + afterDegrees + `\s*` + hemisphereGroup + `$`)

// The groups of anglePattern.
const (
	letterBefore = iota + 1
	angleSign
	angleDegrees
	angleMinutes
	secondsAfterSign
	secondsAfterM
	letterAfter
)

// Degrees reads an angle such as 40.75 N, W73°59.1' or 40°44'54.3"N.
func Degrees(text []byte) (degrees float64, axis Axis, ok bool) {
	degrees, ok = Float(text)
	if ok || len(text) > longestAngle {
		return degrees, NoAxis, ok
	}
	match := anglePattern.FindStringSubmatch(angleSigns.Replace(Label(text)))
	if match == nil {
		number, status := Number(text, EitherMark)
		return number, NoAxis, status == Valid
	}

	seconds := match[secondsAfterSign] + match[secondsAfterM] // At most one of them matched.
	degrees, ok = sexagesimal(match[angleDegrees], match[angleMinutes], seconds)
	if !ok {
		return 0, NoAxis, false
	}
	hemisphere := strings.ToUpper(match[letterBefore] + match[letterAfter])
	hasMinus := match[angleSign] == "-"
	if hasMinus || hemisphere == "S" || hemisphere == "W" {
		degrees = -degrees
	}
	// Neither N40S nor -40N has one meaning.
	contradictory := len(hemisphere) > 1 || hasMinus && (hemisphere == "N" || hemisphere == "E")
	return degrees, axisOfHemisphere[hemisphere], !contradictory
}

// sexagesimal adds up degrees, minutes and seconds; the last two may be "". It
// refuses 60 or more minutes or seconds, and a fraction anywhere but in the last part.
func sexagesimal(parts ...string) (degrees float64, ok bool) {
	perDegree := 1.0
	for i, part := range parts {
		if part == "" {
			break
		}
		v, _ := Float([]byte(part))
		if i > 0 && (v >= 60 || strings.Contains(parts[i-1], ".")) {
			return 0, false
		}
		degrees += v / perDegree
		perDegree *= 60
	}
	return degrees, true
}

// pairPatterns are tried in order. A bare comma comes after the other
// separators, because beside one of those it is a decimal mark.
var pairPatterns = []*regexp.Regexp{
	regexp.MustCompile(`^(.+?)\s*(?:;|\||/|,\s+)\s*(.+)$`),      // 40,7; -74,0
	regexp.MustCompile(`^([^,]+),([^,]+)$`),                     // 40.7,-74.0
	regexp.MustCompile(`^(\S+)\s+(\S+)$`),                       // 40.7 -74.0
	regexp.MustCompile(`^([^NSEW]+[NSEW])\s*([^NSEW]+[NSEW])$`), // 40° 42' N 74° 0' W
}

// Pair parts two coordinates that are written in one field, such as
// "(40.7, -74.0)". The results are slices of text, and may not be numbers.
func Pair(text []byte) (first, second []byte, ok bool) {
	// City portals write an address, and then its position in brackets on a line of its own.
	if lastLine := bytes.LastIndex(text, []byte("\n(")); lastLine >= 0 {
		text = text[lastLine+1:]
	}
	if len(text) > longestPair {
		return nil, nil, false
	}
	text = bytes.Trim(text, "()[] ")
	for _, pattern := range pairPatterns {
		if match := pattern.FindSubmatch(text); match != nil {
			return match[1], match[2], true
		}
	}
	return nil, nil, false
}
