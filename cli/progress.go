package cli

import (
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is a bar on standard error. It appears only on a terminal, and only
// once the work has lasted long enough for someone to wonder.
type progress struct {
	app   *app
	mutex sync.Mutex
	label string
	share func() float64
	bar   *progressbar.ProgressBar
	stop  chan struct{}
}

const barSteps = 1000

// startProgress returns a bar that follows nothing yet. Close it before printing a result.
func (a *app) startProgress() *progress {
	p := &progress{app: a, stop: make(chan struct{})}
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		go p.animate()
	}
	return p
}

// follow shows the share of some work that is done. The function is called from another goroutine.
func (p *progress) follow(label string, share func() float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if label != p.label {
		p.erase()
	}
	p.label, p.share = label, share
}

// told is follow for work that reports the share itself, to the function returned.
func (p *progress) told(label string) func(share float64) {
	var bits atomic.Uint64
	p.follow(label, func() float64 { return math.Float64frombits(bits.Load()) })
	return func(share float64) { bits.Store(math.Float64bits(share)) }
}

// warn prints a warning without garbling the bar.
func (p *progress) warn(text string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.app.warn(text)
}

func (p *progress) close() {
	p.follow("", nil)
	close(p.stop)
}

func (p *progress) animate() {
	const firstAfter, every = 700 * time.Millisecond, 200 * time.Millisecond
	for wait := firstAfter; ; wait = every {
		select {
		case <-p.stop:
			return
		case <-time.After(wait):
			p.draw()
		}
	}
}

func (p *progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.share == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(p.app.stderr),
			progressbar.OptionSetDescription(p.label), progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(true))
	}
	_ = p.bar.Set(min(max(int(p.share()*barSteps), 0), barSteps-1)) // a bar that cannot be drawn harms no result
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
