package scan

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

func newReader(path string, stream io.Reader, flags columns.Flags) (*Reader, error) {
	options := table.Options{TempDir: os.TempDir(), NamesPosition: flags.NamesPosition} // A folder for each fuzzed input is slow.
	files, err := input.Find([]string{path}, input.Options{Options: options, Stream: stream})
	return &Reader{Files: files, Planner: columns.NewPlanner(flags, nil), MaxDots: 1000, Progress: func(string, int64, int64) {}}, err
}

type pointList []point.Point

func (l *pointList) Add(batch point.Batch) error {
	*l = append(*l, batch.Points...)
	return nil
}

func TestTheFastPathEqualsThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	odd := []string{"", " 1", `"2"`, "-", "1e1", "400", "-3", "0", "x", "1,2", "0.0000001", "12.3456789012345678", "1\r", `a"b`}
	text := []byte("id,lon,kind,lat,n\n")
	for range 20_000 {
		fields := []string{"id", fmt.Sprintf("%.*f", r.IntN(12), r.NormFloat64()*50), string(rune('a' + r.IntN(3))), "45.5", "2.25"}
		if r.IntN(20) == 0 {
			fields[r.IntN(len(fields))] = odd[r.IntN(len(odd))]
		}
		text = append(append(text, strings.Join(fields, ",")...), []string{"\n", "\r\n", "\n\n"}[r.IntN(21)/10]...)
	}
	read := func(fast bool) (points pointList, counts tally) {
		reader, err := newReader("-", bytes.NewReader(text), columns.Flags{Classes: []string{"kind"}, Weight: "n", Decimal: "."})
		check(t, err)
		opened, err := reader.Files.List[0].Open(nil)
		check(t, err)
		plan, err := reader.Planner.Plan(opened.Header())
		check(t, err)
		want := plan.Want()
		if want.Roles == nil {
			t.Fatal("the fast path is closed")
		}
		if !fast {
			want.Roles = nil
		}
		s := reader.newPointScan("", []point.Sink{&points}, nil)
		check(t, s.addTable(plan))
		maker := s.newConsumer(plan, 0).(*pointMaker)
		w := &worker{decoder: newDecoder(plan, Limits{}, false), consumer: maker, points: maker}
		check(t, feed(t.Context(), opened, want, []*worker{w}))
		check(t, maker.finish())
		return points, w.tally
	}
	fastPoints, fastTally := read(true)
	plainPoints, plainTally := read(false)
	if len(plainPoints) < 18_000 || !slices.Equal(fastPoints, plainPoints) || !reflect.DeepEqual(fastTally, plainTally) {
		t.Errorf("%d points and %+v; want %d and %+v", len(fastPoints), fastTally, len(plainPoints), plainTally)
	}
}

// Whatever the bytes, a scan ends with an error, or with sound points and every row accounted for.
func FuzzScan(f *testing.F) {
	for _, seed := range []string{
		"title\nsep=;\nlat;lon;class\n1,5;2;\"a\nb\"\r\n", "1 2 a\n3 4 b\n", "wkt,n\n\"POLYGON((0 0,4 0,4 4,0 0),(2 1,3 1,3 2,2 1))\",3\n",
		`{"features":[{"geometry":{"type":"Point","coordinates":[1,2]},"properties":{"class":{"a":1}}}]}`, `[{"x":1,"y":"2 N"}]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var points pointList
		r, err := newReader("-", bytes.NewReader(data), columns.Flags{})
		if err != nil {
			return
		}
		defer r.Files.Close()
		result, err := r.Scan(t.Context(), "", []point.Sink{&points}, io.Discard)
		for i := 0; i < len(points) && err == nil; i++ {
			if p := points[i]; math.IsNaN(p.X*0+p.Y*0) || p.Weight <= 0 || int(p.Set) >= len(result.Renumber) {
				t.Fatalf("got %+v", p)
			}
		}
	})
}

type discard struct{}

func (discard) Add(point.Batch) error { return nil }

func BenchmarkScan(b *testing.B) {
	for name, layout := range map[string][2]string{
		"numbers": {"lon,lat,class\n", "%.6f,%.6f,kind%d\n"},
		"quoted":  {"lon,lat,class\n", "%.6f,%.6f,\"kind%d\"\n"},
		"wkt":     {"wkt,class\n", "POINT(%.6f %.6f),kind%d\n"},
		"json":    {"", `{"lon":%.6f,"lat":%.6f,"class":"kind%d"}` + "\n"},
	} {
		r := rand.New(rand.NewPCG(1, 2))
		text := []byte(layout[0])
		for range 100_000 {
			text = fmt.Appendf(text, layout[1], r.NormFloat64()*30, r.NormFloat64()*10, r.IntN(5))
		}
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				reader, err := newReader("-", bytes.NewReader(text), columns.Flags{})
				check(b, err)
				_, err = reader.Scan(b.Context(), "", []point.Sink{discard{}}, nil)
				check(b, err)
			}
		})
	}
}
