package handlertime

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/intercept"
	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// Bounds on the opening.
const (
	mostEvents  = 100_000
	longestTime = 40 * units.Millisecond // in handlers
	mostBytes   = 8 * units.MiB
)

// opening is the first events of a run, with a tape of what the handler did in them.
type opening struct {
	Request
	call       *intercept.Call
	events     []taped
	words      []int32          // of the table; a write as the complement of its index
	pieces     []int32          // offsets of what changed in a large state
	heavy      []units.Duration // the heavy calls, as the stopwatch timed them
	shadow     shadow
	classField copyable.Field

	// halfOf says on which of two processors each LP would be. It is nil if that cannot matter.
	halfOf []uint8

	rounds    []round
	pace      pace
	core      *sharedcore.Probe
	busyLoop  []float64 // the picoseconds of samples of instructions
	heavyHeap bool
	sink      uint64
}

// taped says where an event's sends, words, pieces and lines end on the tape.
type taped struct {
	sends, words, pieces, lines int32
	heavy                       bool
}

func recordOpening(ctx context.Context, r Request) (*opening, error) {
	const wordsPerLine, sendSize = 8, 32
	o := &opening{Request: r, call: r.Subject.Call(), core: cmp.Or(r.Core, &sharedcore.Probe{})}
	watch, classes := newStopwatch(r.Subject), newClassFinder(o.call.MessageType)
	var spent units.Duration
	before := platform.Allocated()
	watch.longest = longestTime
	r.Subject.Follow(&containers.Trail{Memory: &o.shadow})
	watch.beforeRepeat = func() { o.shadow.taping = false }
	err := o.run(ctx, func(int) (more bool) {
		call, table := o.call, o.call.Table
		table.LogReads, o.shadow.taping = true, true
		took := watch.time()
		if took > longestTime { // every round would have to repeat it
			return false
		}
		classes.add(call.Message, r.Subject.Sends(), took)
		for i, word := range table.Reads {
			if i == 0 || word/wordsPerLine != table.Reads[i-1]/wordsPerLine {
				o.words = append(o.words, int32(word))
			}
		}
		for _, write := range table.Writes {
			o.words = append(o.words, ^int32(write.Index))
		}
		if call.StateSize > kernel.LargeState {
			o.pieces = copyable.Changed(o.pieces, call.Saved, call.State, call.StateSize)
		}
		e := taped{sends: int32(r.Subject.Tape()), words: int32(len(o.words)), pieces: int32(len(o.pieces)), lines: int32(len(o.shadow.lines))}
		if spent += took; took >= heavyFrom && clock.Resolution() < heavyFrom {
			e.heavy, o.heavy = true, append(o.heavy, took)
		}
		o.events = append(o.events, e)
		bytes := units.Bytes(e.sends)*units.Bytes(sendSize+call.MessageType.Size()) + 4*units.Bytes(e.words+e.pieces+e.lines)
		return len(o.events) < mostEvents && spent < longestTime && bytes < mostBytes
	})
	r.Subject.Follow(nil)
	o.shadow.makeArray()
	o.classField = classes.best()
	if r.Footprint >= largeFootprint {
		o.halfOf = r.Subject.Halves()
	}
	o.heavyHeap = platform.Allocated()-before > 8*mostBytes
	return o, err
}

// standIn does to the engine and to the caches what the handler did in the nth event.
func (o *opening) standIn(n int) {
	from, to := &taped{}, &o.events[n]
	if n > 0 {
		from = &o.events[n-1]
	}
	// As in a handler, what follows must wait for the LP's line. The machine model charges that miss in full.
	wait := int32(**o.call.Random) & int32(zero)
	if to.lines > from.lines {
		wait = o.shadow.replay(from.lines, to.lines, wait)
	}
	for _, word := range o.words[from.words:to.words] {
		if words := o.call.Table.Words; word < 0 {
			words[^word+wait] = o.sink
		} else {
			o.sink += words[word+wait]
		}
	}
	for _, offset := range o.pieces[from.pieces:to.pieces] {
		*(*byte)(unsafe.Add(o.call.State, offset)) |= zero
	}
	o.Subject.Replay(int(from.sends), int(to.sends), event.LP(wait))
}

// zero is a variable, so that the compiler keeps what changes nothing.
var zero byte

var errOpeningOver = errors.New("the opening is over")

// run calls each for event after event, until it wants no more.
func (o *opening) run(ctx context.Context, each func(n int) (more bool)) error {
	if o.heavyHeap {
		runtime.GC() // so that two runs are never in memory together
	}
	job, n, more := o.job(), 0, true
	_, err := o.Subject.Run(ctx, job, func() {
		if !more {
			return
		}
		if more = each(n); !more {
			job.Machine.Stop(errOpeningOver)
		}
		n++
	})
	if errors.Is(err, errOpeningOver) {
		return nil
	}
	return err
}
