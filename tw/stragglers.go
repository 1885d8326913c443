package tw

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
)

// lateStragglers are those that wait until the next look at the mail, as in ROSS. Meanwhile
// their unit goes on with events that will have to be undone.
type lateStragglers[S, M any] struct {
	wait    bool // the setting
	inRound bool // they wait, and a blocking round is receiving the mail
	events  []*buffer[S, M]
	// firstHeld is the earliest of the packets that the transport has put off, if any.
	firstHeld *event.Key
}

// putOff sets e aside if it is a straggler, and reports whether it is.
func (w *worker[S, M]) putOff(e *buffer[S, M]) bool {
	if !w.unitOf(e).isPast(&e.Key) {
		return false
	}
	e.Body.status, w.late.events = late, append(w.late.events, e)
	return true
}

// admitLate takes them one by one, since each rollback may cancel some of the others.
func (w *worker[S, M]) admitLate() {
	for l := &w.late; len(l.events) > 0; {
		e := l.events[len(l.events)-1]
		e.Body.status, l.events = pending, l.events[:len(l.events)-1]
		w.pending.Push(e)
		w.rollBackFor(e, w.unitOf(e))
	}
}

func (l *lateStragglers[S, M]) remove(e *buffer[S, M]) {
	i := slices.Index(l.events, e)
	l.events = slices.Delete(l.events, i, i+1)
}

func (l *lateStragglers[S, M]) noteHeld(key *event.Key, anti bool) {
	first := *key
	if anti { // or GVT could declare its twin safe
		first = key.JustBefore()
	}
	if l.firstHeld == nil || first.Before(l.firstHeld) {
		l.firstHeld = &first
	}
}

// cover lowers key to all that waits.
func (l *lateStragglers[S, M]) cover(key *event.Key) {
	for _, e := range l.events {
		key.Lower(&e.Key)
	}
	if l.firstHeld != nil {
		key.Lower(l.firstHeld)
	}
}
