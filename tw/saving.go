package tw

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// saver is a way of saving state that takes more than a copy of one LP.
type saver[S, M any] interface {
	// save is called before the handler, and handled after it, even if it panicked.
	save(r *record[S, M], u *unit[S, M])
	handled(r *record[S, M])
	// undo is called for each record of a rollback, latest first, and restore
	// then for the earliest, with u.last the record before it.
	undo(r *record[S, M])
	restore(r *record[S, M], u *unit[S, M])
	commit(r *record[S, M])
	// bytesPerEvent is the memory that a record takes on average.
	bytesPerEvent() units.Bytes
}

func newSaver[S, M any](w *worker[S, M]) saver[S, M] {
	en := w.engine
	switch hasTable := en.world.HasTables; {
	case en.Saving == "reverse":
		return newReversal(w)
	case en.Saving == "periodic":
		return newCheckpoints(w, en.Interval)
	case en.Saving == "copy" && (hasTable || en.Unit == "processor" || w.perUnit > 1):
		return newCheckpoints(w, 1)
	case hasTable:
		w.part.Frame.Table.LogWrites = true
		return &writeLog[S, M]{w: w, addr: w.p.Allocate(logSpan)}
	}
	return nil
}

func (w *worker[S, M]) copyLP(r *record[S, M]) {
	r.before = w.part.LPs[r.index]
	if w.p.Emulated() {
		w.p.Repeat(platform.OpCopyWord, int(w.engine.world.LPSize/8))
		w.part.ChargeSaving(int(r.index))
	}
}

func (w *worker[S, M]) restoreLP(r *record[S, M]) {
	w.part.LPs[r.index] = r.before
	if w.p.Emulated() {
		w.p.Repeat(platform.OpRestoreWord, int(w.engine.world.LPSize/8))
		w.p.Write(w.part.LPAddr(int(r.index)), w.engine.world.LPSize)
	}
}

// writeLog is incremental saving, side by side with automatic saving as in GTW:
// the LP's state proper is copied, and of its table only the words that change.
type writeLog[S, M any] struct {
	w        *worker[S, M]
	addr     platform.Addr // an emulated ring that the entries are charged to
	position units.Bytes
}

const logSpan, logEntry = 16 * units.KiB, 16

func (l *writeLog[S, M]) save(r *record[S, M], _ *unit[S, M]) { l.w.copyLP(r) }

func (l *writeLog[S, M]) handled(r *record[S, M]) {
	writes, p := l.w.part.Frame.Table.Writes, l.w.p
	r.more().writes = append(r.more().writes[:0], writes...)
	for i := 0; p.Emulated() && i < len(writes); i++ {
		p.Do(platform.OpLogWord)
		p.Write(l.addr+platform.Addr(l.position), logEntry)
		l.position = (l.position + logEntry) % logSpan
	}
}

func (l *writeLog[S, M]) undo(r *record[S, M]) {
	w, writes := l.w, r.extra.writes
	w.restoreLP(r)
	table := w.part.Table(int(r.index))
	for i := len(writes) - 1; i >= 0; i-- {
		table[writes[i].Index] = writes[i].Old
		w.p.Repeat(platform.OpRestoreWord, logEntry/8)
		w.p.Write(w.part.WordAddr(int(r.index), writes[i].Index), 8)
	}
}

func (*writeLog[S, M]) restore(*record[S, M], *unit[S, M]) {}
func (*writeLog[S, M]) commit(*record[S, M])               {}
func (*writeLog[S, M]) bytesPerEvent() units.Bytes         { return logEntry }
