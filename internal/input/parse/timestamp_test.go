package parse

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestReadTimestampEqualsRead(t *testing.T) {
	layouts := []string{time.DateOnly, time.DateTime, time.RFC3339, time.RFC3339Nano, "2006-01-02T15:04", "2006-01-02 15:04:05-07"}
	const strays = "0123456789:-+.TZ /\xff\xfa"
	r := rand.New(rand.NewPCG(1, 2))
	taken := 0
	for range 200_000 {
		zone := time.FixedZone("", 1800*(r.IntN(41)-20)*r.IntN(2))
		at := time.Date(1+r.IntN(9998), 1, 1+r.IntN(365), 0, 0, r.IntN(86_400), r.IntN(1e9), zone)
		text := []byte(at.Format(layouts[r.IntN(len(layouts))]))
		switch r.IntN(4) {
		case 0:
			text[r.IntN(len(text))] = strays[r.IntN(len(strays))]
		case 1:
			text = text[:r.IntN(len(text))]
		}
		got, ok := ReadTimestamp(text)
		if !ok {
			continue
		}
		taken++
		date, status := Time(text, AnyOrder)
		date.Second = 0
		date.Fraction = 0
		want := Timestamp{
			Seconds: int64(date.Seconds()),
			Month:   uint8(date.Month),
			Day:     uint8(date.Day),
			Form:    TimestampForm{HasClock: date.Has(ToHour), HasZone: date.Zone != NoZone, Offset: int16(date.Offset / 60)},
		}
		if status != Valid || got != want {
			t.Fatalf("%q is %+v, but Read gives %+v with status %d", text, got, want, status)
		}
	}
	if taken < 100_000 {
		t.Errorf("the fast path took only %d", taken)
	}
}

func BenchmarkReadTimestamp(b *testing.B) {
	text := []byte("2024-01-31 15:04:05")
	for b.Loop() {
		ReadTimestamp(text)
	}
}
