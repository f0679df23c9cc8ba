package xlsx

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	// mostStyles is far over Excel's own limit, since some libraries write a style for each cell.
	mostStyles  = 1 << 21
	mostFormats = 1 << 16
	// longestFormat is four times Excel's own limit.
	longestFormat = 1 << 10
)

// A numberFormat is what a format code says that a number is. How a plain number
// is rounded, grouped or coloured is of no account.
type numberFormat struct {
	date, clock, seconds bool
	// elapsed is true of a length of time, whose hours may pass 24.
	elapsed bool
	// digits is the pattern of a code with leading zeros, such as 00000-0000, or "".
	digits string
}

var general = &numberFormat{}

// builtInFormats has codes that mean what those of ECMA-376 part 1, 18.8.30 do, by ranges of their ids.
// Ids that are a date in Japanese and a time in Chinese are dates here, since the value shows which it is.
var builtInFormats = []struct {
	first, last int
	code        string
}{
	{14, 17, "y-m-d"}, {18, 18, "h:mm"}, {19, 19, "h:mm:ss"}, {20, 20, "h:mm"}, {21, 21, "h:mm:ss"},
	{22, 22, "y-m-d h:mm"}, {45, 45, "mm:ss"}, {46, 46, "[h]:mm:ss"}, {47, 47, "mm:ss.0"},
	// Chinese, Japanese and Korean
	{27, 31, "y-m-d"}, {32, 32, "h:mm"}, {33, 33, "h:mm:ss"}, {34, 36, "y-m-d"}, {50, 58, "y-m-d"},
	// Thai
	{71, 74, "y-m-d"}, {75, 75, "h:mm"}, {76, 76, "h:mm:ss"}, {77, 77, "y-m-d h:mm"},
	{78, 78, "mm:ss"}, {79, 79, "[h]:mm:ss"}, {80, 80, "mm:ss.0"}, {81, 81, "y-m-d"},
}

func (b *workbook) readStyles(name string) error {
	byID := map[string]*numberFormat{}
	for _, builtIn := range builtInFormats {
		format := parseFormat(builtIn.code)
		for id := builtIn.first; id <= builtIn.last; id++ {
			byID[strconv.Itoa(id)] = format
		}
	}
	addFormat := func(e element) error {
		code := e.attribute("formatCode")
		if len(byID) == mostFormats || len(code) > longestFormat {
			return fmt.Errorf("it is over the limit of %d number formats of %d bytes", mostFormats, longestFormat)
		}
		byID[e.attribute("numFmtId")] = parseFormat(code)
		return nil
	}
	addStyle := func(e element) error {
		if len(b.formats) == mostStyles {
			return fmt.Errorf("it is over the limit of %d styles", mostStyles)
		}
		b.formats = append(b.formats, byID[e.attribute("numFmtId")])
		return nil
	}
	return b.read(name, func(p *part, e element) error {
		p.startRecord()
		switch e.Name.Local {
		case "numFmts":
			return p.each("numFmt", addFormat)
		case "cellXfs":
			return p.each("xf", addStyle)
		}
		return nil
	})
}

// format returns the number format of a cell whose style has some number.
func (b *workbook) format(style string) *numberFormat {
	i := 0
	if style != "" {
		i, _ = strconv.Atoi(style) // A style that is no number is the first.
	}
	if i < 0 || i >= len(b.formats) || b.formats[i] == nil {
		return general
	}
	return b.formats[i]
}

var (
	// literals matches quoted text, and a character that is escaped, or is a width or a filling.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*!].`)
	// brackets matches a colour, a condition, a locale or elapsed time.
	brackets     = regexp.MustCompile(`\[[^\]]*\]`)
	elapsedUnits = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// timeWords are the parts of a time that have the letters or digits of something else.
	timeWords = regexp.MustCompile(`am/pm|a/p|[.,]0+`)
	// generalWords matches "General" in several languages, and what stands for digits or text.
	generalWords = regexp.MustCompile(`general|standar|geral|^g/|[0#?@]`)
	paddedDigits = regexp.MustCompile(`^0[0 -]*0$`)
	quoting      = strings.NewReplacer(`\`, "", `"`, "")
)

// parseFormat reads a format code. Only its first section counts, which is for positive numbers.
func parseFormat(code string) *numberFormat {
	code = strings.ToLower(code)
	if digits := firstSection(quoting.Replace(code)); paddedDigits.MatchString(digits) {
		return &numberFormat{digits: digits}
	}

	code = literals.ReplaceAllString(code, "")
	if elapsedUnits.MatchString(code) {
		return &numberFormat{elapsed: true, seconds: strings.Contains(code, "s")}
	}
	code = firstSection(code)
	f := &numberFormat{clock: strings.ContainsAny(code, "hs"), seconds: strings.Contains(code, "s")}
	if f.clock {
		code = timeWords.ReplaceAllString(code, "")
	}
	if generalWords.MatchString(code) {
		return general
	}
	// An m is minutes beside hours or seconds. e, g and b are the years of eras, and aaa is a Japanese weekday.
	f.date = strings.ContainsAny(code, "ydegb") || strings.Contains(code, "aaa") ||
		!f.clock && strings.Contains(code, "m")
	return f
}

// firstSection returns a code as far as its first semicolon, without what it has in brackets.
func firstSection(code string) string {
	section, _, _ := strings.Cut(brackets.ReplaceAllString(code, ""), ";")
	return section
}
