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

var (
	angleSigns = strings.NewReplacer("º", "°", "˚", "°", "′", "'", "’", "'", "″", `"`, "”", `"`, "''", `"`, "−", "-", ",", ".")
	angle      = regexp.MustCompile(`^([NSEWnsew])?\s*([-+])?(\d+(?:\.\d+)?)` +
		`(?:\s*[°d]?|\s*[°d: ]\s*(\d+(?:\.\d+)?)(?:\s*['m]?|\s*[': ]\s*(\d+(?:\.\d+)?)\s*"?|\s*m\s*(\d+(?:\.\d+)?)\s*s))\s*([NSEWnsew])?$`)
)

// Degrees reads an angle such as 40.75 N, W73°59.1' or 40°44'54.3"N.
func Degrees(text []byte) (degrees float64, axis Axis, ok bool) {
	if v, ok := Plain(text); ok || len(text) > 100 {
		return v, NoAxis, ok
	}
	label, _, _ := Label(text)
	parts := angle.FindStringSubmatch(angleSigns.Replace(label))
	if parts == nil {
		v, verdict := Number(text, Either)
		return v, NoAxis, verdict == Valid
	}
	letter, sign := strings.ToUpper(parts[1]+parts[7]), parts[2]
	fields := [...]string{parts[3], parts[4], parts[5] + parts[6]}
	for i, unit := range [...]float64{1, 60, 3600} {
		v, _ := Plain([]byte(fields[i]))
		if i > 0 && fields[i] != "" && (v >= 60 || strings.Contains(fields[i-1], ".")) {
			return 0, NoAxis, false
		}
		degrees += v / unit
	}
	if letter == "S" || letter == "W" || sign == "-" {
		degrees = -degrees
	}
	axis = map[string]Axis{"N": Latitude, "S": Latitude, "E": Longitude, "W": Longitude}[letter]
	// Two letters, or a minus sign against the letter, have no one meaning.
	return degrees, axis, len(letter) < 2 && (sign != "-" || letter != "N" && letter != "E")
}

var pairSeparators = []*regexp.Regexp{
	regexp.MustCompile(`^(.+?)\s*(?:;|\||/|,\s+)\s*(.+)$`),
	regexp.MustCompile(`^([^,]+),([^,]+)$`),
	regexp.MustCompile(`^(\S+)\s+(\S+)$`),
	regexp.MustCompile(`^([^NSEW]+[NSEW])\s*([^NSEW]+[NSEW])$`),
}

// Pair parts two coordinates written in one field, such as "(40.7, -74.0)".
func Pair(text []byte) (first, second []byte, ok bool) {
	if len(text) > 200 {
		return nil, nil, false
	}
	text = bytes.Trim(text, "()[] ")
	for _, separator := range pairSeparators {
		if parts := separator.FindSubmatch(text); parts != nil {
			return parts[1], parts[2], true
		}
	}
	return nil, nil, false
}
