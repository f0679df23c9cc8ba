package input

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/textfile"
)

const maxBufferFile = 512 << 20

// Buffers are counts that are already binned: the data buffers of Jo et al.,
// one matrix for each class, top row first.
type Buffers struct {
	Width, Height int
	Box           dtile.Box
	// Geographic buffers have rows evenly spaced in Web Mercator, or else in latitude.
	Geographic, Mercator bool
	Columns              [2]string // the names of x and y
	Sets                 Sets
	// Counts has a matrix for each Point.Set.
	Counts [][][]float64
}

type bufferFile struct {
	Buffers []struct {
		Value        json.RawMessage
		URL          string
		BinnedPixels [][]float64
		Data         [][]float64
	}
	Encoding struct {
		X, Y struct {
			Field string
			Scale struct{ Domain []float64 }
		}
		Z struct{ Field string }
	}
	Projection *struct{ Type string }
}

// Buffers returns the data buffers that the input is, or nil if it is something
// else. A stream cannot be looked into twice, so only its format can say so.
func (r *Reader) Buffers() (*Buffers, error) {
	in := r.inputs[0]
	stated := formatNamed(r.spec.Format) == "buffers"
	switch {
	case stated && len(r.inputs) > 1:
		return nil, errors.New("data buffers are built on their own; give one input")
	case !stated && (in.size < 0 || len(r.inputs) > 1):
		return nil, nil
	}
	text, err := readBuffers(in, stated)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.name, readError(err))
	}
	if text == nil {
		return nil, nil
	}
	return parseBuffers(in.name, text)
}

// readBuffers returns the text of an input that is stated or seen to be data buffers, or else nil.
func readBuffers(in *input, stated bool) ([]byte, error) {
	raw, err := in.open()
	if err != nil {
		return nil, err
	}
	closers := closerList{raw.Close}
	defer func() { _ = closers.Close() }() // It was only read.
	stream, _, err := decompress(raw, &closers)
	if err != nil {
		return nil, err
	}
	text := io.LimitReader(textfile.UTF8(stream), maxBufferFile+1)
	var all bytes.Buffer
	if !stated && !startsBuffers(json.NewDecoder(io.TeeReader(io.LimitReader(text, 1<<20), &all))) {
		return nil, nil
	}
	switch _, err := all.ReadFrom(text); {
	case err != nil:
		return nil, err
	case all.Len() == 0:
		return nil, errEmpty
	case all.Len() > maxBufferFile:
		return nil, errors.New("the data buffers are over the limit of 512 MiB")
	}
	return all.Bytes(), nil
}

// startsBuffers reports whether a JSON object has the key "buffers".
func startsBuffers(d *json.Decoder) bool {
	if token, _ := d.Token(); token != json.Delim('{') {
		return false
	}
	for {
		key, err := d.Token()
		if key == "buffers" {
			return true
		}
		if err != nil || key == "features" || d.Decode(new(json.RawMessage)) != nil {
			return false
		}
	}
}

// parseBuffers reads the description of data buffers, and the files that it
// names relative to path.
func parseBuffers(path string, text []byte) (*Buffers, error) {
	var file bufferFile
	err := json.Unmarshal(text, &file)
	b := new(Buffers)
	if err == nil {
		err = b.describe(&file)
	}
	if err == nil {
		err = b.load(&file, path)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: data buffers: %w", path, err)
	}
	return b, nil
}

func (b *Buffers) describe(file *bufferFile) error {
	x, y := file.Encoding.X, file.Encoding.Y
	for axis, domain := range [...][]float64{x.Scale.Domain, y.Scale.Domain} {
		if len(domain) != 2 || domain[0] >= domain[1] {
			return fmt.Errorf("encoding.%c.scale.domain must be [lo, hi] with lo below hi", "xy"[axis])
		}
	}
	b.Box = dtile.Box{West: x.Scale.Domain[0], South: y.Scale.Domain[0], East: x.Scale.Domain[1], North: y.Scale.Domain[1]}
	b.Columns = [2]string{x.Field, y.Field}
	if file.Projection == nil {
		return nil
	}
	switch b.Geographic = true; strings.ToLower(file.Projection.Type) {
	case "", "mercator", "epsg:3857":
		b.Mercator = true
	case "equirectangular", "epsg:4326":
	default:
		return fmt.Errorf("projection.type %q is not mercator, epsg:3857, equirectangular or epsg:4326", file.Projection.Type)
	}
	if b.Box.West < -180 || b.Box.East > b.Box.West+360 || b.Box.East > 360 || b.Box.South < -90 || b.Box.North > 90 {
		return errors.New("with a projection, the x domain must be longitudes and the y domain latitudes")
	}
	return nil
}

func (b *Buffers) load(file *bufferFile, path string) error {
	sets := newDictionary()
	sets.attributes, sets.cuts = []string{cmp.Or(file.Encoding.Z.Field, "class")}, []*cut{{}}
	for _, buffer := range file.Buffers {
		value := string(buffer.Value)
		_ = json.Unmarshal(buffer.Value, &value) // A number stays as it is written.
		counts := buffer.BinnedPixels
		if counts == nil {
			counts = buffer.Data
		}
		var err error
		if counts == nil {
			counts, err = readMatrix(path, buffer.URL)
		}
		var total float64
		if err == nil {
			total, err = b.check(counts)
		}
		if err != nil {
			return fmt.Errorf("buffer %q: %w", value, err)
		}
		if total == 0 {
			continue
		}
		if set, err := sets.intern([]string{value}); err != nil || int(set) != len(b.Counts) {
			return cmp.Or(err, fmt.Errorf("two buffers have the value %q", value))
		}
		b.Counts = append(b.Counts, counts)
	}
	if len(b.Counts) == 0 {
		return errors.New("every count is 0")
	}
	b.Sets = sets.sorted()
	return nil
}

func readMatrix(path, url string) (counts [][]float64, err error) {
	if url == "" || strings.HasSuffix(strings.ToLower(url), ".png") {
		return nil, errors.New("it needs binnedPixels, or the url of a JSON file of rows; a PNG holds no true counts")
	}
	text, err := textfile.Read(textfile.Beside(path, url), maxBufferFile)
	if err != nil {
		return nil, err
	}
	if json.Unmarshal(text, &counts) != nil {
		return nil, fmt.Errorf("%s is not a JSON list of rows of numbers", url)
	}
	return counts, nil
}

// check holds a matrix to the size of the first, and adds it up.
func (b *Buffers) check(counts [][]float64) (total float64, err error) {
	if len(counts) == 0 || len(counts[0]) == 0 {
		return 0, errors.New("it is empty")
	}
	b.Width, b.Height = cmp.Or(b.Width, len(counts[0])), cmp.Or(b.Height, len(counts))
	for y, row := range counts {
		if len(row) != b.Width || len(counts) != b.Height {
			return 0, fmt.Errorf("it has %d rows and row %d has %d counts, not %d rows of %d", len(counts), y+1, len(row), b.Height, b.Width)
		}
		for x, count := range row {
			if count < 0 || count > maxWeight {
				return 0, fmt.Errorf("row %d, column %d holds %v, which is not a count", y+1, x+1, count)
			}
			total += math.Round(count * 1e6)
		}
	}
	return total, nil
}
