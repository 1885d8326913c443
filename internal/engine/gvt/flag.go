package gvt

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// flagState is the shared state of GTW's algorithm (Das et al., section 3.5). A
// receiver answers for what was posted before the flag went up, since it reads
// its mail after seeing the flag, and a sender for what it posted afterwards.
type flagState struct {
	// flag is twice the rounds finished, plus one while a round is under way.
	// Processors count themselves off elsewhere, in reports, so that doing so does
	// not take the flag out of everybody's cache.
	flag       *platform.Word
	reports    *platform.Gather[Report]
	size       units.Bytes
	resultAddr platform.Addr
	_          [128]byte
	result     Round
}

type flagAgent struct {
	*flagState
	p        *platform.Proc
	tally    *tally
	seen     uint64 // the flag at the latest look
	answered uint64 // the flag at the latest report
	latest   Round
	_        [128]byte
}

func useFlag(m *platform.Machine, agents []*Agent, size units.Bytes) {
	first := m.Procs[0]
	b := &flagState{
		flag: first.NewWord(platform.Synchronisation), reports: platform.NewGather(m, size, merged),
		size: size, resultAddr: first.AllocateLines(size),
	}
	for id, p := range m.Procs {
		agents[id].algorithm = &flagAgent{flagState: b, p: p, tally: &agents[id].tally}
	}
}

func merged(a, b Report) Report {
	a.merge(&b)
	return a
}

func (a *flagAgent) Peek() bool { return a.flag.Peek(a.p) != a.seen }

func (a *flagAgent) Request() {
	if a.seen&1 == 0 && a.flag.Load(a.p) == a.seen {
		a.flag.CompareAndSwap(a.p, a.seen, a.seen+1)
	}
}

func (a *flagAgent) Look() (result *Round, due bool) {
	flag := a.flag.Load(a.p)
	if flag/2 > a.seen/2 {
		a.p.Read(a.resultAddr, a.size)
		a.latest, result = a.result, &a.latest
	}
	a.seen = flag
	if due = flag&1 == 1 && flag != a.answered; !due {
		a.tally.sentMin = event.Last // all that was posted before the next flag
	}
	return result, due
}

func (a *flagAgent) Report(r Report) {
	p := a.p
	a.tally.cover(&r)
	a.answered, a.tally.sentMin = a.seen, event.Last
	p.Do(platform.OpReduce)
	all, last := a.reports.Add(p, r)
	if !last {
		return
	}
	a.result = Round{all, p.Now()}
	p.Write(a.resultAddr, a.size)
	a.flag.Store(p, a.seen+1)
}
