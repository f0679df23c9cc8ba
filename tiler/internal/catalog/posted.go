package catalog

import (
	"container/list"
	"sync"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// PostedSize bounds the bytes of all the posted styles that are kept.
const PostedSize = 32 << 20

// Posted keeps the styles that were last posted or used, by their hashes. A cache that favours what is used often
// would not do, since it may turn a new style away. The zero value is ready, and it is safe for concurrent use.
type Posted struct {
	mu     sync.Mutex
	order  list.List // of *grammar.Style, the latest first
	byHash map[string]*list.Element
	bytes  int
}

// Add keeps a style, whose footprint must be within PostedSize, and drops those that were longest unused to make room.
func (p *Posted) Add(style *grammar.Style) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if kept, ok := p.byHash[style.Hash()]; ok {
		p.order.MoveToFront(kept)
		return
	}
	if p.byHash == nil {
		p.byHash = map[string]*list.Element{}
	}
	p.byHash[style.Hash()] = p.order.PushFront(style)
	p.bytes += style.Footprint()
	for p.bytes > PostedSize {
		oldest := p.order.Remove(p.order.Back()).(*grammar.Style)
		delete(p.byHash, oldest.Hash())
		p.bytes -= oldest.Footprint()
	}
}

// Style returns the style with a hash, or false if it is not kept.
func (p *Posted) Style(hash string) (*grammar.Style, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	kept, ok := p.byHash[hash]
	if !ok {
		return nil, false
	}
	p.order.MoveToFront(kept)
	return kept.Value.(*grammar.Style), true
}
