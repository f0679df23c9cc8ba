package parse

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A DateOrder settles dates such as 01/02/2024.
type DateOrder int

// With AnyOrder such a date is Ambiguous.
const (
	AnyOrder DateOrder = iota
	DayFirst
	MonthFirst
)

// A Date is a time as it was written, whatever its zone. Parts that it lacks are -1.
type Date struct {
	Year, Month, Day, Hour int
	// Implies is the order that the text can only have been in, if it was of the ambiguous kind.
	Implies DateOrder
}

// Weekday needs a whole date.
func (d Date) Weekday() time.Weekday {
	return time.Date(d.Year, time.Month(d.Month), d.Day, 0, 0, 0, 0, time.UTC).Weekday()
}

var (
	clock   = regexp.MustCompile(`(?i)(?:^|T|[\s,]+)(\d{1,2}):(\d\d)(?::\d\d(?:[.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(?:[a-z]{1,5})?\s*(?:[-+]\d\d(?::?\d\d)?)?(?:\s+(\d{4})|\s+[a-z]{3,5})?$`)
	dateBit = regexp.MustCompile(`\d+|\pL+`)
)

// Time reads a date, a time of day or both, in the usual spellings. An
// Ambiguous date still has its year and hour.
func Time(text []byte, order DateOrder) (Date, Verdict) {
	if d, ok := isoDate(text); ok {
		return d, d.verdict()
	}
	if v, ok := Plain(text); ok && !bytes.ContainsAny(text, "eE") {
		return numericDate(v)
	}
	d := Date{-1, -1, -1, -1, AnyOrder}
	if len(text) > 80 {
		return d, Invalid
	}
	day := string(text)
	if parts := clock.FindStringSubmatch(day); parts != nil {
		d.Hour, _ = strconv.Atoi(parts[1])
		if half := strings.ToLower(parts[3]); half != "" && d.Hour <= 12 {
			d.Hour = d.Hour%12 + 12*strings.Count(half, "p")
		}
		if day = strings.TrimSuffix(day, parts[0]) + " " + parts[4]; day == " " {
			return d, d.verdict()
		}
	}
	verdict := d.readDay(day, order)
	return d, cmp.Or(d.verdict(), verdict)
}

// isoDate is the quick path for 2024-01-31, alone or before the time of day.
func isoDate(text []byte) (d Date, ok bool) {
	if len(text) < 10 || text[4] != '-' || text[7] != '-' {
		return d, false
	}
	digits := func(from, to int) (n int) {
		for _, c := range text[from:to] {
			n, ok = 10*n+int(c-'0'), ok && c-'0' <= 9
		}
		return n
	}
	ok = true
	d = Date{Year: digits(0, 4), Month: digits(5, 7), Day: digits(8, 10), Hour: -1}
	if len(text) > 10 {
		if len(text) < 16 || text[10] != 'T' && text[10] != ' ' || text[13] != ':' || bytes.ContainsAny(text, "aApP") {
			return d, false
		}
		d.Hour = digits(11, 13)
	}
	return d, ok
}

// numericDate tells by its size what a bare number is.
func numericDate(v float64) (Date, Verdict) {
	const spreadsheetEpoch = 25569 // days before 1970
	var seconds float64
	switch whole := v == math.Trunc(v); {
	case whole && v >= 1000 && v < 2400:
		return Date{int(v), -1, -1, -1, AnyOrder}, Valid
	case whole && v >= 1e7 && v < 2.4e7:
		d := Date{int(v) / 10000, int(v) / 100 % 100, int(v) % 100, -1, AnyOrder}
		return d, d.verdict()
	case v >= 10000 && v < 80000:
		seconds = math.Round((v - spreadsheetEpoch) * 86400)
	case v >= 1e8 && v < 1e10:
		seconds = v
	case v >= 1e11 && v < 1e13:
		seconds = v / 1000
	default:
		return Date{-1, -1, -1, -1, AnyOrder}, Invalid
	}
	t := time.Unix(int64(seconds), 0).UTC()
	return Date{t.Year(), int(t.Month()), t.Day(), t.Hour(), AnyOrder}, Valid
}

func (d *Date) readDay(text string, order DateOrder) Verdict {
	var numbers []int
	year := -1 // its index in numbers, if it has four digits
	for _, bit := range dateBit.FindAllString(strings.ToLower(text), -1) {
		if n, err := strconv.Atoi(bit); err == nil && len(bit) <= 4 {
			if numbers = append(numbers, n); len(bit) == 4 {
				year = len(numbers) - 1
			}
		} else if month := monthNamed(bit); month > 0 && d.Month < 0 {
			d.Month = month
		} else if !isFiller(bit) {
			return Invalid
		}
	}
	if year < 0 && (d.Month < 0 && len(numbers) == 3 || d.Month > 0 && len(numbers) == 2) { // A short year comes last.
		year = len(numbers) - 1
		numbers[year] = 1969 + (numbers[year]+31)%100 // 1969 to 2068, as POSIX has it
	}
	if year < 0 {
		return Invalid
	}
	d.Year = numbers[year]
	numbers = slices.Delete(numbers, year, year+1)
	switch {
	case d.Month > 0 && len(numbers) == 1:
		d.Day = numbers[0]
	case d.Month < 0 && len(numbers) == 1:
		d.Month = numbers[0]
	case d.Month < 0 && len(numbers) == 2 && year == 0:
		d.Month, d.Day = numbers[0], numbers[1]
	case d.Month < 0 && len(numbers) == 2:
		return d.settle(numbers[0], numbers[1], order, strings.Contains(text, "."))
	case len(numbers) > 0:
		return Invalid
	}
	return Valid
}

// settle finds the day and the month among two numbers. With dots between them the day is first.
func (d *Date) settle(a, b int, order DateOrder, dotted bool) (verdict Verdict) {
	if a > 12 {
		d.Implies = DayFirst
	} else if b > 12 {
		d.Implies = MonthFirst
	}
	if order == AnyOrder {
		if order = d.Implies; order == AnyOrder && !dotted && a != b {
			verdict = Ambiguous
		}
	}
	if d.Day, d.Month = a, b; order == MonthFirst {
		d.Day, d.Month = b, a
	}
	return verdict
}

func (d Date) verdict() Verdict {
	lastDay := time.Date(d.Year, time.Month(d.Month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
	if d.Hour > 23 || d.Month == 0 || d.Month > 12 || d.Day == 0 || d.Day > lastDay {
		return Invalid
	}
	return Valid
}

func monthNamed(word string) int {
	for month := time.January; month <= time.December; month++ {
		if len(word) >= 3 && strings.HasPrefix(strings.ToLower(month.String()), word) {
			return int(month)
		}
	}
	return 0
}

// isFiller reports whether a word in a date adds nothing to it.
func isFiller(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if len(word) >= 3 && strings.HasPrefix(strings.ToLower(day.String()), word) {
			return true
		}
	}
	return slices.Contains([]string{"st", "nd", "rd", "th", "of", "at"}, word)
}
