// Package ranks has tasks done by a set of MPI processes.
//
// The command that the user typed is their client. It shows progress, calls the model's Output and
// writes all files, so a process that dies can damage none. It talks to rank 0, which passes each task on. If
// the command has started mpiexec, it does so over a local socket. If a launcher has started the command,
// client and rank 0 are two goroutines of one process.
package ranks

import (
	"context"
	"errors"
	"time"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
)

// Program is what every process has, so that it can serve.
type Program struct {
	// Name begins what a process says itself, if the client cannot be told.
	Name string
	// Build identifies the binary.
	Build func() string
	// Work does this process's part of a task. It may send reports to the client as it goes.
	// The result of the machine's first processor is that of the task.
	Work func(ctx context.Context, task []byte, m *platform.Machine, report func([]byte)) (result []byte, err error)
}

// World describes the processes.
type World struct {
	// Nodes has the number of each rank's node.
	Nodes   []int
	Library string
}

// message goes between the client and rank 0, or as a note between that and the other ranks.
type message struct {
	Kind kind
	Data []byte
	// Of a task: who does it.
	Ranks, Nodes []int
	// Of a failure.
	Problem  string
	BadInput bool
	// Of a greeting.
	World             World
	Rank              int
	Host, Build, Args string
}

type kind uint8

const (
	greeting kind = iota
	task
	report
	failed
	stop
	finished
	quit
)

func failure(err error) message {
	return message{Kind: failed, Problem: err.Error(), BadInput: input.IsBad(err)}
}

func (m *message) err() error {
	if m.BadInput {
		return input.Errorf("%s", m.Problem)
	}
	return errors.New(m.Problem)
}

// grace is how long processes get to stop by themselves. One that is in a long handler cannot.
const grace = 2 * time.Second
