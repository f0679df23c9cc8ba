package gen

import (
	"math"
	"math/rand/v2"
	"strconv"
	"time"
)

// Extras are the columns that may follow the class. They do not change the points.
type Extras struct {
	// Time adds the column time: seconds of 2023, most of them in the evening and in summer.
	Time bool
	// Measure adds the column fare, which has two decimal places, rises to the east, and is sometimes empty.
	Measure bool
}

const missingFareShare = 0.02

var yearStart = time.Date(2023, time.January, 1, 0, 0, 0, 0, time.UTC)

func (e Extras) header() string {
	var names string
	if e.Time {
		names += ",time"
	}
	if e.Measure {
		names += ",fare"
	}
	return names
}

// appendFields draws the extra fields of a point.
func (e Extras) appendFields(dst []byte, random *rand.Rand, lon float64) []byte {
	if e.Time {
		dst = drawTime(random).AppendFormat(append(dst, ','), time.DateTime)
	}
	if e.Measure {
		dst = appendFare(append(dst, ','), random, lon)
	}
	return dst
}

func drawTime(random *rand.Rand) time.Time {
	const (
		days          = 365
		busiestDay    = 196 // in the middle of July
		secondsPerDay = 24 * 60 * 60
		busiestSecond = 17 * 60 * 60
	)
	day := drawInCycle(random, days, busiestDay, 0.4)
	second := drawInCycle(random, secondsPerDay, busiestSecond, 0.8)
	return yearStart.Add(time.Duration(day*secondsPerDay+second) * time.Second)
}

// drawInCycle returns a number below length. Its likelihood is a wave, which swings by a share of its mean.
func drawInCycle(random *rand.Rand, length, peak int64, swing float64) int64 {
	for {
		n := random.Int64N(length)
		wave := math.Cos(2 * math.Pi * float64(n-peak) / float64(length))
		if random.Float64()*(1+swing) < 1+swing*wave {
			return n
		}
	}
}

func appendFare(dst []byte, random *rand.Rand, lon float64) []byte {
	if random.Float64() < missingFareShare {
		return dst
	}
	median := 8 + 12*(lon-west)/(east-west)
	return strconv.AppendFloat(dst, median*math.Exp(0.5*random.NormFloat64()), 'f', 2, 64)
}
