package parse

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// spelled writes the parts that a date has, and then its offset, or ? for an unknown zone.
func spelled(d Date) string {
	var text strings.Builder
	for i, format := range []string{"%04d", "-%02d", "-%02d", " %02d", ":%02d", ":%02d"} {
		if d.Has(Precision(i)) {
			fmt.Fprintf(&text, format, d.parts()[i])
		}
	}
	if d.IsInstant() {
		fmt.Fprintf(&text, " %+g", float64(d.Offset)/3600)
	} else if d.Zone == UnknownZone {
		text.WriteString(" ?")
	}
	return strings.TrimSpace(text.String())
}

// checkDates reads each text. One that is no date is wanted as "".
func checkDates(t *testing.T, style DateStyle, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		got := ""
		if date, status := style.Read([]byte(text)); status == Valid {
			got = spelled(date)
		}
		if got != want {
			t.Errorf("%q is %q; want %q", text, got, want)
		}
	}
}

func TestADateKeepsItsPrecision(t *testing.T) {
	checkDates(t, DateStyle{}, map[string]string{
		"2024":                    "2024",
		"Oct 2024":                "2024-10",
		"2024-01-31+01:00":        "2024-01-31",
		"2024-01-31T15":           "2024-01-31 15",
		"2024-01-31 3 PM":         "2024-01-31 15",
		"2024-01-31 1504":         "2024-01-31 15:04",
		"2024-01-31 15:4:5":       "2024-01-31 15:04:05",
		"2024-01-31 15:04:05:123": "2024-01-31 15:04:05",
		"2016-12-31 23:59:60":     "2016-12-31 23:59:60",
		"31JAN2024:15:04:05":      "2024-01-31 15:04:05",
		"31 2024 OCT 15:04":       "2024-10-31 15:04",
		"1/31/2024, 3:04\u202fPM": "2024-01-31 15:04",
		"31/1/2024 3:04 p. m.":    "2024-01-31 15:04",
		"12:04a":                  "00:04",
		"2024-01-31 25:00":        "",
		"15:60":                   "",
	})
}

func TestZonesAfterATime(t *testing.T) {
	checkDates(t, DateStyle{}, map[string]string{
		"2024-01-31T15:04Z":                    "2024-01-31 15:04 +0",
		"20240131T150405Z":                     "2024-01-31 15:04:05 +0",
		"2024-01-31 15:04:05.5-08":             "2024-01-31 15:04:05 -8",
		"2024-01-31 15:04 +0530 IST":           "2024-01-31 15:04 +5.5",
		"2024-01-31 15:04 UTC+1":               "2024-01-31 15:04 +1",
		"2024-01-31 3:04 PM EST":               "2024-01-31 15:04 -5",
		"2024-07-31 15:04 Europe/Paris":        "2024-07-31 15:04 +2",
		"2024-07-31 15:04 America/Lima":        "2024-07-31 15:04 -5",
		"2024-07-31 15:04 Etc/GMT+3":           "2024-07-31 15:04 -3",
		"2024-01-31T15:04[Europe/Paris]":       "2024-01-31 15:04 +1",
		"2024-10-27T02:30+02:00[Europe/Paris]": "2024-10-27 02:30 +2",
		"31/Jan/2024:15:04:05 -0700":           "2024-01-31 15:04:05 -7",
		"Wed Jan 31 15:04:05 +0000 2024":       "2024-01-31 15:04:05 +0",
		"2024-01-31 15:04 XYZ":                 "2024-01-31 15:04 ?",
		"2024-01-31 15:04 Mars/Olympus":        "2024-01-31 15:04 ?",
		"2024-01-31 15:04, or so":              "2024-01-31 15:04 ?",

		"Wed Jan 31 2024 15:04:05 GMT+0100 (Central European Standard Time)": "2024-01-31 15:04:05 +1",
	})
	shanghai, _ := LoadZone("Asia/Shanghai")
	checkDates(t, DateStyle{}, map[string]string{"2024-01-31 15:04 CST": "2024-01-31 15:04 -6"})
	checkDates(t, DateStyle{Home: shanghai}, map[string]string{"2024-01-31 15:04 CST": "2024-01-31 15:04 +8"})
	checkDates(t, DateStyle{InUTC: true}, map[string]string{
		"2024-01-31 15:04": "2024-01-31 15:04 +0",
		"2024-01-31":       "2024-01-31",
	})
}

func TestShortYearsFallInOneFixedCentury(t *testing.T) {
	checkDates(t, DateStyle{}, map[string]string{
		"7/14/40":   "1940-07-14",
		"7/14/68":   "1968-07-14",
		"14-Jul-05": "2005-07-14",
		"7/14/39":   "2039-07-14",
	})
}

func TestBareNumbersInEachForm(t *testing.T) {
	checkDates(t, DateStyle{}, map[string]string{
		"20240131150405":      "2024-01-31 15:04:05",
		"1706713445":          "2024-01-31 15:04:05 +0",
		"1706713445123456":    "2024-01-31 15:04:05 +0",
		"1706713445123456789": "2024-01-31 15:04:05 +0",
		"-315619200000":       "1960-01-01 00:00:00 +0",
		"945":                 "",
	})
	checkDates(t, DateStyle{Numbers: Stamps}, map[string]string{
		"2024013115":   "2024-01-31 15",
		"202401311504": "2024-01-31 15:04",
		"9999999999":   "",
	})
	checkDates(t, DateStyle{Numbers: HHMM}, map[string]string{
		"5":     "00:05",
		"945.0": "09:45",
		"2400":  "00:00",
		"975":   "",
	})
	checkDates(t, DateStyle{Numbers: HHMMSS}, map[string]string{"94501": "09:45:01"})
}

