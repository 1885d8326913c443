package platform

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// A waiting thread first spins, which is quickest; then offers its core to other
// threads, in case the one it waits for has lost its own; then sleeps.
const (
	peeksPerClockRead = 64
	longestSpin       = 50 * units.Microsecond
	longestYielding   = 2 * units.Millisecond
	// A yield that takes longer than this has let another thread run.
	contendedYield = 3 * units.Microsecond
	// Between the ticks of a coarse clock, these pauses are what tells a waiting thread the time.
	pauseAfterPeek = 50 * units.Nanosecond
)

// nativeInstruction is a rough figure, used only to rank events by their work.
const nativeInstruction = 100 * units.Picosecond

// thread is the native side of a processor.
type thread struct {
	crowded   bool           // there are more processors than Go runs at once
	spin      units.Duration // how long to spin; shrinks while the core is contended
	waited    [NumAccounts]units.Duration
	mails     uint64 // visits to a queue
	stopwatch stopwatch

	_        [widestLine]byte // others read what follows after every send
	sleeping atomic.Bool
	wakeUp   chan struct{}
	_        [widestLine]byte
}

func (t *thread) init(procs int) {
	t.crowded = procs > runtime.GOMAXPROCS(0)
	t.spin, t.stopwatch = longestSpin, newStopwatch()
	t.wakeUp = make(chan struct{}, 1)
}

func (t *thread) wake() {
	if t.sleeping.Load() {
		select {
		case t.wakeUp <- struct{}{}:
		default:
		}
	}
}

func (m *Machine) runNatively(setUp, body func(*Proc)) Timing {
	var (
		done     sync.WaitGroup
		ready    atomic.Int64
		released atomic.Bool
		started  units.Duration
		finished = make([]units.Duration, len(m.Procs))
	)
	for _, p := range m.Procs {
		done.Go(func() {
			if m.cpus != nil {
				defer TieTo(m.cpus[p.ID])()
			}
			// Each thread sets itself up, so that its data start in its own cache.
			for ready.Load() != int64(p.ID) {
				p.thread.yield()
			}
			m.guard(p, setUp)
			if ready.Add(1) == int64(len(m.Procs)) {
				started = clock.Now()
				released.Store(true)
			}
			for !released.Load() {
				p.thread.yield()
			}
			p.thread.stopwatch.start(started)
			m.guard(p, body)
			finished[p.ID] = p.Now()
		})
	}
	done.Wait()

	timing := Timing{Elapsed: clock.Resolution()} // no run takes no time
	for _, at := range finished {
		timing.Elapsed = max(timing.Elapsed, at)
	}
	for _, p := range m.Procs {
		timing.Spent = append(timing.Spent, nativeAccounts(p.thread.waited, finished[p.ID], timing.Elapsed))
	}
	return timing
}

func nativeAccounts(spent [NumAccounts]units.Duration, finished, elapsed units.Duration) [NumAccounts]units.Duration {
	running := finished - spent[Idle]
	spent[Communication] = min(spent[Communication], running) // it is an estimate
	spent[UsefulWork] = running - spent[Communication]
	spent[Idle] += elapsed - finished
	return spent
}

// Reading the clock costs as much as posting a message, so natively only one
// visit to a queue in so many is timed. A prime falls in step with no loop.
const visitsPerSample = 31

func (p *Proc) sampling() bool {
	p.thread.mails++
	return p.meter == nil && p.thread.mails%visitsPerSample == 0
}

func (p *Proc) bookSample(began units.Duration) {
	p.thread.waited[Communication] += (p.Now() - began) * visitsPerSample
}

func (t *thread) yield() {
	if t.crowded {
		runtime.Gosched()
	} else {
		yieldCore()
	}
}

func (p *Proc) waitNatively(deadline units.Duration, account Account, ready func() bool) units.Duration {
	if ready() {
		return 0
	}
	t := &p.thread
	began := p.Now()
	for now := began; now < deadline; now = p.Now() {
		p.StopIfAsked()
		if t.peekOften(ready) {
			break
		}
		switch waited := now - began; {
		case waited > longestYielding:
			p.sleep(deadline-now, ready)
		case t.crowded || waited >= t.spin:
			p.offerCore()
		}
	}
	waited := p.Now() - began
	t.waited[account] += waited
	return waited
}

// offerCore lets another thread run, and spins less in future if one did.
func (p *Proc) offerCore() {
	t, before := &p.thread, p.Now()
	if t.yield(); p.Now()-before > contendedYield {
		t.spin /= 2
	} else {
		t.spin = longestSpin
	}
}

func (t *thread) peekOften(ready func() bool) bool {
	peeks := peeksPerClockRead
	if t.crowded {
		peeks = 1
	}
	for range peeks {
		if ready() {
			return true
		}
		if t.stopwatch.coarse() {
			t.stopwatch.spinFor(pauseAfterPeek)
		}
	}
	return false
}

// sleep announces itself before the last look, so that no wake-up is lost.
func (p *Proc) sleep(limit units.Duration, ready func() bool) {
	t := &p.thread
	t.sleeping.Store(true)
	defer t.sleeping.Store(false)
	p.parking = true
	done := ready()
	p.parking = false
	if done || p.machine.stopped.Load() {
		return
	}
	timer := time.NewTimer(time.Duration(limit / units.Nanosecond))
	defer timer.Stop()
	select {
	case <-t.wakeUp:
	case <-timer.C:
		t.stopwatch.counted += limit
	}
}
