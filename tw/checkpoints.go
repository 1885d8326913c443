package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// checkpoints copies a whole unit before every interval-th of its events. A
// rollback to an event in between restores the checkpoint before it and coasts
// forward: it runs the events since then again, and drops what they send.
type checkpoints[S, M any] struct {
	w          *worker[S, M]
	interval   int
	lps, words int // in a unit
	trails     []trail[S, M]
	spare      []*checkpoint[S]
	chain      []*record[S, M] // scratch
}

type checkpoint[S any] struct {
	lps   []kernel.LP[S]
	words []uint64
	addr  platform.Addr
}

// trail keeps what coasting may still need of a unit's committed past. It copies
// the events, so that their buffers are free all the same.
type trail[S, M any] struct {
	sinceSaved int // events since the unit's latest checkpoint, modulo the interval
	base       *checkpoint[S]
	sinceBase  []event.Send[M]
}

func newCheckpoints[S, M any](w *worker[S, M], interval int) *checkpoints[S, M] {
	c := &checkpoints[S, M]{w: w, interval: interval, lps: 1, trails: make([]trail[S, M], len(w.units))}
	if w.unitMask == 0 {
		c.lps = len(w.part.LPs)
	}
	c.words = c.lps * w.engine.world.Model.TableWords
	return c
}

func (c *checkpoints[S, M]) size() units.Bytes {
	return units.Bytes(c.lps)*c.w.engine.world.LPSize + units.Bytes(8*c.words)
}

func (c *checkpoints[S, M]) bytesPerEvent() units.Bytes { return c.size() / units.Bytes(c.interval) }

func (c *checkpoints[S, M]) unitIndex(r *record[S, M]) int { return int(r.index & c.w.unitMask) }

func (c *checkpoints[S, M]) save(r *record[S, M], _ *unit[S, M]) {
	unit, extra := c.unitIndex(r), r.more()
	t := &c.trails[unit]
	extra.sinceSaved = t.sinceSaved
	if t.sinceSaved == 0 {
		saved := c.take()
		copy(saved.lps, c.w.part.LPs[unit:])
		copy(saved.words, c.w.part.Tables[unit*c.words:])
		c.charge(platform.OpCopyWord, unit, platform.Read, saved, platform.Write)
		extra.checkpoint = saved
	}
	// An irrevocable event must never be coasted through.
	if t.sinceSaved++; t.sinceSaved == c.interval || r.event.Body.irrevocable {
		t.sinceSaved = 0
	}
}

func (c *checkpoints[S, M]) take() *checkpoint[S] {
	if n := len(c.spare) - 1; n >= 0 {
		saved := c.spare[n]
		c.spare = c.spare[:n]
		return saved
	}
	return &checkpoint[S]{make([]kernel.LP[S], c.lps), make([]uint64, c.words), c.w.p.Allocate(c.size())}
}

func (c *checkpoints[S, M]) charge(op platform.Op, unit int, stateMode platform.Mode, saved *checkpoint[S], savedMode platform.Mode) {
	w := c.w
	if !w.p.Emulated() {
		return
	}
	w.p.Repeat(op, int(c.size()/8))
	states := units.Bytes(c.lps) * w.engine.world.LPSize
	if w.engine.world.Machine.Prefetches() {
		copyPart := func(live, copied platform.Addr, size units.Bytes) {
			if stateMode == platform.Write {
				live, copied = copied, live
			}
			w.p.Copy(live, copied, size)
		}
		copyPart(w.part.LPAddr(unit), saved.addr, states)
		copyPart(w.part.WordAddr(unit, 0), saved.addr+platform.Addr(states), c.size()-states)
		return
	}
	w.p.Touch(w.part.LPAddr(unit), states, stateMode)
	if c.words > 0 {
		w.p.Touch(w.part.WordAddr(unit, 0), units.Bytes(8*c.words), stateMode)
	}
	w.p.Touch(saved.addr, c.size(), savedMode)
}

func (*checkpoints[S, M]) handled(*record[S, M]) {}

// undo gives up the record's checkpoint, which stays intact until the next save.
func (c *checkpoints[S, M]) undo(r *record[S, M]) {
	if r.extra.sinceSaved == 0 {
		c.spare = append(c.spare, r.extra.checkpoint)
	}
}

func (c *checkpoints[S, M]) restore(r *record[S, M], u *unit[S, M]) {
	unit := c.unitIndex(r)
	t := &c.trails[unit]
	t.sinceSaved = r.extra.sinceSaved
	c.chain = c.chain[:0]
	for earlier := u.last; r.extra.sinceSaved != 0 && len(c.chain) < u.depth; earlier = earlier.previous {
		r, c.chain = earlier, append(c.chain, earlier)
	}
	saved, committed := r.extra.checkpoint, []event.Send[M](nil)
	if r.extra.sinceSaved != 0 {
		saved, committed = t.base, t.sinceBase
	}
	copy(c.w.part.LPs[unit:], saved.lps)
	copy(c.w.part.Tables[unit*c.words:], saved.words)
	c.charge(platform.OpRestoreWord, unit, platform.Write, saved, platform.Read)
	for i := range committed {
		c.coast(&committed[i].Key, committed[i].To, &committed[i].Message)
	}
	for i := len(c.chain) - 1; i >= 0; i-- {
		e := c.chain[i].event
		c.coast(&e.Key, e.LP, &e.Body.message)
	}
}

func (c *checkpoints[S, M]) coast(key *event.Key, lp event.LP, message *M) {
	w := c.w
	if index := int(w.homes[lp].Index); w.part.Call(index, key, lp, message) {
		w.part.Repeat(index, platform.Rollback)
		w.part.Coasted++
	}
}

func (c *checkpoints[S, M]) commit(r *record[S, M]) {
	if c.interval == 1 {
		c.spare = append(c.spare, r.extra.checkpoint)
		return
	}
	t, e := &c.trails[c.unitIndex(r)], r.event
	if r.extra.sinceSaved == 0 {
		if t.base != nil {
			c.spare = append(c.spare, t.base)
		}
		t.base, t.sinceBase = r.extra.checkpoint, t.sinceBase[:0]
	}
	t.sinceBase = append(t.sinceBase, event.Send[M]{Key: e.Key, To: e.LP, Message: e.Body.message})
	c.w.p.Repeat(platform.OpCopyWord, int(c.w.engine.world.WireSize/8))
}
