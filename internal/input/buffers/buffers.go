// Package buffers reads the data buffers of Jo et al.: counts that are already
// binned, as one matrix for each class. They are the one input that has no rows.
package buffers

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/textfile"
)

// Format lets --format name data buffers. It is Read that reads them.
var Format = &table.Format{
	Name:  "buffers",
	Title: "data buffers",
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("data buffers have no columns; leave out --class")
	},
}

const (
	maxFile = 512 << 20
	// sniffedBytes is how far into a file the key "buffers" is looked for.
	sniffedBytes = 1 << 20
	// maxCount is the last whole number before float64 starts to skip some.
	maxCount = 1<<53 - 1
)

// Buffers are matrices of counts that cover one box.
type Buffers struct {
	Width, Height int
	Box           dtile.Box
	// Geographic buffers are a map. Their rows are evenly spaced in Web Mercator
	// if Mercator is true, and otherwise in latitude.
	Geographic, Mercator bool
	// Locate is nil unless the bins are evenly spaced in some other projection. It returns
	// the place that is so far across the buffers and so far down them, each from 0 to 1.
	Locate func(across, down float64) (longitude, latitude float64)
	// Columns are the names of x and y, and Attribute is the name of the column of classes.
	Columns   [2]string
	Attribute string
	// Counts has a matrix, top row first, for each of Classes. None is all zeros.
	Classes []string
	Counts  [][][]float64
}

// A description is the JSON of the Multiclass-Density-Maps library.
type description struct {
	Buffers  []bufferEntry
	Encoding struct {
		X, Y struct {
			Field string
			Scale struct{ Domain []float64 }
		}
		Z struct{ Field string }
	}
	Projection *struct{ Type string }
}

// A bufferEntry has its counts under one of three keys.
type bufferEntry struct {
	Value        json.RawMessage
	BinnedPixels [][]float64
	Data         [][]float64
	URL          string
}

// Read reads data buffers, and the files that they name beside the source.
// Unless the format was stated, it returns nil for a source that is something else.
func Read(source *table.Source, stated bool) (*Buffers, error) {
	stream := io.LimitReader(textfile.UTF8(source.Stream), maxFile+1)
	var text bytes.Buffer
	if !stated && !hasBuffersKey(io.TeeReader(io.LimitReader(stream, sniffedBytes), &text)) {
		return nil, nil
	}
	if _, err := text.ReadFrom(stream); err != nil {
		return nil, err
	}
	if text.Len() == 0 {
		return nil, table.ErrEmpty
	}
	if text.Len() > maxFile {
		return nil, errors.New("the data buffers are over the limit of 512 MiB")
	}
	buffers, err := parse(text.Bytes(), source.Name)
	if err != nil {
		return nil, fmt.Errorf("data buffers: %w", err)
	}
	return buffers, nil
}

// hasBuffersKey reports whether text is a JSON object with the key "buffers".
func hasBuffersKey(text io.Reader) bool {
	decoder := json.NewDecoder(text)
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return false
	}
	for {
		key, err := decoder.Token()
		if key == "buffers" {
			return true
		}
		if err != nil || key == "features" {
			return false
		}
		if decoder.Decode(new(json.RawMessage)) != nil {
			return false
		}
	}
}

func parse(text []byte, path string) (*Buffers, error) {
	var file description
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, err
	}
	b := &Buffers{Attribute: cmp.Or(file.Encoding.Z.Field, "class")}
	if err := b.place(&file); err != nil {
		return nil, err
	}
	for _, entry := range file.Buffers {
		if err := b.add(entry, path); err != nil {
			return nil, err
		}
	}
	if len(b.Counts) == 0 {
		return nil, errors.New("every count is 0")
	}
	// The columns follow the x domain. The rows need no turning: the authors' tools write the greatest y first, and
	// a y domain that descends only makes their axis, which runs from the top down, say so.
	if domain := file.Encoding.X.Scale.Domain; domain[0] > domain[1] {
		b.mirror()
	}
	return b, nil
}

// place finds the box that the buffers cover, and their projection. The ends of a domain may come in either order.
func (b *Buffers) place(file *description) error {
	x, y := file.Encoding.X, file.Encoding.Y
	for axis, domain := range [...][]float64{x.Scale.Domain, y.Scale.Domain} {
		if len(domain) != 2 || domain[0] == domain[1] {
			return fmt.Errorf("encoding.%c.scale.domain must be two different numbers", "xy"[axis])
		}
	}
	b.Box = dtile.Box{
		West:  slices.Min(x.Scale.Domain),
		South: slices.Min(y.Scale.Domain),
		East:  slices.Max(x.Scale.Domain),
		North: slices.Max(y.Scale.Domain),
	}
	b.Columns = [2]string{x.Field, y.Field}
	if file.Projection == nil {
		return nil
	}
	return b.project(file.Projection.Type)
}

// mirror turns each row round.
func (b *Buffers) mirror() {
	for _, matrix := range b.Counts {
		for _, row := range matrix {
			slices.Reverse(row)
		}
	}
}

// add takes one class's matrix, unless it is all zeros.
func (b *Buffers) add(entry bufferEntry, path string) error {
	class := string(entry.Value)
	_ = json.Unmarshal(entry.Value, &class) // This unquotes a string; a number stays as it is written.

	counts, err := entry.counts(path)
	if err != nil {
		return fmt.Errorf("buffer %q: %w", class, err)
	}
	occupied, err := b.check(counts)
	if err != nil {
		return fmt.Errorf("buffer %q: %w", class, err)
	}
	if !occupied {
		return nil
	}
	if slices.Contains(b.Classes, class) {
		return fmt.Errorf("two buffers have the value %q", class)
	}
	b.Classes = append(b.Classes, class)
	b.Counts = append(b.Counts, counts)
	return nil
}

func (e bufferEntry) counts(path string) ([][]float64, error) {
	switch {
	case e.BinnedPixels != nil:
		return e.BinnedPixels, nil
	case e.Data != nil:
		return e.Data, nil
	case e.URL == "" || strings.HasSuffix(strings.ToLower(e.URL), ".png"):
		return nil, errors.New("it needs binnedPixels, or the url of a JSON file of rows; a PNG holds no true counts")
	}
	text, err := textfile.Read(textfile.Beside(path, e.URL), maxFile)
	if err != nil {
		return nil, err
	}
	var counts [][]float64
	if json.Unmarshal(text, &counts) != nil {
		return nil, fmt.Errorf("%s is not a JSON list of rows of numbers", e.URL)
	}
	return counts, nil
}

// check holds a matrix to the size of the first, and reports whether it has a
// count of at least a millionth, which is the least that a dataset stores.
func (b *Buffers) check(counts [][]float64) (occupied bool, err error) {
	if len(counts) == 0 || len(counts[0]) == 0 {
		return false, errors.New("it is empty")
	}
	if b.Width == 0 {
		b.Width, b.Height = len(counts[0]), len(counts)
	}
	for y, row := range counts {
		if len(row) != b.Width || len(counts) != b.Height {
			return false, fmt.Errorf("it has %d rows and row %d has %d counts, not %d rows of %d",
				len(counts), y+1, len(row), b.Height, b.Width)
		}
		for x, count := range row {
			if count < 0 || count > maxCount {
				return false, fmt.Errorf("row %d, column %d holds %v, which is not a count", y+1, x+1, count)
			}
			occupied = occupied || math.Round(count*1e6) > 0
		}
	}
	return occupied, nil
}
