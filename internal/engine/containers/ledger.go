package containers

// Ledger lists the changes to one LP's containers that may yet be undone, oldest first.
// The old values stay with their containers, which know their types.
type Ledger struct {
	entries deque[entry]
	// Those of the call under way.
	serial uint32
	time   float64
}

type entry struct {
	changed undoer
	time    float64
	serial  uint32
}

type undoer interface {
	// undo takes back the latest change that is logged. If asked, it describes it.
	undo(describe bool) Change
	// forget drops the oldest.
	forget()
}

// Begin says which call the next changes belong to. Serials rise, and may wrap around.
func (l *Ledger) Begin(serial uint32, time float64) { l.serial, l.time = serial, time }

func (l *Ledger) note(changed undoer) { l.entries.push(entry{changed, l.time, l.serial}) }

// Rewind undoes the calls from the given one on. It shows each change to see, if that is set.
func (l *Ledger) Rewind(serial uint32, see func(Change)) {
	for l.entries.len() > 0 && int32(l.entries.last().serial-serial) >= 0 {
		if change := l.entries.pop().changed.undo(see != nil); see != nil {
			see(change)
		}
	}
}

// Forget makes the calls before a time final.
func (l *Ledger) Forget(before float64) {
	for l.entries.len() > 0 && l.entries.first().time < before {
		l.entries.first().changed.forget()
		l.entries.dropFirst()
	}
}

// deque is a stack whose bottom can be dropped. It clears what it drops, for the collector.
type deque[T any] struct {
	items []T
	head  int
}

func (d *deque[T]) len() int  { return len(d.items) - d.head }
func (d *deque[T]) first() *T { return &d.items[d.head] }
func (d *deque[T]) last() *T  { return &d.items[len(d.items)-1] }
func (d *deque[T]) push(x T)  { d.items = append(d.items, x) }

func (d *deque[T]) pop() (x T) {
	x, *d.last() = *d.last(), x
	d.items = d.items[:len(d.items)-1]
	return x
}

func (d *deque[T]) dropFirst() {
	var zero T
	*d.first() = zero
	if d.head++; d.head >= d.len() {
		kept := copy(d.items, d.items[d.head:])
		clear(d.items[d.head:])
		d.items, d.head = d.items[:kept], 0
	}
}
