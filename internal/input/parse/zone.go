package parse

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // Zones have names on a machine that has no list of them.
)

// A Zone says how a Date is tied to UTC.
type Zone uint8

// A date is an instant if its Zone is StatedZone or a later one.
const (
	// NoZone marks a civil time.
	NoZone Zone = iota
	// UnknownZone has a name whose offset is not known.
	UnknownZone
	// StatedZone is an offset, or a name with one meaning.
	StatedZone
	// GuessedZone has an abbreviation that several zones share; see GuessedZones.
	GuessedZone
	// ImpliedUTC marks a count from 1970, and a time in a column that is stored in UTC.
	ImpliedUTC
)

// IsInstant reports whether the date's offset from UTC is known.
func (d Date) IsInstant() bool { return d.Zone >= StatedZone }

// In returns what the clocks of a place show at an instant. A civil time is taken to
// be of that place already. ok is false for an unknown zone, and for a time with no
// day if the place has summer time.
func (d Date) In(place *time.Location) (local Date, ok bool) {
	if !d.IsInstant() {
		return d, d.Zone == NoZone
	}
	if d.Day == absent {
		return d.clockIn(place)
	}
	t := d.start(time.UTC).Add(-time.Duration(d.Offset) * time.Second).In(place)
	local = d
	local.setTime(t)
	_, local.Offset = t.Zone()
	return local, true
}

// clockIn is In for a time with no day. It tries a day in each half of a recent year.
func (d Date) clockIn(place *time.Location) (local Date, ok bool) {
	const recentYear = 2025
	d.Year = recentYear
	d.Day = 1
	d.Month = int(time.January)
	local, _ = d.In(place)
	d.Month = int(time.July)
	other, _ := d.In(place)

	local.Year = absent
	local.ForgetDay()
	return local, local.Offset == other.Offset
}

// setZone sets the zone of a date whose other parts are read.
func (d *Date) setZone(s suffix, home *time.Location) {
	switch {
	case s.hasOffset:
		d.Zone = StatedZone
		d.Offset = s.offset
	case string(s.name) == "Z":
		d.Zone = StatedZone
	case bytes.Contains(s.name, []byte("/")):
		d.setPlace(placeNamed(string(s.name)))
	case len(s.name) > 0:
		d.setAbbreviation(strings.ToUpper(string(s.name)), home)
	}
}

func (d *Date) setPlace(place *time.Location) {
	if place == nil || d.Day == absent {
		d.Zone = UnknownZone
		return
	}
	// A time that summer time skips is moved by time.Date, so ask how far the result is from the text.
	d.Zone = StatedZone
	d.Offset = int(d.start(time.UTC).Sub(d.start(place)) / time.Second)
}

func (d *Date) setAbbreviation(name string, home *time.Location) {
	hours, isKnown := abbreviations[name]
	if !isKnown && home != nil && d.Day != absent {
		if own, offset := d.start(home).Zone(); strings.EqualFold(own, name) {
			d.Zone = StatedZone
			d.Offset = offset
			return
		}
	}
	d.Zone = StatedZone
	if !isKnown {
		d.Zone = GuessedZone
		hours, isKnown = sharedAbbreviations[name]
	}
	if !isKnown {
		d.Zone = UnknownZone
	}
	d.Offset = int(hours * 3600)
}

const longestAbbreviation = 5

// abbreviations has the hours by which each is ahead of UTC.
var abbreviations = map[string]float64{
	"Z": 0, "UT": 0, "UTC": 0, "GMT": 0,
	"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3,
	"WAT": 1, "CAT": 2, "SAST": 2, "EAT": 3,
	"PKT": 5, "WIB": 7, "WITA": 8, "WIT": 9, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9,
	"AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"NST": -3.5, "NDT": -2.5, "ADT": -3, "EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PDT": -7,
	"AKST": -9, "AKDT": -8, "HST": -10, "BRT": -3,
}

// sharedAbbreviations has the likeliest meaning of those that have several.
var sharedAbbreviations = map[string]float64{"AST": -4, "CST": -6, "CDT": -5, "PST": -8, "BST": 1, "IST": 5.5}

// GuessedZones tells a user how a GuessedZone is read.
const GuessedZones = "AST, CST, CDT and PST are read as in North America, BST as in Britain, and IST as in India"

// LoadZone returns the zone with an IANA name such as Europe/Paris, or one that is
// UTC or an offset from it, such as +05:30 or UTC-8.
func LoadZone(name string) (place *time.Location, ok bool) {
	offset := strings.ToUpper(name)
	if offset == "Z" || offset == "UTC" {
		return time.UTC, true
	}
	offset = strings.TrimPrefix(strings.TrimPrefix(offset, "UTC"), "GMT")
	if seconds, rest, ok := cutOffset([]byte(offset)); ok && len(rest) == 0 {
		return time.FixedZone(name, seconds), true
	}
	place = placeNamed(name)
	return place, place != nil
}

// mostPlaces bounds how many names are remembered. There are about 600 true ones.
const mostPlaces = 4096

// places remembers the zone of each name, or nil, since loading one reads a file.
var places = struct {
	sync.RWMutex
	byName map[string]*time.Location
}{byName: map[string]*time.Location{}}

// placeName matches the form of an IANA name. It leaves out the machine's own "localtime".
var placeName = regexp.MustCompile(`^[A-Z][\w+-]*(/[A-Z][\w+-]*){0,2}$`)

// placeNamed returns the zone with an IANA name, or nil.
func placeNamed(name string) *time.Location {
	places.RLock()
	place, isKnown := places.byName[name]
	places.RUnlock()
	if isKnown {
		return place
	}

	if placeName.MatchString(name) && name != "Local" {
		place, _ = time.LoadLocation(name) // It is nil if there is none.
	}
	places.Lock()
	defer places.Unlock()
	if len(places.byName) < mostPlaces {
		places.byName[name] = place
	}
	return place
}
