package ranks

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/mpi"
)

// server is one rank. Only its own goroutine calls MPI.
type server struct {
	Program
	world mpi.World
	*mpi.Endpoint
	head *head // nil but on rank 0

	inbox  []message               // notes that have yet to be acted on
	cancel context.CancelCauseFunc // of the task under way
	alarm  *time.Timer             // set while it waits for rank 0 to hear of a failure
}

var errStopped = errors.New("another process has stopped the task")

func newServer(p Program, world mpi.World) *server {
	s := &server{Program: p, world: world, Endpoint: mpi.NewEndpoint(world), cancel: func(error) {}}
	s.OnNote = s.take
	return s
}

// note sends a message to another rank. Reports are many, and go without the cost of gob.
func (s *server) note(to int, m message) {
	note := bytes.NewBuffer([]byte{byte(m.Kind)})
	if m.Kind == report {
		note.Write(m.Data)
	} else {
		_ = gob.NewEncoder(note).Encode(m) // it is plain data
	}
	s.Note(to, note.Bytes())
}

func (s *server) take(note []byte) {
	m := message{Kind: kind(note[0]), Data: note[1:]}
	if m.Kind != report {
		if m = (message{}); gob.NewDecoder(bytes.NewReader(note[1:])).Decode(&m) != nil {
			m = message{Kind: greeting, Build: "unknown"}
		}
	}
	switch {
	case s.head != nil:
		s.head.hear(m)
	case m.Kind == stop:
		if s.cancel(errStopped); s.alarm != nil {
			s.alarm.Stop()
		}
	default:
		s.inbox = append(s.inbox, m)
	}
}

// idleUntil polls, and sleeps the longer the longer nothing happens, so as to leave the cores to the client.
func (s *server) idleUntil(done func() bool) {
	const longestNap = 20 * time.Millisecond
	for quietSince := time.Now(); !done(); {
		if s.Look(true) {
			quietSince = time.Now()
		} else {
			s.nap(min(time.Since(quietSince)/8, longestNap))
		}
	}
}

func (s *server) nap(length time.Duration) {
	if s.head == nil {
		time.Sleep(length)
		return
	}
	select {
	case <-s.head.woken:
	case <-time.After(length):
	}
}

// tell sends a message to rank 0, which may be this one.
func (s *server) tell(m message) {
	if s.head != nil {
		s.head.hear(m)
	} else {
		s.note(0, m)
	}
}

// follow is the life of every rank but 0.
func (s *server) follow(ctx context.Context) {
	defer context.AfterFunc(ctx, func() { s.abortSoon(fmt.Sprintf("process %d of the run was told to end", s.Rank())) })()
	for {
		s.idleUntil(func() bool { return len(s.inbox) > 0 })
		m := s.inbox[0]
		if s.inbox = s.inbox[1:]; m.Kind == quit {
			return
		}
		s.perform(ctx, m)
	}
}

func (s *server) perform(ctx context.Context, t message) {
	done := message{Kind: finished}
	if wire := s.Begin(t.Ranks, t.Nodes); wire != nil {
		taskCtx, cancel := context.WithCancelCause(ctx)
		defer cancel(nil)
		if s.cancel = cancel; s.head != nil {
			s.head.running(cancel)
		}
		result, err := s.Work(taskCtx, t.Data, platform.NewProcesses(wire), func(data []byte) { s.tell(message{Kind: report, Data: data}) })
		if err != nil && ctx.Err() != nil {
			err = fmt.Errorf("process %d of the run was told to end", s.Rank())
		}
		if err != nil && !errors.Is(context.Cause(taskCtx), errStopped) {
			m := failure(err)
			m.Rank = s.Rank()
			if s.tell(m); s.head == nil {
				s.alarm = s.abortSoon(err.Error())
			}
		}
		if wire.Self() == 0 {
			done.Data = result
		}
	}
	s.tell(done)
}

// abortSoon ends all processes with a message, unless its timer is stopped or this process has ended by then.
func (s *server) abortSoon(problem string) *time.Timer {
	return time.AfterFunc(grace, func() {
		if problem != "" {
			fmt.Fprintf(os.Stderr, "%s: %s\n", s.Name, problem)
		}
		s.world.Abort(1)
	})
}

func (s *server) greet() {
	host, _ := os.Hostname() // without names, all count as one node
	s.tell(message{Kind: greeting, Rank: s.Rank(), Host: host, Build: s.Build(), Args: fmt.Sprintf("%q", slices.DeleteFunc(slices.Clone(os.Args[1:]), isServeFlag))})
}

func (s *server) leave() {
	defer s.abortSoon("").Stop()
	s.idleUntil(func() bool { return s.world.Unfinished() == 0 })
	s.world.Leave()
}
