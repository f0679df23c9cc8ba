package dtile

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

// A pile is a finest pixel with far more than the others, such as the place that a geocoder gives when it fails.
// It holds at least 1/pileShare of what is left once heavier piles are taken out, and pileRatio times the mean of the
// other pixels, of which there are at least minOtherPixels.
const (
	pileShare      = 100
	pileRatio      = 20
	minOtherPixels = 10
	maxPiles       = 16
)

// A Profile is what a scale must know of a dataset so that neither a pile nor the unit of a weight changes it.
// It is worked out from the cells, and is not stored.
type Profile struct {
	// Piles are the finest cells of the piles.
	Piles []Cell
	// Occupied is Meta.Occupied, less the squares that hold nothing but a pile.
	Occupied []int64
	// Small is Meta.Small before it was rounded, so it is in proportion to the weights.
	Small uint64
}

// Profile returns the dataset's profile, which the caller must not change. The first call reads a
// number of cells that does not grow with the data.
func (f *File) Profile() (*Profile, error) {
	if known := f.profile.Load(); known != nil {
		return known, nil
	}
	find := f.findProfile
	if f != f.opened {
		find = f.cutProfile
	}
	p, err := find()
	if err != nil {
		return nil, err
	}
	f.profile.Store(p)
	return p, nil
}

// cutProfile returns the profile of a range of time, whose piles are in the places of the whole dataset's.
func (f *File) cutProfile() (*Profile, error) {
	whole, err := f.opened.Profile()
	if err != nil || f.Range() == nil {
		return whole, err
	}
	p := &Profile{Occupied: f.meta.thinned(whole.Occupied), Small: whole.Small}
	for i, c := range whole.Piles {
		if isNewPixel := i == 0 || c.Pos != whole.Piles[i-1].Pos; isNewPixel && err == nil {
			p.Piles, err = f.Read(p.Piles, f.meta.Grid.MaxZoom, c.Pos.Square(0))
		}
	}
	return p, err
}

func (f *File) findProfile() (*Profile, error) {
	piles, err := f.findPiles()
	if err != nil {
		return nil, err
	}
	p := &Profile{Occupied: slices.Clone(f.Meta().Occupied)}
	for _, pile := range piles {
		if err := p.addPile(f, pile); err != nil {
			return nil, err
		}
	}
	p.Small, err = f.exactSmall(p.Piles)
	return p, err
}

// A Heap is the sum of the counts in one pixel.
type Heap struct {
	Pos   cell.Pos
	Count uint64
}

// findPiles returns the piles, the heaviest first.
func (f *File) findPiles() ([]Heap, error) {
	meta := f.Meta()
	rest := meta.Total()
	// Taking out a pile lowers the bar for the next, so the search starts well below the bar.
	const headroom = 4
	candidates, err := f.HeavyPixels(max(rest/(headroom*pileShare), pileRatio*meta.Small/headroom))
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(candidates, func(a, b Heap) int { return cmp.Compare(b.Count, a.Count) })

	others := meta.Occupied[len(meta.Occupied)-1]
	for i, c := range candidates {
		hasShare := c.Count >= rest/pileShare
		rest -= c.Count
		others--
		standsOut := others >= minOtherPixels && float64(c.Count) >= pileRatio*float64(rest)/float64(others)
		if !hasShare || !standsOut || i == maxPiles {
			return candidates[:i], nil
		}
	}
	return candidates, nil
}

// HeavyPixels returns the finest pixels with at least some count, in order.
// It goes down the pyramid only where there is so much.
func (f *File) HeavyPixels(least uint64) ([]Heap, error) {
	const zoomsPerRound = 4
	maxZoom := f.Meta().Grid.MaxZoom
	heavy, err := f.heaps(0, image.Rect(0, 0, TileSize, TileSize), least)
	for zoom := 0; zoom < maxZoom && err == nil; zoom += zoomsPerRound {
		step := min(zoomsPerRound, maxZoom-zoom)
		var finer []Heap
		for _, coarse := range heavy {
			found, err := f.heaps(zoom+step, coarse.Pos.Square(step), least)
			if err != nil {
				return nil, err
			}
			finer = append(finer, found...)
		}
		heavy = finer
	}
	return heavy, err
}

// heaps returns the pixels of a rectangle that have at least some count.
func (f *File) heaps(zoom int, pixels image.Rectangle, least uint64) ([]Heap, error) {
	var all []Heap
	err := f.Scan(zoom, pixels, func(cells []Cell) {
		for _, c := range cells {
			if len(all) == 0 || all[len(all)-1].Pos != c.Pos {
				all = append(all, Heap{Pos: c.Pos})
			}
			all[len(all)-1].Count += c.Count
		}
	})
	return slices.DeleteFunc(all, func(h Heap) bool { return h.Count < least }), err
}

// addPile lists a pile's cells, and takes out of Occupied each square round it that holds nothing else.
func (p *Profile) addPile(f *File, pile Heap) error {
	maxZoom := f.Meta().Grid.MaxZoom
	var err error
	if p.Piles, err = f.Read(p.Piles, maxZoom, pile.Pos.Square(0)); err != nil {
		return err
	}
	for zoomsOut := range len(p.Occupied) {
		// Past zoom 0, a square is several of that zoom's pixels wide.
		zoom := max(maxZoom-zoomsOut, 0)
		square := pile.Pos.Out(zoomsOut).Square(zoom + zoomsOut - maxZoom)
		found, err := f.heaps(zoom, square, 0)
		if err != nil {
			return err
		}
		if len(found) != 1 || found[0].Count != pile.Count {
			return nil
		}
		p.Occupied[len(p.Occupied)-1-zoomsOut]--
	}
	return nil
}

// exactSmall returns the lowest decile of the counts of the finest cells, apart from piles. For a large dataset it is
// that of the first cells, but never out of the range that Meta.Small was rounded down from.
func (f *File) exactSmall(piles []Cell) (uint64, error) {
	const enough = 1 << 18
	small := f.Meta().Small
	if small <= 1 {
		return small, nil
	}
	var counts []uint64
	wantsMore := func(Node) bool { return len(counts) < enough }
	err := f.Walk(wantsMore, func(leaf cell.Batch) {
		for _, c := range leaf.Cells {
			if !slices.Contains(piles, c) {
				counts = append(counts, c.Count)
			}
		}
	})
	if err != nil || len(counts) == 0 {
		return small, err
	}
	slices.Sort(counts)
	decile := counts[len(counts)/10]
	if len(counts) >= enough {
		decile = min(max(decile, small), 2*small-1)
	}
	return decile, nil
}
