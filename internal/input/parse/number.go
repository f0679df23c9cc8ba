package parse

import (
	"bytes"
	"math"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A Mark is the decimal mark of a column. It matters only for numbers such as
// 1,234 and 1.234, which have a reading with a point and another with a comma.
type Mark byte

const (
	// UnknownMark leaves such numbers Ambiguous.
	UnknownMark Mark = 0
	// PointMark reads 1,234 as a whole number, and 1.234 as a fraction.
	PointMark Mark = '.'
	// CommaMark reads 1.234 as a whole number, and 1,234 as a fraction.
	CommaMark Mark = ','
	// EitherMark reads both as fractions, which suits degrees.
	EitherMark Mark = '*'
)

// Number reads a number with any decimal mark and thousands separators.
func Number(text []byte, mark Mark) (float64, Status) {
	if v, ok := ungroupedNumber(text, mark); ok {
		return v, Valid
	}
	withPoint, withComma := readings(text)
	switch {
	case math.IsNaN(withPoint) && math.IsNaN(withComma):
		return 0, Invalid
	case math.IsNaN(withComma) || withPoint == withComma:
		return withPoint, Valid
	case math.IsNaN(withPoint):
		return withComma, Valid
	}

	switch mark {
	case PointMark:
		return withPoint, Valid
	case CommaMark:
		return withComma, Valid
	case EitherMark: // The fraction is the smaller reading.
		if math.Abs(withPoint) < math.Abs(withComma) {
			return withPoint, Valid
		}
		return withComma, Valid
	default:
		return 0, Ambiguous
	}
}

// IsNumber reports whether text is a number under some mark.
func IsNumber(text string) bool {
	_, status := Number([]byte(text), EitherMark)
	return status == Valid
}

// ProvenMark returns the decimal mark without which text would be no number:
// PointMark for 1,234.5 and CommaMark for 12,5. For any other text it returns UnknownMark.
func ProvenMark(text []byte) Mark {
	withPoint, withComma := readings(text)
	switch {
	case math.IsNaN(withPoint) == math.IsNaN(withComma):
		return UnknownMark
	case math.IsNaN(withComma):
		return PointMark
	default:
		return CommaMark
	}
}

// ungroupedNumber is the fast path of Number, for digits with no separator but the column's own mark.
func ungroupedNumber(text []byte, mark Mark) (v float64, ok bool) {
	if mark == PointMark || mark == EitherMark {
		if v, ok := Float(text); ok {
			return v, true
		}
	}
	if bytes.IndexByte(text, '.') >= 0 {
		return 0, false
	}
	commaIsMark := mark == CommaMark || mark == EitherMark
	if commaIsMark && bytes.IndexByte(text, ',') >= 0 {
		return Float(bytes.Replace(text, []byte(","), []byte("."), 1))
	}
	return Float(text)
}

const (
	// longestNumber bounds the work on a field. The greatest float64 has 309 digits.
	longestNumber = 400

	groupSeparators = ",.' "
)

var (
	// groupedDigits matches digits in threes, or in the Indian twos and a three.
	groupedDigits = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{2,3})*,\d{3}|(\.\d{3})+|( \d{3})+|('\d{3})+)$`)
	// accountingNegative matches a negative number in brackets, or with its sign last.
	accountingNegative = regexp.MustCompile(`^(?:\((\d[^()]*)\)|(\d.*)-)$`)
	// asciiSigns replaces typographers' signs, and the no-break space of Windows-1252.
	asciiSigns = strings.NewReplacer("−", "-", "–", "-", "’", "'", "\xa0", " ")
)

// readings returns the value of text under each decimal mark, or NaN where it has none.
func readings(text []byte) (withPoint, withComma float64) {
	if len(text) > longestNumber {
		return math.NaN(), math.NaN()
	}
	number := norm.NFKC.String(string(text)) // Full-width digits and thin spaces become ASCII.
	number = asciiSigns.Replace(number)
	number = accountingNegative.ReplaceAllString(number, "-$1$2")
	return readWithMark(number, "."), readWithMark(number, ",")
}

// readWithMark returns the value of a number under one decimal mark, or NaN.
func readWithMark(number, mark string) float64 {
	digits, fraction, hasMark := strings.Cut(number, mark)
	if strings.ContainsAny(digits, groupSeparators) {
		if !groupedDigits.MatchString(digits) {
			return math.NaN()
		}
		digits = strings.Join(strings.FieldsFunc(digits, isGroupSeparator), "")
	}
	if hasMark {
		digits += "." + fraction
	}
	v, ok := Float([]byte(digits))
	if !ok {
		return math.NaN()
	}
	return v
}

func isGroupSeparator(r rune) bool { return strings.ContainsRune(groupSeparators, r) }
