package parse

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"unicode/utf8"
)

func TestNumbersAreThoseOfStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	texts := []string{"", "-", ".", "-.", "5.", ".5", "+1", "1e3", "-0", "1.2.3", "1-", "12345678", "00000000000000000000001.5", "9:", "/1"}
	for range 100_000 {
		v := r.NormFloat64() * math.Pow10(r.IntN(14)-4)
		texts = append(texts, strconv.FormatFloat(v, 'f', r.IntN(20)-1, 64))
	}
	for _, text := range texts {
		want, err := strconv.ParseFloat(text, 64)
		if got, ok := Float([]byte(text)); ok != (err == nil) || ok && got != want {
			t.Fatalf("%q is %v, %v; want %v, %v", text, got, ok, want, err)
		}
	}
	for _, text := range []string{"NaN", "Inf", "-infinity", "1e999", "0x1p2", "1_000"} {
		if v, ok := Float([]byte(text)); ok {
			t.Errorf("%q is %v", text, v)
		}
	}
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	for _, c := range []struct {
		text   string
		mark   Mark
		want   float64
		status Status
	}{
		{"1,234.5", UnknownMark, 1234.5, Valid}, {"1.234,5", PointMark, 1234.5, Valid}, {"1\u00a0234,5", UnknownMark, 1234.5, Valid},
		{"1'234'567", UnknownMark, 1234567, Valid}, {"12,34,567", UnknownMark, 1234567, Valid}, {"0,123", UnknownMark, 0.123, Valid},
		{"−12,5", UnknownMark, -12.5, Valid}, {"(3.5)", PointMark, -3.5, Valid}, {"3.5-", PointMark, -3.5, Valid}, {"１２", PointMark, 12, Valid},
		{"1,234", PointMark, 1234, Valid}, {"1,234", CommaMark, 1.234, Valid}, {"1.234", CommaMark, 1234, Valid}, {"48,137", EitherMark, 48.137, Valid},
		{"1,234", UnknownMark, 0, Ambiguous}, {"1.234", UnknownMark, 0, Ambiguous},
		{"1,2,3", UnknownMark, 0, Invalid}, {"12 5", UnknownMark, 0, Invalid}, {"5 kg", PointMark, 0, Invalid},
	} {
		if got, status := Number([]byte(c.text), c.mark); got != c.want || status != c.status {
			t.Errorf("%q under %q is %v, %v; want %v, %v", c.text, c.mark, got, status, c.want, c.status)
		}
	}
}

func TestDegrees(t *testing.T) {
	for text, want := range map[string]float64{
		"40.5N": 40.5, "W 73,5°": -73.5, `40°30'36"S`: -40.51, "40° 30.6′ n": 40.51, "-0:30:36": -0.51, "40d30m36s": 40.51,
		"40d30m36sS": -40.51, "N40 30 36": 40.51, "40\xb030'": 40.5,
	} {
		if got, _, ok := Degrees([]byte(text)); !ok || math.Abs(got-want) > 1e-12 {
			t.Errorf("%q is %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"40°60'", "-40N", "N40S", "40.5°30'", "north", ""} {
		if got, _, ok := Degrees([]byte(text)); ok {
			t.Errorf("%q is %v", text, got)
		}
	}
}

func TestDatesInTheUsualSpellings(t *testing.T) {
	for _, text := range []string{
		"2024-01-31T15:04:05.123+01:00", "2024-01-31 15:04", "2024/1/31 15:04:05", "31/01/2024 15:04", "1/31/24 3:04 PM", "31.01.2024, 15:04",
		"31 Jan 2024 15:04", "January 31st, 2024 at 3:04pm", "Wed, 31 Jan 2024 15:04:05 GMT", "Wed Jan 31 15:04:05 UTC 2024", "31-Jan-24 15:04",
		"2024-01-31 03:04:05 PM", "1706713445", "1706713445123", "45322.63",
	} {
		if d, status := Time([]byte(text), AnyOrder); status != Valid || [4]int{d.Year, d.Month, d.Day, d.Hour} != [4]int{2024, 1, 31, 15} {
			t.Errorf("%q is %+v, %v", text, d, status)
		}
	}
	for text, want := range map[string]Status{
		"01/02/2024": Ambiguous, "02/02/2024": Valid, "01.02.2024": Valid, "20240131": Valid, "2024-03": Valid, "12:30 am": Valid,
		"2023-02-29": Invalid, "31/31/2024": Invalid, "soon": Invalid, "7": Invalid,
	} {
		if d, status := Time([]byte(text), AnyOrder); status != want {
			t.Errorf("%q is %+v, %v", text, d, status)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"-1.5", "1.234,5", `40°30'36"S`, "Jan 31, 24 3:04pm", "(1, 2)", "caf\xe9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if got, ok := Float(text); ok {
			if want, err := strconv.ParseFloat(string(text), 64); err != nil || got != want {
				t.Errorf("%q is %v; strconv has %v, %v", text, got, want, err)
			}
		}
		number, _ := Number(text, UnknownMark)
		degrees, _, _ := Degrees(text)
		label := Label(text)
		Pair(text)
		d, status := Time(text, AnyOrder)
		if math.IsNaN(number*0+degrees*0) || !utf8.ValidString(label) || status != Invalid && (d.Month > 12 || d.Hour > 23) {
			t.Errorf("%q is %v, %v, %q or %+v", text, number, degrees, label, d)
		}
	})
}

func FuzzGeometry(f *testing.F) {
	for _, seed := range []string{
		"SRID=4326;MULTIPOLYGON Z(((0 0 1,1 0 1,1 1 1,0 0 1)))", `{"type":"MultiPoint","coordinates":[[1,2]]}`,
		"0101000020E6100000000000000000F03F0000000000000040", "GP\x00\x01\x00\x00\x00\x00\x01\x07\x00\x00\x00\x01\x00\x00\x00\x01\x03\x00\x00\x00\x00\x00\x00\x00",
		"\x01\x02\x00\x00\x00\xff\xff\xff\x7f",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, value []byte) {
		var g Geometry
		if g.Read(value) == nil && len(g.Points)+len(g.Polygons) > len(value) {
			t.Errorf("%d bytes gave %+v", len(value), g)
		}
	})
}

func TestLabelsAndTheirCharsets(t *testing.T) {
	for _, c := range []struct {
		text, label string
		charset     Charset
	}{
		{"\ufeff cafe\u0301\x00", "café", UTF8},
		{"caf\xe9", "café", Windows1252},
		{"\xcc\xee\xf1\xea\xe2\xe0", "Ìîñêâà", UnknownCharset},
	} {
		if label, charset := Label([]byte(c.text)), CharsetOf([]byte(c.text)); label != c.label || charset != c.charset {
			t.Errorf("%q is %q in charset %d; want %q in %d", c.text, label, charset, c.label, c.charset)
		}
	}
}

func TestShortDecimalEqualsStrconv(t *testing.T) {
	const alphabet = "01234567890123456789012345..-e"
	r := rand.New(rand.NewPCG(7, 8))
	taken := 0
	for range 100_000 {
		text := make([]byte, r.IntN(18))
		for i := range text {
			text[i] = alphabet[r.IntN(len(alphabet))]
		}
		got, ok := ShortDecimal(text)
		if !ok {
			continue
		}
		taken++
		if want, err := strconv.ParseFloat(string(text), 64); err != nil || got != want {
			t.Fatalf("%s is %v, want %v, %v", text, got, want, err)
		}
	}
	if taken < 30_000 {
		t.Errorf("the fast path took only %d", taken)
	}
}
