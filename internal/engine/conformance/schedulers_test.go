package conformance

import (
	"context"
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

// A contest is a scripted model that ends with two events pending on processor 0: one of the LP early, for time
// 2000, and one of the LP late, for 2001. What has happened before decides which a scheduler runs first.
type contest struct {
	steps []step // a message is an index
	links map[sim.LP][]sim.Link
}

const (
	early, late, local sim.LP = 0, 1, 2 // on processor 0
	remote, remote2    sim.LP = 3, 4    // on 1
	far                sim.LP = 5       // on 2

	atStart = -1
	ms      = units.Millisecond
)

type step struct {
	cause  int // the step that sends it, or atStart
	lp     sim.LP
	at     sim.Time
	work   units.Duration
	class  int
	vetoes bool // its LP sends nothing from then on
}

func (c *contest) add(s step) int {
	c.steps = append(c.steps, s)
	return len(c.steps) - 1
}

// busy gives an LP five events, from some time on.
func (c *contest) busy(lp sim.LP, from sim.Time, work units.Duration) {
	for i := range 5 {
		c.add(step{cause: atStart, lp: lp, at: from + sim.Time(i), work: work})
	}
}

// afterAWhile sends the two events at one moment, once all else is done and GVT has come to 500.
func (c *contest) afterAWhile(class int) {
	cause := atStart
	for i := range 20 {
		cause = c.add(step{cause: cause, lp: remote, at: 500 + sim.Time(i), work: 2 * ms})
	}
	c.both(c.add(step{cause: cause, lp: local, at: 1500}), class)
}

func (c *contest) both(cause, class int) {
	c.add(step{cause: cause, lp: early, at: 2000, class: class})
	c.add(step{cause: cause, lp: late, at: 2001, class: class})
}

// cancelled has remote2 send an event at once, and cancel it 10 ms later.
func (c *contest) cancelled(lp sim.LP, at sim.Time) {
	c.add(step{cause: c.add(step{cause: atStart, lp: remote2, at: 400}), lp: lp, at: at})
	c.add(step{cause: c.add(step{cause: atStart, lp: far, at: 1, work: 10 * ms}), lp: remote2, at: 2, vetoes: true})
}

// winner returns the LP whose last event runs first.
func (c *contest) winner(t *testing.T, hardware *emu.Hardware, scheduler string) sim.LP {
	t.Helper()
	var order []sim.LP
	send := func(ctx *sim.Context[int], cause int) {
		for i, s := range c.steps {
			if s.cause == cause && (cause != atStart || s.lp == ctx.Self()) {
				ctx.Send(s.lp, s.at-ctx.Now(), i)
			}
		}
	}
	model := &sim.Model[bool, int]{
		LPs: 6, Place: func(lp sim.LP, _, _ int) int { return []int{0, 0, 0, 1, 1, 2}[lp] },
		Links: func(from sim.LP) []sim.Link { return c.links[from] },
		Class: func(i int) int { return c.steps[i].class },
		Start: func(ctx *sim.Context[int], _ *bool) { send(ctx, atStart) },
		Handle: func(ctx *sim.Context[int], vetoed *bool, i int) {
			s := c.steps[i]
			if ctx.Spend(sim.Work{Time: s.work}); s.at == 2000 || s.at == 2001 {
				order = append(order, s.lp)
			}
			if *vetoed = *vetoed || s.vetoes; !*vetoed {
				send(ctx, i)
			}
		},
	}
	settings := tw.Defaults()
	settings.Scheduler, settings.Batch, settings.GVTPeriod = scheduler, units.OrAuto[int]{Value: 1}, units.OrAuto[int]{Value: 1}
	must(t, func(ctx context.Context, job kernel.Job) (*kernel.Outcome, error) {
		return tw.Run(ctx, model, job, settings)
	}, kernel.Job{Machine: emu.New(hardware), End: 5000})
	if !slices.Contains(order, early) || !slices.Contains(order, late) {
		t.Fatalf("the last events ran on the LPs %v", order)
	}
	return order[0]
}

type contestCase struct {
	script func(*contest)
	want   sim.LP
}

// hold runs each case on shared memory and on a network. Under LTF the early event must always win.
func hold(t *testing.T, scheduler string, cases map[string]contestCase) {
	t.Helper()
	for name, expected := range cases {
		c := &contest{links: map[sim.LP][]sim.Link{}}
		expected.script(c)
		for _, machine := range []string{"sequent", "myrinet"} {
			for scheduler, want := range map[string]sim.LP{scheduler: expected.want, "ltf": early} {
				hardware := hardwareOf(t, machine, 3)
				hardware.Costs.Ops[platform.OpRollback] = 3 * ms
				if got := c.winner(t, hardware, scheduler); got != want {
					t.Errorf("%s: under %s on %s, LP %d goes first", name, scheduler, machine, got)
				}
			}
		}
	}
}

func TestACPrefersTheLPThatCommitsMostForItsTime(t *testing.T) {
	past := func(earlyFrom sim.Time, earlyWork, lateWork units.Duration, more func(*contest)) func(*contest) {
		return func(c *contest) {
			c.busy(early, earlyFrom, earlyWork)
			c.busy(late, 10, lateWork)
			more(c)
			c.afterAWhile(0)
		}
	}
	nothing := func(*contest) {}
	hold(t, "ac", map[string]contestCase{
		"the late LP's events are cheaper":       {past(10, ms, ms*3/4, nothing), late},
		"the early LP's are":                     {past(10, ms*3/4, ms, nothing), early},
		"but they have not committed":            {past(1000, ms*3/4, ms, nothing), late},
		"or it has spent its time in a rollback": {past(10, ms*3/4, ms, func(c *contest) { c.cancelled(early, 450) }), late},
	})
}

func TestSOPrefersTheEventThatWillSendTheEarliestMessage(t *testing.T) {
	// sends has one event of an LP and class send messages with these delays.
	sends := func(c *contest, lp sim.LP, class int, delays ...sim.Time) {
		cause := c.add(step{cause: atStart, lp: lp, at: 10, class: class})
		for _, delay := range delays {
			c.add(step{cause: cause, lp: local, at: 10 + delay})
		}
	}
	past := func(class int, more func(*contest)) func(*contest) {
		return func(c *contest) {
			sends(c, early, 0, 5)
			more(c)
			c.afterAWhile(class)
		}
	}
	hold(t, "so", map[string]contestCase{
		"2004 is before 2005":             {past(0, func(c *contest) { sends(c, late, 0, 3) }), late},
		"2005.5 is not":                   {past(0, func(c *contest) { sends(c, late, 0, 4.5) }), early},
		"the earliest of several counts":  {past(0, func(c *contest) { sends(c, late, 0, 50, 3, 50) }), late},
		"delays are averaged":             {past(0, func(c *contest) { sends(c, late, 0, 1); sends(c, late, 0, 6) }), late},
		"over the events that send":       {past(0, func(c *contest) { sends(c, late, 0, 6); sends(c, late, 0) }), early},
		"and each class has its own mean": {past(1, func(c *contest) { sends(c, late, 0, 50); sends(c, late, 1, 3); sends(c, early, 1, 5) }), late},
	})
}

func TestPPrefersTheEventLeastLikelyToBeUndone(t *testing.T) {
	// Processor 0 is at time 1 for 5 ms, and then at 1000.
	past := func(more func(*contest)) func(*contest) {
		return func(c *contest) {
			c.add(step{cause: c.add(step{cause: atStart, lp: local, at: 1, work: 5 * ms}), lp: local, at: 1000})
			more(c)
			c.afterAWhile(0)
		}
	}
	message := func(c *contest, to sim.LP, at sim.Time, after units.Duration) {
		c.add(step{cause: c.add(step{cause: atStart, lp: far, at: 1, work: after}), lp: to, at: at})
	}
	hold(t, "p", map[string]contestCase{
		"a message to the early LP came in time": {past(func(c *contest) { message(c, early, 600, 0) }), early},
		"it came late":                           {past(func(c *contest) { message(c, early, 600, 10*ms) }), late},
		"it came in time, its cancellation late": {past(func(c *contest) { c.cancelled(early, 600) }), late},
		"one came later still to the other":      {past(func(c *contest) { message(c, late, 600, 10*ms); message(c, early, 590, 10*ms) }), early},
		"the other's own neighbour keeps sending at short notice": {past(func(c *contest) {
			message(c, early, 600, 10*ms)
			cause := c.add(step{cause: atStart, lp: local, at: 1001})
			for range 600 {
				c.add(step{cause: cause, lp: late, at: 1001.1})
			}
		}), early},
	})
}

// Many LPs that send far ahead fill the limit on uncommitted events before GVT can move.
func TestASchedulerThatRunsFarAheadLeavesRoomForGVTToAdvance(t *testing.T) {
	r := run(t, smallPCS, "procs=2 end=20 protocol.scheduler=so protocol.max_uncommitted=64")
	if r.Efficiency < 0.5 {
		t.Errorf("of %d events, %d were undone", r.Processed, r.RolledBack)
	}
}

// behind is a contest in which processor 0 is busy for some time, while the late LP has a predecessor.
// The early LP's own stays at time 0.
func behind(c *contest, busy units.Duration, predecessor sim.LP, lookahead sim.Time) {
	c.links[far] = append(c.links[far], sim.Link{To: early})
	c.links[predecessor] = append(c.links[predecessor], sim.Link{To: late, Lookahead: lookahead})
	c.add(step{cause: atStart, lp: local, at: 1, work: busy})
	c.both(atStart, 0)
}

func TestSBPrefersAnEventThatOnlyARollbackElsewhereCouldUndo(t *testing.T) {
	at := func(predecessor sim.LP, clock, lookahead sim.Time, more ...func(*contest)) func(*contest) {
		return func(c *contest) {
			behind(c, 30*ms, predecessor, lookahead)
			c.add(step{cause: atStart, lp: predecessor, at: clock})
			for _, f := range more {
				f(c)
			}
		}
	}
	hold(t, "sb", map[string]contestCase{
		"the predecessor is beyond it":     {at(remote, 2002, 0), late},
		"it is not":                        {at(remote, 1999, 0), early},
		"it is with its lookahead":         {at(remote, 1999, 3), late},
		"it could still send at that time": {at(remote, 1999, 2), early},
		"it is on the same processor":      {at(local, 1999, 3), late},
		"a second one is behind":           {at(remote, 2002, 0, func(c *contest) { c.links[remote2] = []sim.Link{{To: late}} }), early},
		"it was beyond, but has rolled back": {func(c *contest) {
			behind(c, 30*ms, remote, 0)
			c.cancelled(remote, 2002)
		}, early},
	})
}

func TestSBKnowsOfARemoteClockOnlyOnceItsReportHasArrived(t *testing.T) {
	c := &contest{links: map[sim.LP][]sim.Link{}}
	behind(c, 100*units.Microsecond, remote, 0)
	c.add(step{cause: atStart, lp: remote, at: 2002})
	slow := hardwareOf(t, "myrinet", 3)
	slow.Network = slowLink{slow.Network, 0, 1}
	if usual, delayed := c.winner(t, hardwareOf(t, "myrinet", 3), "sb"), c.winner(t, slow, "sb"); usual != late || delayed != early {
		t.Errorf("LP %d goes first, and over a slow link LP %d", usual, delayed)
	}
}
