package cli

import (
	"fmt"
	"math"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

// progress is a bar on standard error. It appears only on a terminal, and only
// once the work has lasted long enough for someone to wonder.
type progress struct {
	app   *app
	mutex sync.Mutex
	label string
	share func() float64
	drawn int // columns
	stop  chan struct{}
}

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
	const width = 30
	share := min(max(p.share(), 0), 0.99)
	filled := int(share * width)
	line := fmt.Sprintf("%s %3.0f%% |%s%s|", p.label, 100*share, strings.Repeat("█", filled), strings.Repeat(" ", width-filled))
	_, _ = fmt.Fprint(p.app.stderr, ""+line) // a bar that cannot be drawn harms no result
	p.drawn = len([]rune(line))
}

func (p *progress) erase() {
	if p.drawn > 0 {
		_, _ = fmt.Fprint(p.app.stderr, ""+strings.Repeat(" ", p.drawn)+"")
		p.drawn = 0
	}
}
