package platform

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// news makes a condition for processor 0 to wait for, and the act by which processor 1 fulfils it.
type news func(m *Machine) (ready func() bool, send func())

func wordNews(change func(*Word, *Proc)) news {
	return func(m *Machine) (func() bool, func()) {
		w := m.Procs[0].NewWord(Synchronisation)
		return func() bool { return w.Peek(m.Procs[0]) == 1 }, func() { change(w, m.Procs[1]) }
	}
}

// A thread goes to sleep in steps, and news may come between any two. Real threads meet each
// ordering once in millions of waits, so here one goroutine acts both parts, by a fake clock.
func TestNoNativeWakeUpIsLost(t *testing.T) {
	const limit = time.Minute
	clock.Resolution() // it is measured once, which needs a clock that runs
	for what, prepare := range map[string]news{
		"a store":            wordNews(func(w *Word, p *Proc) { w.Store(p, 1) }),
		"an addition":        wordNews(func(w *Word, p *Proc) { w.Add(p, 1) }),
		"a compare-and-swap": wordNews(func(w *Word, p *Proc) { w.CompareAndSwap(p, 0, 1) }),
		"mail": func(m *Machine) (func() bool, func()) {
			mail := NewMail(m, Fixed[int](8))
			return func() bool { return mail.Peek(m.Procs[0]) }, func() { mail.Send(m.Procs[1], 0, 1) }
		},
		"the end of the run": func(m *Machine) (func() bool, func()) {
			return func() bool { return false }, func() { m.Stop(nil) }
		},
	} {
		// Each ordering schedules the news, and returns the condition for the sleeper.
		for when, arrange := range map[string]func(ready func() bool, send func()) func() bool{
			"after it last spun, and before it announced its sleep": func(ready func() bool, send func()) func() bool {
				send()
				return ready
			},
			"just after its last look": func(ready func() bool, send func()) func() bool {
				return func() bool {
					defer send()
					return ready()
				}
			},
			"while it slept": func(ready func() bool, send func()) func() bool {
				time.AfterFunc(limit/2, send)
				return ready
			},
		} {
			var slept time.Duration
			synctest.Test(t, func(*testing.T) {
				m, began := NewNative(2), time.Now()
				m.Procs[0].sleep(units.Duration(limit)*units.Nanosecond, arrange(prepare(m)))
				slept = time.Since(began)
			})
			if slept >= limit {
				t.Errorf("a thread slept through %s that came %s", what, when)
			}
		}
	}
}
