package cli

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
)

// A terminal's line appears once someone may wonder. A log gets lines at gaps that double, up to the longest.
const (
	firstDrawing, redrawEvery = 700 * time.Millisecond, 200 * time.Millisecond
	readEvery, longestLogGap  = time.Second, 5 * time.Minute
)

var firstLogLine = 10 * time.Second

// statusLine shows on standard error what a command is doing, from its start to its end.
type statusLine struct {
	program string
	out     io.Writer
	columns func() int // nil unless out is a terminal
	began   time.Time

	mutex sync.Mutex
	// stages are the command's own. Steps are those of resolving an experiment, and show only
	// when there is no such stage, since a sweep resolves one for every run.
	stages, steps []*stage
	mustStop      func() bool
	stopped       *stage // what the command was doing when it had to
	drawn         int    // columns
	nextLog       time.Duration
}

func newStatusLine(program string, out *os.File) *statusLine {
	s := &statusLine{program: program, out: out, began: time.Now(), nextLog: firstLogLine, mustStop: func() bool { return false }}
	if fd := int(out.Fd()); term.IsTerminal(fd) {
		s.columns = func() int {
			width, _, _ := term.GetSize(fd) // zero if the terminal does not say
			return cmp.Or(max(width, 0), 80)
		}
	}
	return s
}

// watch names the context whose end stops the command. The command itself cancels it only after its last stage.
func (s *statusLine) watch(ctx context.Context) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.mustStop = func() bool { return ctx.Err() != nil }
}

// replace ends the stage in a slot, if there is one, and begins the next there, unless that is nil.
func (s *statusLine) replace(slot **stage, next *stage) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.end(&s.stages, *slot); next != nil {
		s.stages = append(s.stages, next)
	}
	*slot = next
}

// beginStep is the catalog's Stage.
func (s *statusLine) beginStep(label string, reached experiment.Progress) (end func()) {
	step := newStage(label, reached)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.steps = append(s.steps, step)
	return func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.end(&s.steps, step)
	}
}

func (s *statusLine) end(list *[]*stage, ended *stage) {
	if i := slices.Index(*list, ended); i >= 0 {
		if s.stopped == nil && s.mustStop() {
			s.stopped = s.current()
		}
		*list = slices.Delete(*list, i, i+1)
	}
}

func (s *statusLine) current() *stage {
	for _, list := range [][]*stage{s.stages, s.steps} {
		if len(list) > 0 {
			return list[len(list)-1]
		}
	}
	return newStage("working", nil)
}

// whereStopped says how far the command had come, if Ctrl-C or --timeout has stopped it in a stage.
func (s *statusLine) whereStopped(now time.Time) string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.stopped == nil {
		return ""
	}
	return s.stopped.lastLook(now).stopText(now.Sub(s.began))
}

// animate keeps the line up to date until stop is called.
func (s *statusLine) animate() (stop func()) {
	ticker, done := time.NewTicker(min(readEvery, firstLogLine)), make(chan struct{})
	if s.columns != nil {
		ticker.Reset(redrawEvery)
	}
	var animating sync.WaitGroup
	animating.Go(func() {
		for {
			select {
			case <-ticker.C:
				s.update(time.Now())
			case <-done:
				return
			}
		}
	})
	return func() {
		ticker.Stop()
		close(done)
		animating.Wait()
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.erase()
	}
}

// update reads the progress even when it shows nothing, because a run's report is as old as the reading before.
func (s *statusLine) update(now time.Time) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	current := s.current()
	if view := current.look(now); !s.mustStop() {
		current.seen = view
	}
	switch view, elapsed := current.seen, now.Sub(s.began); {
	case s.columns != nil && elapsed >= firstDrawing:
		room := s.columns() - 1 // some terminals wrap at the last column
		line := view.terminalText(elapsed, room)
		s.write("\r" + line + strings.Repeat(" ", max(min(s.drawn, room)-width(line), 0)))
		s.drawn = width(line)
	case s.columns == nil && elapsed >= s.nextLog:
		s.write(s.program + ": " + display.Printable(view.logText(elapsed)) + "\n")
		s.nextLog = elapsed + min(elapsed, longestLogGap)
	}
}

// erase also covers the "^C" that a terminal echoes after the line.
func (s *statusLine) erase() {
	if s.drawn > 0 {
		s.write("\r" + strings.Repeat(" ", min(s.drawn+len("^C"), s.columns()-1)) + "\r")
		s.drawn = 0
	}
}

func (s *statusLine) write(text string) {
	_, _ = io.WriteString(s.out, text) // progress that cannot be shown harms no result
}

// above returns a writer whose text does not run into the line.
func (s *statusLine) above(w io.Writer) io.Writer { return clearingWriter{s, w} }

type clearingWriter struct {
	status *statusLine
	w      io.Writer
}

func (c clearingWriter) Write(text []byte) (int, error) {
	c.status.mutex.Lock()
	defer c.status.mutex.Unlock()
	c.status.erase()
	return c.w.Write(text)
}
