package cli

import (
	"math"
	"sync/atomic"

	"github.com/twemu/twemu/internal/experiment"
)

// progress is a command's own work on the status line, one stage after another.
type progress struct {
	app   *app
	stage *stage // under the mutex of the status line
}

// startProgress returns one that follows nothing yet. Close it when the work is over.
func (a *app) startProgress() *progress { return &progress{app: a} }

// show begins a stage, and ends the one before. Its progress is read from another goroutine.
func (p *progress) show(label string, reached experiment.Progress) {
	p.app.status.replace(&p.stage, newStage(label, reached))
}

// follow is show for a function that gives the share done.
func (p *progress) follow(label string, share func() float64) {
	p.show(label, experiment.ShareFunc(share))
}

// told is follow for work that reports the share itself, to the function returned.
func (p *progress) told(label string) func(share float64) {
	var bits atomic.Uint64
	p.follow(label, func() float64 { return math.Float64frombits(bits.Load()) })
	return func(share float64) { bits.Store(math.Float64bits(share)) }
}

func (p *progress) warn(text string) { p.app.warn(text) }

func (p *progress) close() { p.app.status.replace(&p.stage, nil) }
