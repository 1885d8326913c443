package platform

import "github.com/twemu/twemu/internal/engine/prefetch"

// With many processors, the data of each has left the host's caches by its next turn. Fetching what
// every turn needs at once overlaps misses that it would otherwise take one after another.

// Prefetcher is hardware that can do so for its own part.
type Prefetcher interface{ Prefetch(proc int) }

type hotSpans struct {
	spans [8]prefetch.Span
	used  int
}

// NoteHot names something that an emulated processor uses in every turn. Only the first few count, and no large one.
func (p *Proc) NoteHot(span prefetch.Span) {
	const largest = 2048
	if m := p.meter; m != nil && m.hot.used < len(m.hot.spans) && span.Size() <= largest {
		m.hot.spans[m.hot.used] = span
		m.hot.used++
	}
}

// FetchHot starts fetching all that.
func (m *Meter) FetchHot() {
	for _, span := range m.hot.spans[:m.hot.used] {
		span.Fetch()
	}
}
