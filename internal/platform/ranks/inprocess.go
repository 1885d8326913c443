package ranks

import (
	"context"
	"io"

	"github.com/twemu/twemu/internal/platform/mpi"
)

// InProcess returns a client of goroutines that stand in for processes, on so many nodes. It is for tests.
func InProcess(ctx context.Context, p Program, procs, nodes int) (*Client, error) {
	transports := mpi.Loopback(procs)
	for _, t := range transports[1:] {
		go func() { _ = serveWorld(context.Background(), p, pretended{t}, nil, func() {}) }() // only rank 0 can fail
	}
	c, err := beside(ctx, func(connect func() (io.ReadWriter, error)) error {
		return serveWorld(context.Background(), p, pretended{transports[0]}, connect, func() {})
	})
	for rank := 0; err == nil && rank < procs; rank++ {
		c.Nodes[rank] = rank % nodes
	}
	return c, err
}

type pretended struct{ mpi.Transport }

func (pretended) Library() string { return "goroutines" }
func (pretended) Unfinished() int { return 0 }
func (pretended) Leave()          {}
func (pretended) Abort(int)       {}
