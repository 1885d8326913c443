// Package safeloop runs events that are known to be safe, and so commit at once. It
// is the event loop of the sequential engine and of the conservative ones, which
// differ only in how they come to know.
package safeloop

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Runner runs the events of one processor.
type Runner[S, M any] struct {
	part *kernel.Partition[S, M]
	// MostPayload is the partition's PayloadLoad at which Run stops.
	MostPayload int64
	links       *kernel.Links // nil if it is alone
	// Local files an event for one of this processor's LPs. If it is nil, the
	// event goes to the queue being run.
	Local func(*event.Send[M])
	// Remote passes an event on to another processor.
	Remote func(to int, s *event.Send[M])

	supply   *eventq.Supply[M]
	free     eventq.FreeList[M]
	inUse    int64
	stopping *stopping // nil unless the model may stop
	_        [128]byte
}

// NewRunner returns a runner whose buffers come from supply.
func NewRunner[S, M any](part *kernel.Partition[S, M], supply *eventq.Supply[M]) *Runner[S, M] {
	r := &Runner[S, M]{part: part, supply: supply, MostPayload: math.MaxInt64}
	if part.World.Model.Stoppable {
		r.stopping = &stopping{gvt: event.First, held: map[uint64]bool{}}
	}
	return r
}

// Connect makes it one of several runners, which checks every send against the links.
func (r *Runner[S, M]) Connect(links *kernel.Links, remote func(to int, s *event.Send[M])) {
	if r.links, r.Remote = links, remote; r.stopping != nil {
		r.part.KeepUndo()
	}
}

// NewEvent puts a send into a buffer.
func (r *Runner[S, M]) NewEvent(s *event.Send[M]) *eventq.Event[M] {
	if r.free.Len() == 0 {
		r.supply.Grow(r.part.Proc, &r.free, eventq.SlabSize)
	}
	e := r.free.Take()
	e.Key.Set(&s.Key)
	e.LP, e.Body = s.To, s.Message
	if r.inUse++; r.inUse > r.part.PeakBuffers {
		r.part.PeakBuffers = r.inUse
	}
	if s.Irrevocable && r.stopping != nil {
		r.stopping.held[s.Key.ID] = true
	}
	if p := r.part.Proc; p.Emulated() {
		p.Do(platform.OpAllocate)
		p.Prefetched(e.Addr, r.supply.Size, platform.Write)
	}
	return e
}

// Free takes a buffer back.
func (r *Runner[S, M]) Free(e *eventq.Event[M]) {
	r.part.Proc.Do(platform.OpFree)
	r.free.Put(e)
	r.inUse--
}

// Run handles the events of q that precede bound. It stops early after limit
// events, once their work exceeds workLimit, or at one that is held. It returns how many it took.
func (r *Runner[S, M]) Run(q eventq.Queue[M], bound *event.Key, limit int, workLimit units.Duration) (taken int) {
	part := r.part
	p, frame, homes, router := part.Proc, part.Frame, part.World.Homes, &part.World.Router
	p.Do(platform.OpBatch)
	if part.PayloadLoad() >= r.MostPayload {
		return 0
	}
	for taken < limit && workLimit >= 0 {
		e := q.Min()
		over := e == nil || !e.Key.Before(bound)
		if p.Branch(platform.SiteWindowOver, over); over {
			break
		}
		q.Pop()
		p.Do(platform.OpLoop)
		p.Read(e.Addr, r.supply.Size)
		if index := int(homes[e.LP].Index); r.stopping != nil && !r.isCertain(e) {
			took, ok := r.try(index, e)
			if workLimit -= took; !ok {
				q.Push(e)
				break
			}
		} else if part.Call(index, &e.Key, e.LP, &e.Body) {
			workLimit -= part.Perform(index)
			part.Commit(&e.Key, e.LP)
			if part.Listening() {
				part.Publish(&e.Key, e.LP, part.Effects())
			}
			if frame.Stopped {
				part.StopAt(&e.Key)
			}
		}
		taken++
		r.Free(e)

		for i := range frame.Sends {
			s := &frame.Sends[i]
			if r.links != nil && s.To != frame.LP {
				r.checkLookahead(s)
			}
			to := int(router.ProcOf(s.To))
			switch p.Branch(platform.SiteRemote, to != p.ID); {
			case to != p.ID:
				part.NoteSent(to, &s.Key, false)
				if part.NotePayload(&s.Message); part.PayloadLoad() >= r.MostPayload {
					limit = 0
				}
				r.Remote(to, s)
			case r.Local != nil:
				r.Local(s)
			default:
				q.Push(r.NewEvent(s))
			}
		}
	}
	return taken
}

func (r *Runner[S, M]) checkLookahead(s *event.Send[M]) {
	f := r.part.Frame
	r.part.Proc.Do(platform.OpCheckLink)
	if s.Key.Time < f.Key.Time+r.links.Lookahead(f.LP, s.To) {
		r.part.Proc.Fail(r.links.Breach(f.LP, s.To, f.Key.Time, s.Key.Time))
	}
}

// Next returns the key of the first event of q, or event.Last.
func Next[M any](q eventq.Queue[M]) event.Key {
	if e := q.Min(); e != nil {
		return e.Key
	}
	return event.Last
}
