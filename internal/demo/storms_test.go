package demo

import (
	"bytes"
	"testing"
	"time"
)

func TestHoursAreFilledInAlongATrackAndNotAcrossGaps(t *testing.T) {
	at := func(hour int) time.Time { return time.Date(2005, 8, 1, hour, 0, 0, 0, time.UTC) }
	var got bytes.Buffer
	writeHours(&got, []fix{
		{"A", "storm", at(0), -60, 10, 40},
		{"A", "storm", at(2), -61, 10, 50}, // A landfall within the hour of the next fix.
		{"A", "hurricane", at(2), -62, 12, 70},
		{"A", "low", at(20), -70, 20, 20},
		{"B", "low", at(22), -30, 15, 25},
	})
	want := `storm,stage,time,lon,lat,wind
A,storm,2005-08-01 00:00:00,-60.0000,10.0000,40
A,storm,2005-08-01 01:00:00,-60.5000,10.0000,45
A,hurricane,2005-08-01 02:00:00,-62.0000,12.0000,70
A,low,2005-08-01 20:00:00,-70.0000,20.0000,20
B,low,2005-08-01 22:00:00,-30.0000,15.0000,25
`
	if got.String() != want {
		t.Errorf("got:\n%s", &got)
	}
}
