package sample

import (
	"cmp"
	"context"
	"image"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// WholeCells is the most cells that a zoom may hold and have one tree. Above
// it each block of about blockWidth pixels has its own, built when it is drawn.
const (
	WholeCells = 500_000
	blockWidth = 96
)

// A Setting is what a Sampler samples, and how.
type Setting struct {
	Data    *dtile.File
	Classes *buffer.Selection
	Zoom    int
	Compose *grammar.Compose
	// The median, ninth decile and greatest of the counts of this zoom's occupied grid cells.
	Median, Dense, Densest float64
}

// A Sampler is the sample of one zoom. A dot is a spot of the stored zoom. It is safe for concurrent use.
type Sampler struct {
	Setting
	stored, magnify int
	blockDepth      int           // a block is 2^blockDepth grid cells wide
	whole           []buffer.Spot // from north to south; nil if there are blocks
}

// New samples the whole zoom at once if that is cheap.
func New(ctx context.Context, setting Setting) (*Sampler, error) {
	meta := setting.Data.Meta()
	s := &Sampler{Setting: setting, stored: min(setting.Zoom, meta.Grid.MaxZoom)}
	s.magnify, s.blockDepth = s.Zoom-s.stored, max(bits.Len(uint(blockWidth/s.Compose.Cell))-1, 2)
	if meta.Cells[s.stored] > WholeCells {
		return s, nil
	}
	cells, err := s.grid(new(scratch), s.world())
	s.whole = []buffer.Spot{}
	if err != nil || len(cells) == 0 {
		return s, err
	}
	lambda, across := s.Compose.Lambda.Number, (s.world().Dx()-1)/s.Compose.Cell+1
	if s.Compose.Lambda.Word == "auto" { // The paper's 0.02 suits cells of about five points.
		lambda = 0.1 / s.Median
	}
	root := newNode(nil, image.Rect(0, 0, across, across), cells)
	for split := true; split; {
		split = root.divide(true, lambda, s.Compose.Tau)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	s.assigner().run(root, func(dot buffer.Spot) { s.whole = append(s.whole, dot) })
	slices.SortStableFunc(s.whole, func(a, b buffer.Spot) int { return cmp.Compare(a.Y, b.Y) })
	return s, nil
}

// world returns all the pixels of the zoom.
func (s *Sampler) world() image.Rectangle { return cell.Pos(0).Square(8 + s.Zoom) }

func (s *Sampler) assigner() *assigner {
	return &assigner{classes: len(s.Classes.Classes), depth: s.Compose.Depth}
}

// pixel returns the world pixel that holds the middle of a dot.
func (s *Sampler) pixel(dot buffer.Spot) image.Point {
	half := 1 << s.magnify / 2
	return image.Pt(int(dot.X)<<s.magnify+half, int(dot.Y)<<s.magnify+half)
}

type scratch struct {
	read, sorted []buffer.Spot
	keys         []cell.Cell
	sorter       cell.Sorter
	cells        []gridCell
}

var scratches = pool.New[scratch]()

// grid returns the occupied grid cells of a window, in Morton order.
func (s *Sampler) grid(work *scratch, window image.Rectangle) (_ []gridCell, err error) {
	source := dtile.Cover(window, s.magnify)
	if work.read, err = s.Classes.Read(work.read[:0], s.Data, s.stored, source); err != nil {
		return nil, err
	}
	work.keys, work.sorted, work.cells = work.keys[:0], slices.Grow(work.sorted[:0], len(work.read)), work.cells[:0]
	// Neighbouring spots mostly share a grid cell, so what is sorted is runs of them:
	// a key's Count is the index of the first, and above that their number.
	width, last := uint32(s.Compose.Cell), image.Rectangle{}
	for i, spot := range work.read {
		switch p := s.pixel(spot); {
		case p.In(last):
			work.keys[len(work.keys)-1].Count += 1 << 32
		case p.In(window):
			x, y := int(uint32(p.X)/width), int(uint32(p.Y)/width)
			work.keys = append(work.keys, cell.Cell{Pos: cell.At(x, y), Count: 1<<32 | uint64(i)})
			last = image.Rectangle{image.Pt(x, y).Mul(int(width)), image.Pt(x+1, y+1).Mul(int(width))}.Intersect(window)
		default:
			last = image.Rectangle{}
		}
	}
	work.sorter.Sort(work.keys)
	for i, key := range work.keys {
		if i == 0 || key.Pos != work.keys[i-1].Pos {
			work.cells = append(work.cells, gridCell{at: key.Pos.Point(), spots: work.sorted[len(work.sorted):]})
		}
		c, run := &work.cells[len(work.cells)-1], work.read[uint32(key.Count):][:key.Count>>32]
		work.sorted, c.spots = append(work.sorted, run...), c.spots[:len(c.spots)+len(run)]
		for _, spot := range run {
			c.total += spot.Value
		}
	}
	return work.cells, nil
}

// Dots returns those whose pixels are in a window.
func (s *Sampler) Dots(window image.Rectangle) (dots []buffer.Spot, err error) {
	keep := func(dot buffer.Spot) {
		if s.pixel(dot).In(window) {
			dots = append(dots, dot)
		}
	}
	if window = window.Intersect(s.world()); window.Empty() {
		return nil, nil
	}
	if s.whole == nil {
		err = s.blocks(window, keep)
		return dots, err
	}
	first, _ := slices.BinarySearchFunc(s.whole, window.Min.Y, func(dot buffer.Spot, y int) int { return s.pixel(dot).Y - y })
	for i := first; i < len(s.whole) && s.pixel(s.whole[i]).Y < window.Max.Y; i++ {
		keep(s.whole[i])
	}
	return dots, nil
}

// blocks samples every block that meets a window.
func (s *Sampler) blocks(window image.Rectangle, pick func(buffer.Spot)) error {
	work := scratches.Get()
	defer scratches.Put(work)
	width := s.Compose.Cell << s.blockDepth
	cover := image.Rectangle{window.Min.Div(width).Mul(width), window.Max.Add(image.Pt(width-1, width-1)).Div(width).Mul(width)}
	cells, err := s.grid(work, cover.Intersect(s.world()))
	ratio := s.Compose.Lambda.Number + 1/s.Densest
	if s.Compose.Lambda.Word == "auto" {
		ratio = 0.5 / s.Dense
	}
	blockOf := func(c gridCell) cell.Pos { return cell.At(c.at.X>>s.blockDepth, c.at.Y>>s.blockDepth) }
	for len(cells) > 0 {
		block, n := blockOf(cells[0]), 1
		for n < len(cells) && blockOf(cells[n]) == block {
			n++
		}
		root := newNode(nil, block.Square(s.blockDepth), cells[:n])
		root.divideTo(ratio, s.Compose.Tau)
		s.assigner().run(root, pick)
		cells = cells[n:]
	}
	return err
}

// Draw fills a canvas with its dots, in an order that favours no class.
func (s *Sampler) Draw(canvas *paint.Canvas) error {
	type placed struct {
		order uint64
		mark  paint.Mark
	}
	var marks []placed
	radius, scale, size := s.Compose.Radius, float64(canvas.Scale), float64(int(1)<<s.magnify)
	window := image.Rectangle{canvas.Rect.Min.Div(canvas.Scale), canvas.Rect.Max.Div(canvas.Scale)}.Inset(-int(radius) - 2)
	for shift := range buffer.Turns(s.Data.Meta().Grid, s.world().Dx(), window) {
		dots, err := s.Dots(window.Sub(image.Pt(shift, 0)))
		if err != nil {
			return err
		}
		for _, dot := range dots {
			x, y := (float64(dot.X)+0.5)*size+float64(shift), (float64(dot.Y)+0.5)*size
			marks = append(marks, placed{noise.At(int(dot.X), int(dot.Y)), paint.Disc(x*scale, y*scale, radius*scale, s.Classes.Classes[dot.Class].Color1)})
		}
	}
	slices.SortFunc(marks, func(a, b placed) int { return cmp.Compare(a.order, b.order) })
	canvas.Clear()
	for _, m := range marks {
		canvas.Fill(m.mark, nil)
	}
	return nil
}
