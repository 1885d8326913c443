package kernel

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// A conservative engine knows that nothing can reach an event from its past, but not that no
// other processor will stop the run before it. In a model that may stop, its events are
// therefore tentative until GVT has passed them. Only the end of the run ever undoes one.

type tentative[S, M any] struct {
	key     event.Key
	lp      event.LP
	counts  bool
	writes  int // its entries in tentativeWrites
	before  LP[S]
	effects Effects[M]
}

// Tentative returns the number of events that wait for [Partition.Confirm].
func (pt *Partition[S, M]) Tentative() int { return len(pt.tentative) }

// Try is Call and Perform for a tentative event. It takes the event back, and reports false,
// if that must wait until it is certain: because it stops the run, panics, or is not acceptable.
func (pt *Partition[S, M]) Try(index int, key *event.Key, id event.LP, message *M, acceptable func() bool) (took units.Duration, ok bool) {
	f, p := pt.Frame, pt.Proc
	pt.tentative = append(pt.tentative, tentative[S, M]{key: *key, lp: id, before: pt.LPs[index]})
	t := &pt.tentative[len(pt.tentative)-1]
	if f.Table.LogWrites = true; p.Emulated() {
		p.Do(platform.OpCheckpoint)
		pt.ChargeSaving(index)
		pt.heap.Log(pt.World.LPSize)
	}
	if !pt.callSafely(t, index, message) || f.Stopped || !acceptable() {
		pt.LPs[index], f.Stopped = t.before, false
		f.Table.Undo()
		pt.tentative = pt.tentative[:len(pt.tentative)-1]
		return 0, false
	}
	t.writes, pt.tentativeWrites = len(f.Table.Writes), append(pt.tentativeWrites, f.Table.Writes...)
	if p.Repeat(platform.OpLogWord, t.writes); t.counts {
		if took = pt.Perform(index); pt.Listening() {
			t.effects = pt.Effects()
		}
	}
	return took, true
}

func (pt *Partition[S, M]) callSafely(t *tentative[S, M], index int, message *M) (returned bool) {
	defer func() {
		if pt.inHandler {
			_ = recover()
			pt.ClearFault()
		}
	}()
	t.counts = pt.Call(index, &t.key, t.lp, message)
	return true
}

// Confirm commits the tentative events that precede gvt.
func (pt *Partition[S, M]) Confirm(gvt *event.Key) {
	kept, keptWrites, writes := pt.tentative[:0], pt.tentativeWrites[:0], pt.tentativeWrites
	pt.Proc.Repeat(platform.OpCommit, len(pt.tentative))
	for i := range pt.tentative {
		t := &pt.tentative[i]
		switch {
		case !t.key.Before(gvt):
			kept, keptWrites = append(kept, *t), append(keptWrites, writes[:t.writes]...)
		case t.counts:
			if pt.Commit(&t.key, t.lp); pt.Listening() {
				pt.Publish(&t.key, t.lp, t.effects)
			}
		}
		writes = writes[t.writes:]
	}
	pt.tentative, pt.tentativeWrites, pt.FinalBefore = kept, keptWrites, gvt.Time
}

// takeBackTentative undoes what ran beyond a stop. Several processors may have handled one LP.
func (w *World[S, M]) takeBackTentative() {
	type undo struct {
		*tentative[S, M]
		writes []event.TableWrite
	}
	var all []undo
	for _, part := range w.Parts {
		writes := part.tentativeWrites
		for i := range part.tentative {
			t := &part.tentative[i]
			if all, writes = append(all, undo{t, writes[:t.writes]}), writes[t.writes:]; t.counts {
				part.RolledBack++
			}
		}
	}
	slices.SortFunc(all, func(a, b undo) int { return event.Compare(b.key, a.key) })
	for _, u := range all {
		home := w.Homes[u.lp]
		part := w.Parts[home.Proc]
		part.LPs[home.Index] = u.before
		(&event.Table{Words: part.Table(int(home.Index)), Writes: u.writes}).Undo()
	}
}
