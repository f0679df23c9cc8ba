package numfmt

import "testing"

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		format string
		v      float64
		want   string
	}{
		{"", 0, "0"}, {"", 0.12345, "0.123"}, {"", 1234.5, "1,234"}, {"", 999_999, "1M"}, {"", 45_678, "45.7k"}, {"", 0.00002, "2e-5"},
		{",.1f", -1234567.89, "-1,234,567.9"}, {",d", -123.4, "-123"}, {".2s", 1500, "1.5k"}, {".2s", 0.042, "42m"}, {".3~s", 2e6, "2M"},
		{".0%", 0.256, "26%"}, {".1e", 12345, "1.2e+4"}, {".2r", 4567, "4600"}, {",", 1234.5, "1,234.5"},
		{".1f", -0.04, "0.0"}, {".0%", -0.001, "0%"}, {",d", -0.4, "0"}, {".1f", -0.06, "-0.1"},
	} {
		f, err := Parse(c.format)
		if got := f.Text(c.v); err != nil || got != c.want {
			t.Errorf("%q of %v is %q, %v; want %q", c.format, c.v, got, err, c.want)
		}
	}
	for v, want := range map[float64]float64{1: 1, 1.01: 2, 0.03: 0.05, 600: 1000, 0.2: 0.2} {
		if got := Ceil(v); got != want {
			t.Errorf("Ceil(%v) is %v", v, got)
		}
	}
}
