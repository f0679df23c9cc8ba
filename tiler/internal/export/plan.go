package export

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

const (
	// usualTiles is the size that an export keeps to when it is not told its last zoom.
	usualTiles = 50_000
	// Past either of these limits an export must be forced.
	mostTiles = 5_000_000
	mostBytes = 20_000_000_000

	// followedTiles is the most tiles of a level that an estimate follows down the quadtree.
	followedTiles = 512
	// trialTiles is the most tiles of a zoom that an estimate draws.
	trialTiles = 48
)

// A plan is the zooms of an export, and an estimate of its size.
type plan struct {
	Size
	// candidates is about how many tiles will be drawn, with those that turn out to be blank.
	candidates int64
}

// A zoomEstimate is about how many candidates a zoom has, and a few of them that are spread evenly.
type zoomEstimate struct {
	candidates float64
	trials     []tileset.Address
}

// plan settles the zooms, and refuses an export that is too large. Its cost does not grow with the export's.
func (j *job) plan(ctx context.Context) (plan, error) {
	zooms, candidates, err := j.chooseZooms(ctx)
	if err != nil {
		return plan{}, err
	}
	if candidates == 0 {
		return plan{}, errNoInk
	}
	size, err := j.estimateSize(ctx, zooms)
	if err != nil {
		return plan{}, err
	}
	size.MinZoom = j.MinZoom
	size.MaxZoom = j.MinZoom + len(zooms) - 1
	if size.Bytes > mostBytes && !j.Force {
		bytes := humanize.Bytes(uint64(size.Bytes))
		problem := fmt.Sprintf("zooms %d to %d take about %s", size.MinZoom, size.MaxZoom, bytes)
		return plan{}, tooLarge(problem, humanize.Bytes(mostBytes))
	}
	return plan{Size: size, candidates: candidates}, nil
}

// chooseZooms returns an estimate for each zoom of the export, from MinZoom on, and the sum of their candidates.
// With no MaxZoom it goes as deep as the dataset does, or as usualTiles allows.
func (j *job) chooseZooms(ctx context.Context) (zooms []zoomEstimate, candidates int64, err error) {
	last := max(j.grid.MaxZoom, j.MinZoom)
	if j.MaxZoom != nil {
		last = *j.MaxZoom
	}
	for zoom := j.MinZoom; zoom <= last; zoom++ {
		estimate, err := j.estimateZoom(ctx, zoom)
		if err != nil {
			return nil, 0, err
		}
		total := candidates + int64(estimate.candidates)
		optional := j.MaxZoom == nil && zoom > j.MinZoom
		if optional && total > usualTiles {
			break
		}
		if total > mostTiles && !j.Force {
			problem := fmt.Sprintf("zooms %d to %d have about %s tiles", j.MinZoom, zoom, humanize.Comma(total))
			return nil, 0, tooLarge(problem, humanize.Comma(mostTiles))
		}
		zooms = append(zooms, estimate)
		candidates = total
	}
	return zooms, candidates, nil
}

func tooLarge(problem, limit string) error {
	return fmt.Errorf("%s, over the limit of %s; lower --max-zoom, give a --bbox, or add --force", problem, limit)
}

// estimateZoom descends the quadtree a level at a time. Where a level has too many tiles it follows only some,
// and each of those then stands for several.
func (j *job) estimateZoom(ctx context.Context, zoom int) (zoomEstimate, error) {
	level := []tileset.Address{world}
	standsFor := 1.0
	for depth := 0; ; depth++ {
		var kept []tileset.Address
		for _, tile := range level {
			found, err := j.mayHoldCandidates(ctx, zoom, tile)
			if err != nil {
				return zoomEstimate{}, err
			}
			if found {
				kept = append(kept, tile)
			}
		}
		tiles := standsFor * float64(len(kept))
		if depth == zoom || len(kept) == 0 {
			return zoomEstimate{candidates: tiles, trials: thin(kept, trialTiles)}, nil
		}

		followed := thin(kept, followedTiles)
		standsFor = tiles / float64(len(followed))
		level = level[:0]
		for _, tile := range followed {
			children := tile.Children()
			level = append(level, children[:]...)
		}
	}
}

// thin returns at most n tiles, one from each of n equal stretches. A fixed place in each stretch could always be
// the same quadrant, so the place moves on by the golden ratio, which spreads it evenly and never repeats.
func thin(tiles []tileset.Address, n int) []tileset.Address {
	if len(tiles) <= n {
		return tiles
	}
	picked := make([]tileset.Address, n)
	for i := range picked {
		_, place := math.Modf(float64(i+1) * math.Phi)
		index := (float64(i) + place) * float64(len(tiles)) / float64(n)
		picked[i] = tiles[int(index)]
	}
	return picked
}

// estimateSize draws the trial tiles, to estimate how many tiles have ink and how many bytes they take.
// Zooms are drawn side by side, since the first tile of each must find the zoom's scale.
func (j *job) estimateSize(ctx context.Context, zooms []zoomEstimate) (Size, error) {
	sizes := make([]Size, len(zooms))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, zoom := range slices.Backward(zooms) {
		group.Go(func() error {
			size, err := j.drawTrials(ctx, zoom)
			sizes[i] = size
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Size{}, err
	}
	var total Size
	for _, size := range sizes {
		total.Tiles += size.Tiles
		total.Bytes += size.Bytes
	}
	return total, nil
}

// drawTrials estimates the tiles and bytes of one zoom.
func (j *job) drawTrials(ctx context.Context, zoom zoomEstimate) (Size, error) {
	var inked []tileset.Tile
	copies := map[tileset.Sum]int{}
	for _, at := range zoom.trials {
		tile, err := j.draw(ctx, at)
		if err != nil {
			return Size{}, err
		}
		if tile.Data != nil {
			inked = append(inked, tile)
			copies[tile.Sum]++
		}
	}

	var tiles, bytes float64
	for _, tile := range inked {
		standsFor := zoom.candidates / float64(len(zoom.trials))
		tiles += standsFor
		timesStored := standsFor
		if copies[tile.Sum] > 1 {
			// A tile that comes up twice in so few is a common one. All its copies together are stored once.
			timesStored = 1 / float64(copies[tile.Sum])
		}
		bytes += timesStored * float64(len(tile.Data))
	}
	return Size{Tiles: int64(math.Round(tiles)), Bytes: int64(bytes)}, nil
}
