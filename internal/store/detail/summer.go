package detail

import "github.com/densitile/densitile/internal/store/cell"

// A pixelSummer adds up rows that come in order of position, and hands on whole pixels.
type pixelSummer struct {
	visit  func(cell.Batch)
	summer cell.Summer
	// waiting has sums, at the zoom that is handed on. Its last pixel may go on in the next rows.
	waiting   cell.Batch
	lastPixel cell.Batch // scratch space
}

func (p *pixelSummer) start(measures int, visit func(cell.Batch)) {
	p.visit = visit
	p.waiting.Reset(cell.Shape{Measures: measures})
}

// add takes some rows that are so many zooms finer than those handed on.
func (p *pixelSummer) add(rows cell.Batch, zoomsOut int) {
	if n := p.waiting.Len(); n > 0 {
		inLastPixel := cell.Search(rows.Cells, (p.waiting.Cells[n-1].Pos + 1).FirstIn(zoomsOut))
		p.addToLastPixel(rows.Slice(0, inLastPixel), zoomsOut)
		rows = rows.Slice(inLastPixel, rows.Len())
	}
	p.summer.SumBatch(&p.waiting, rows, zoomsOut)
	p.handOnIfFull()
}

func (p *pixelSummer) addToLastPixel(rows cell.Batch, zoomsOut int) {
	if rows.Len() == 0 {
		return
	}
	start := cell.StartOfLastPixel(p.waiting.Cells, 0)
	p.lastPixel.Reset(p.waiting.Shape)
	p.lastPixel.Append(p.waiting.Slice(start, p.waiting.Len()))
	p.summer.SumBatch(&p.lastPixel, rows, zoomsOut)
	p.waiting.Resize(start)
	p.summer.SumBatch(&p.waiting, p.lastPixel, 0)
}

// addSummed takes some rows that need no adding up.
func (p *pixelSummer) addSummed(rows cell.Batch) {
	p.waiting.Append(rows)
	p.handOnIfFull()
}

func (p *pixelSummer) handOnIfFull() {
	if p.waiting.Len() < cell.BlockSize {
		return
	}
	if complete := cell.StartOfLastPixel(p.waiting.Cells, 0); complete > 0 {
		p.visit(p.waiting.Slice(0, complete))
		p.waiting.DropFirst(complete)
	}
}

// flush hands on the last rows.
func (p *pixelSummer) flush() {
	if p.waiting.Len() > 0 {
		p.visit(p.waiting)
	}
	p.waiting.Resize(0)
}
