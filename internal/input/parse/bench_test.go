package parse

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"
)

// benchValues is too many for the processor to learn their branches.
const benchValues = 1 << 12

func seededValues(format func(r *rand.Rand) string) (values [benchValues][]byte) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range values {
		values[i] = []byte(format(r))
	}
	return values
}

func BenchmarkDecimal(b *testing.B) {
	longitudes := seededValues(func(r *rand.Rand) string { return fmt.Sprintf("%.6f", 360*r.Float64()-180) })
	var padded [benchValues][Lookahead]byte
	var texts [benchValues]string
	for i, text := range longitudes {
		copy(padded[i][:], text)
		texts[i] = string(text)
	}
	b.Run("Decimal", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			Decimal(&padded[i%benchValues])
		}
	})
	b.Run("strconv", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			_, _ = strconv.ParseFloat(texts[i%benchValues], 64)
		}
	})
}

func BenchmarkTime(b *testing.B) {
	for _, c := range []struct{ name, layout string }{
		{"iso", time.RFC3339},
		{"compact", "20060102"},
		{"american", "01/02/2006 03:04:05 PM"},
	} {
		dates := seededValues(func(r *rand.Rand) string { return time.Unix(r.Int64N(2e9), 0).UTC().Format(c.layout) })
		b.Run(c.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				Time(dates[i%benchValues], MonthFirst)
			}
		})
	}
}

func BenchmarkGeometry(b *testing.B) {
	wkb := func(x, y float64) string {
		data := binary.LittleEndian.AppendUint64([]byte{1, 1, 0, 0, 0}, math.Float64bits(x))
		return string(binary.LittleEndian.AppendUint64(data, math.Float64bits(y)))
	}
	for _, c := range []struct {
		name   string
		format func(x, y float64) string
	}{
		{"wkb", wkb},
		{"hex", func(x, y float64) string { return fmt.Sprintf("0101000020E6100000%X", wkb(x, y)[5:]) }},
		{"wkt", func(x, y float64) string { return fmt.Sprintf("POINT (%.6f %.6f)", x, y) }},
		{"geojson", func(x, y float64) string { return fmt.Sprintf(`{"type":"Point","coordinates":[%.6f,%.6f]}`, x, y) }},
	} {
		points := seededValues(func(r *rand.Rand) string { return c.format(360*r.Float64()-180, 170*r.Float64()-85) })
		b.Run(c.name, func(b *testing.B) {
			var g Geometry
			for i := 0; b.Loop(); i++ {
				if err := g.Read(points[i%benchValues]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
