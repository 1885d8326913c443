package tw

import (
	"math"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/platform"
)

// unlimited is the quota when buffers are made as needed.
const unlimited = math.MaxInt32

// pool is a number of free buffers, some of which need not exist yet.
type pool[S, M any] struct {
	list eventq.FreeList[body[S, M]]
	// unmade is how many more may be made. It is negative after an overdraft.
	unmade int64
}

func (s *pool[S, M]) count() int64 { return int64(s.list.Len()) + s.unmade }

func (s *pool[S, M]) take(p *platform.Proc, supply *eventq.Supply[body[S, M]]) *buffer[S, M] {
	if s.list.Len() == 0 {
		n := min(max(s.unmade, 1), eventq.SlabSize)
		supply.Grow(p, &s.list, int(n))
		s.unmade -= n
	}
	return s.list.Take()
}

// moveTo hands over up to n buffers.
func (s *pool[S, M]) moveTo(p *platform.Proc, other *pool[S, M], n int64) {
	n = max(min(n, s.count()), 0)
	made := min(n, int64(s.list.Len()))
	s.list.MoveTo(p, &other.list, int(made))
	s.unmade -= n - made
	other.unmade += n - made
}

// sharedPool is a pool that several processors use.
type sharedPool[S, M any] struct {
	pool[S, M]
	lock   platform.Lock
	header platform.Addr
	level  atomic.Int64 // count, for a look without the lock
	_      [128]byte
}

func newSharedPool[S, M any](p *platform.Proc, unmade int) *sharedPool[S, M] {
	s := &sharedPool[S, M]{pool: pool[S, M]{unmade: int64(unmade)}}
	s.header = p.InitLock(&s.lock, platform.Communication)
	s.level.Store(s.count())
	return s
}

func (s *sharedPool[S, M]) acquire(p *platform.Proc) *pool[S, M] {
	s.lock.Acquire(p)
	p.Write(s.header, 16)
	return &s.pool
}

func (s *sharedPool[S, M]) release(p *platform.Proc) {
	s.level.Store(s.count())
	s.lock.Release(p)
}

// store is where the buffers of a run come from (Das et al., section 3.3).
type store[S, M any] struct {
	supply *eventq.Supply[body[S, M]]
	quota  int
	malloc bool
	// global evens out sender pools, whose buffers drift towards the processors
	// that receive more than they send.
	global *sharedPool[S, M]
	// receivers holds each processor's pool, if senders allocate from those.
	receivers []*sharedPool[S, M]
}

func newStore[S, M any](en *engine[S, M], supply *eventq.Supply[body[S, M]]) *store[S, M] {
	s := &store[S, M]{supply: supply, quota: unlimited, malloc: en.Allocator == "malloc"}
	if !en.Buffers.Auto {
		s.quota = en.Buffers.Value
	}
	switch m := en.world.Machine; {
	case !en.direct:
	case en.Pools == "sender":
		s.global = newSharedPool[S, M](m.Procs[0], 0)
	default:
		for _, p := range m.Procs {
			s.receivers = append(s.receivers, newSharedPool[S, M](p, s.quota))
		}
	}
	return s
}

// buffers is one processor's access to the store.
type buffers[S, M any] struct {
	*store[S, M]
	p *platform.Proc
	// own is the processor's pool. With receiver pools it only gathers freed
	// buffers, so that they return under one lock.
	own      pool[S, M]
	resident int  // buffers in use here
	limited  bool // there is a quota
	direct   bool // taking a buffer is no more than popping own
	mostFree int  // without a quota, the most free buffers that it keeps
}

func (b *buffers[S, M]) init(s *store[S, M], p *platform.Proc, mostUncommitted int) {
	*b = buffers[S, M]{store: s, p: p, limited: s.quota != unlimited, direct: s.receivers == nil && !s.malloc, mostFree: 2 * mostUncommitted}
	if s.receivers == nil {
		b.own.unmade = int64(s.quota)
	}
}

// fill returns a buffer that holds s, for the given processor. It overdraws if it must.
func (b *buffers[S, M]) fill(to int, s *event.Send[M]) *buffer[S, M] {
	var e *buffer[S, M]
	if b.direct && b.own.list.Len() > 0 {
		e = b.own.list.Take()
	} else {
		e = b.fetch(to)
	}
	e.Key.Set(&s.Key)
	e.LP = s.To
	e.Body.from, e.Body.status, e.Body.irrevocable, e.Body.message = uint16(b.p.ID), pending, s.Irrevocable, s.Message
	if b.p.Emulated() {
		b.p.Do(platform.OpAllocate)
		b.p.Prefetched(e.Addr, b.supply.Size, platform.Write)
	}
	return e
}

func (b *buffers[S, M]) fetch(to int) *buffer[S, M] {
	if b.receivers != nil {
		pool := b.receivers[to]
		defer pool.release(b.p)
		return b.takeFrom(pool.acquire(b.p))
	}
	if !b.limited && b.own.list.Len() == 0 {
		b.borrow(eventq.SlabSize)
	}
	return b.takeFrom(&b.own)
}

func (b *buffers[S, M]) takeFrom(s *pool[S, M]) *buffer[S, M] {
	if b.malloc && !b.p.Emulated() {
		s.unmade--
		return new(buffer[S, M])
	}
	if b.malloc {
		b.p.Do(platform.OpMalloc)
	}
	return s.take(b.p, b.supply)
}

func (b *buffers[S, M]) free(e *buffer[S, M]) {
	b.resident--
	if b.malloc && !b.p.Emulated() {
		b.own.unmade++
		return
	}
	b.own.list.Put(e)
	if b.p.Emulated() {
		b.chargeFree(e)
	}
}

func (b *buffers[S, M]) chargeFree(e *buffer[S, M]) {
	b.p.Do(platform.OpFree)
	b.p.Prefetched(e.Addr, 8, platform.Write)
	if b.malloc {
		b.p.Do(platform.OpMalloc)
	}
}

// available returns how many buffers a message to the given processor can draw on.
func (b *buffers[S, M]) available(to int) int64 {
	if b.receivers != nil {
		return b.receivers[to].level.Load()
	}
	return b.own.count()
}

// settle returns freed buffers to this processor's receiver pool.
func (b *buffers[S, M]) settle() {
	if b.receivers != nil && b.own.count() > 0 {
		pool := b.receivers[b.p.ID]
		b.own.moveTo(b.p, pool.acquire(b.p), b.own.count())
		pool.release(b.p)
	}
}

// rebalance trades with the global pool after fossil collection. A processor
// aims to own its quota, but keeps some free even if its events exceed that.
func (b *buffers[S, M]) rebalance() {
	if !b.limited {
		b.giveBack(int64(b.own.list.Len() - b.mostFree))
		return
	}
	quota := int64(b.quota)
	switch surplus := b.own.count() - max(quota-int64(b.resident), quota/4); {
	case surplus > 0:
		b.giveBack(surplus)
	case -surplus > quota/16: // GTW's delta
		b.borrow(-surplus)
	}
}

func (b *buffers[S, M]) giveBack(n int64) {
	if b.global != nil && n > 0 {
		b.own.moveTo(b.p, b.global.acquire(b.p), n)
		b.global.release(b.p)
	}
}

func (b *buffers[S, M]) borrow(n int64) {
	if b.global != nil && b.global.level.Load() > 0 {
		b.global.acquire(b.p).moveTo(b.p, &b.own, n)
		b.global.release(b.p)
	}
}