func TestAColumnShowsTheFormOfItsNumbers(t *testing.T) {
	for _, c := range []struct {
		values string
		form   NumberForm
		sure   bool
	}{
		{"0040 1345", HHMM, true},
		{"5 40", HHMM, true},
		{"5 945 NA", HHMM, true},
		{"0005 0012", HHMM, true},
		{"5 13 23", HH, true},
		{"501 134501", HHMMSS, true},
		{"2019 2020", HHMM, false},
		{"1987 2019 2020", BySize, true},
		{"45351 45352 45399", BySize, true},
		{"0 2024-01-31 2024-02-01", BySize, true},
		{"2024013115", Stamps, true},
		{"202401311504 202401311505 999999999999", Stamps, true},
		{"1851062500 1852081906", Stamps, true},
		{"1801051200 1801051210", BySize, false},
		{"1801051200 1801059999 1801069999", BySize, true},
		{"1706713445 1701010100", BySize, true},
	} {
		var all NumberTally
		for value := range strings.FieldsSeq(c.values) {
			var one NumberTally
			one.Add([]byte(value))
			all.Merge(&one)
		}
		if form, sure := all.ClockForm(); form != c.form || sure != c.sure {
			t.Errorf("%s have the form %d, %v; want %d, %v", c.values, form, sure, c.form, c.sure)
		}
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string]string{
		"2019/2020":                           "2019 to 2020",
		"2019-2020":                           "2019 to 2020",
		"2019-05/06":                          "2019-05 to 2019-06",
		"2019-05/2020-01":                     "2019-05 to 2020-01",
		"2019-05-01/03":                       "2019-05-01 to 2019-05-03",
		"2019-05-01/06-03":                    "2019-05-01 to 2019-06-03",
		"2019-05-01 - 2019-05-03":             "2019-05-01 to 2019-05-03",
		"2019-05-01T10:00+02/12:30":           "2019-05-01 10:00 +2 to 2019-05-01 12:30 +2",
		"2019-05-01T10:00/03T09:00":           "2019-05-01 10:00 to 2019-05-03 09:00",
		"2019-05-01T10:00Z/2019-05-03":        "2019-05-01 10:00 +0 to 2019-05-03",
		"2019-05-01T10:00Z/2019-05-01T12:00Z": "2019-05-01 10:00 +0 to 2019-05-01 12:00 +0",
		"2019-05-03/01":                       "",
		"2019-05-01/32":                       "",
		"2019-05-01T10:00/P3D":                "",
		"2019-05-01T10:00Z/..":                "",
	} {
		got := ""
		if first, last, ok := (DateStyle{}).ReadRange([]byte(text)); ok {
			got = spelled(first) + " to " + spelled(last)
		}
		if got != want {
			t.Errorf("%q is %q; want %q", text, got, want)
		}
		checkDates(t, DateStyle{}, map[string]string{text: ""})
	}
	checkDates(t, DateStyle{}, map[string]string{"2019/05": "2019-05", "2019/05/03": "2019-05-03"})
}

func TestOnlyInstantsMoveToAnotherZone(t *testing.T) {
	for _, c := range []struct{ text, zone, want string }{
		{"2024-03-01T23:30:00-08:00", "utc", "2024-03-02 07:30:00 +0"},
		{"2024-03-31T00:59:59Z", "Europe/Paris", "2024-03-31 01:59:59 +1"},
		{"2024-03-31T01:00:00Z", "Europe/Paris", "2024-03-31 03:00:00 +2"},
		{"2024-01-01T00:00:00Z", "UTC-8", "2023-12-31 16:00:00 -8"},
		{"2024-01-01 00:00", "Asia/Tokyo", "2024-01-01 00:00"},
		{"23:00Z", "+05:30", "04:30:00 +5.5"},
		{"23:00Z", "Europe/Paris", ""},
		{"2024-01-01 00:00 XYZ", "UTC", ""},
	} {
		date, _ := Time([]byte(c.text), AnyOrder)
		place, _ := LoadZone(c.zone)
		got := ""
		if local, ok := date.In(place); ok {
			got = spelled(local)
		}
		if got != c.want {
			t.Errorf("%q in %s is %q; want %q", c.text, c.zone, got, c.want)
		}
	}
	for _, name := range []string{"", "Local", "localtime", "Paris", "Europe", "+25:00", "../UTC"} {
		if _, ok := LoadZone(name); ok {
			t.Errorf("%q is a zone", name)
		}
	}
}

func FuzzDates(f *testing.F) {
	f.Add([]byte("2019-05-01T10:00+02/03T12:30"), uint8(BySize))
	f.Add([]byte("Jan 31 3:04:05.1 p.m. GMT+1 (CET) 2024"), uint8(BySize))
	f.Add([]byte("20240131T1504[Europe/Paris]"), uint8(Stamps))
	f.Add([]byte("945"), uint8(HHMM))
	f.Fuzz(func(t *testing.T, text []byte, form uint8) {
		style := DateStyle{Numbers: NumberForm(form) % (HHMMSS + 1), Home: time.UTC}
		new(NumberTally).Add(text)
		date, status := style.Read(text)
		if _, _, isRange := style.ReadRange(text); isRange && status != Invalid {
			t.Errorf("%q is both a range and %s", text, spelled(date))
		}
		if local, ok := date.In(time.UTC); status != Invalid && ok && local.status() != Valid {
			t.Errorf("%q is %s in UTC", text, spelled(local))
		}
	})
}
