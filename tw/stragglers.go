package tw

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
)

// lateStragglers are rollbacks that wait until just before the next batch or round, as in ROSS. Meanwhile a
// unit goes on with events that will be undone; but a straggler whose anti-message follows it undoes nothing.
type lateStragglers[S, M any] struct {
	wait   bool // the setting
	events []*buffer[S, M]
	doomed []*buffer[S, M] // their anti-messages have come
}

// putOff sets e aside if it is a straggler, or may be the successor of a doomed event. It reports whether it has.
func (w *worker[S, M]) putOff(e *buffer[S, M], remote bool) bool {
	if !w.unitOf(e).isPast(&e.Key) && (!remote || len(w.late.doomed) == 0) {
		return false
	}
	e.Body.status, w.late.events = late, append(w.late.events, e)
	return true
}

// doom acts on an anti-message.
func (w *worker[S, M]) doom(anti *event.Send[M]) {
	l := &w.late
	if i := slices.IndexFunc(l.events, func(e *buffer[S, M]) bool { return e.Key == anti.Key }); i >= 0 {
		w.annihilate(l.events[i])
	} else {
		l.doomed = append(l.doomed, w.twinOf(anti))
	}
}

// admitLate takes the stragglers one by one, since each rollback may cancel some of the others. Sending
// anti-messages looks at the mail too. Those that it finds are acted on now, and stragglers the next time.
func (w *worker[S, M]) admitLate() {
	l, sent := &w.late, w.part.AntiMessages
	for len(l.events) > 0 {
		e := l.events[0]
		e.Body.status, l.events = pending, slices.Delete(l.events, 0, 1)
		w.pending.Push(e)
		w.rollBackFor(e, w.unitOf(e))
	}
	for {
		for _, e := range l.doomed {
			w.annihilate(e)
			w.cancelMessages()
		}
		// Only now is there no pair of events with one key, which an anti-message could not tell apart.
		if l.doomed = l.doomed[:0]; w.part.AntiMessages == sent {
			return
		}
		sent = w.part.AntiMessages
		w.transport.receive()
	}
}

func (l *lateStragglers[S, M]) remove(e *buffer[S, M]) {
	i := slices.Index(l.events, e)
	l.events = slices.Delete(l.events, i, i+1)
}

// cover lowers key to all that waits.
func (l *lateStragglers[S, M]) cover(key *event.Key) {
	for _, e := range l.events {
		key.Lower(&e.Key)
	}
	for _, e := range l.doomed {
		key.Lower(new(e.Key.JustBefore())) // or GVT could declare it safe
	}
}
