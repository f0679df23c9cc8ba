// Package xlsx reads one sheet of an Excel workbook, as a stream.
//
// A workbook is a zip archive of XML parts (ECMA-376). The list of sheets and the
// number formats are held in memory, and the shared strings too unless they are
// many. Each cell becomes the text that CSV would have: dates in ISO form, and
// numbers with all their digits.
package xlsx

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input/stop"
	"github.com/densitile/densitile/internal/input/table"
)

// Format is an Excel workbook.
var Format = &table.Format{
	Name:      "xlsx",
	Title:     "xlsx",
	Endings:   []string{"xlsx"},
	ZipMember: usualWorkbook,
	Matches:   table.Signature("PK\x03\x04"),
	Open:      open,
}

// batchBytes ends a batch of rows early if they are large.
const batchBytes = 4 << 20

func open(source *table.Source) (table.Table, error) {
	t := new(sheetTable)
	archive, err := openArchive(source, &t.Closers)
	if err == nil {
		err = t.open(archive, source.Options)
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

func openArchive(source *table.Source, closers *table.Closers) (*zip.Reader, error) {
	file, err := source.OpenFile(closers)
	if err != nil {
		return nil, err
	}
	// Much of a workbook may be read before its first row.
	ctx := cmp.Or(source.Context, context.Background())
	archive, err := zip.NewReader(stop.File(ctx, file), file.Size())
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", err)
	}
	return archive, nil
}

// A start is the row at which a sheet's table begins.
type start struct {
	sheet  sheet
	number int64
	// texts are the row's cells. They are nil if the sheet has no rows.
	texts []string
	named bool // whether the row is a header
	score table.Score
	// damage is the error that ended the search early.
	damage error
}

// chooseSheet returns the start of the sheet that --layer names, or of the one that has positions.
func chooseSheet(book *workbook, options *table.Options) (start, error) {
	var names, withPositions []string
	var chosen start // Only one is kept, since each may be large.
	var damage error // of a sheet that may have had positions
	for _, s := range book.sheets {
		names = append(names, s.name)
		if options.Layer != "" && options.Layer != s.name {
			continue
		}
		found := findStart(book, s, options)
		if found.score == table.NamesPosition {
			withPositions = append(withPositions, s.name)
		} else if damage == nil {
			damage = found.damage
		}
		if found.score >= chosen.score {
			chosen = found
		}
	}
	if len(withPositions) > 0 {
		names = withPositions
	} else if damage != nil {
		return start{}, damage
	}

	if _, err := options.ChooseLayer("sheet", names); err != nil {
		return start{}, err
	}
	if damage != nil {
		options.Hints.Add("a damaged sheet was passed over; --layer chooses among sheets: %v", damage)
	}
	if chosen.texts == nil {
		return start{}, table.ErrEmpty
	}
	return chosen, chosen.damage
}

func findStart(book *workbook, s sheet, options *table.Options) start {
	best := start{sheet: s}
	var top []row
	var widest, size int
	for r, err := range book.rows(s) {
		if err != nil {
			best.damage = err
			break
		}
		top = append(top, r)
		widest = max(widest, r.width())
		size += r.size(0)
		if len(top) == table.MostTitleRows || len(top) >= 2 && size+len(top)*(row{}).size(widest) > batchBytes {
			break
		}
	}
	texts := make([][]string, len(top))
	for i, r := range top {
		texts[i] = r.texts(widest, func(c cell) []byte { return c.text })
	}

	for i, r := range top {
		score, named := options.ScoreStart(texts[i:min(i+table.ScoredRows, len(top))])
		if i == 0 || score > best.score {
			best.number = r.number
			best.texts = texts[i]
			best.named = named
			best.score = score
		}
	}
	return best
}
