package ranks

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"net"
	"time"

	"github.com/twemu/twemu/internal/platform/mpi"
)

// Client gives tasks to a set of processes, one at a time.
type Client struct {
	World
	connection io.ReadWriteCloser
	orders     *gob.Encoder
	answers    chan message // closed when rank 0 has gone
	// end waits a while for the processes to go, and then makes them. It says why they went, if that was not as asked.
	end    func() error
	broken error
}

// Join makes this process one of those that a launcher has started. It returns only on rank 0.
func Join(ctx context.Context, p Program) (*Client, error) {
	if rank, _, _ := mpi.Launched(); rank > 0 {
		exit(p, serve(ctx, p, nil))
	}
	return beside(ctx, func(connect func() (io.ReadWriter, error)) error { return serve(context.Background(), p, connect) })
}

// beside runs rank 0 in a goroutine.
func beside(ctx context.Context, lead func(connect func() (io.ReadWriter, error)) error) (*Client, error) {
	near, far := net.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- lead(func() (io.ReadWriter, error) { return far, nil })
		_ = far.Close()
	}()
	return connect(ctx, near, func() error {
		select {
		case err := <-ended:
			return err
		case <-time.After(grace / 2): // it is about to abort the others, and this process must first tidy up
			return nil
		}
	})
}

func connect(ctx context.Context, connection io.ReadWriteCloser, end func() error) (*Client, error) {
	c := &Client{connection: connection, orders: gob.NewEncoder(connection), answers: make(chan message, 16), end: end}
	go func() {
		defer close(c.answers)
		for decoder := gob.NewDecoder(connection); ; {
			var m message
			if decoder.Decode(&m) != nil {
				return
			}
			c.answers <- m
		}
	}()
	select {
	case m, alive := <-c.answers:
		if !alive {
			return nil, c.lost()
		} else if m.Kind == failed {
			return nil, errors.Join(m.err(), c.Close())
		}
		c.World = m.World
		return c, nil
	case <-ctx.Done():
		_ = c.Close()
		return nil, context.Cause(ctx)
	}
}

// Do has some ranks do a task, as the processors of a machine in that order. It passes their reports to follow.
func (c *Client) Do(ctx context.Context, ranks []int, data []byte, follow func([]byte) error) (result []byte, err error) {
	if c.broken != nil {
		return nil, c.broken
	}
	t := message{Kind: task, Data: data, Ranks: ranks}
	for _, rank := range ranks {
		t.Nodes = append(t.Nodes, c.Nodes[rank])
	}
	_ = c.orders.Encode(t) // if rank 0 has gone, the answers end
	var giveUp <-chan time.Time
	cancelled := ctx.Done()
	fail := func(cause error) {
		if err == nil {
			err, giveUp, cancelled = cause, time.After(grace), nil
			_ = c.orders.Encode(message{Kind: stop})
		}
	}
	for {
		select {
		case <-cancelled:
			fail(context.Cause(ctx))
		case <-giveUp:
			_ = c.Close()
			return nil, err
		case m, alive := <-c.answers:
			switch {
			case !alive:
				if lost := c.lost(); err == nil {
					err = lost
				}
				return nil, err
			case m.Kind == finished:
				return m.Data, err
			case m.Kind == failed:
				fail(m.err())
			case err == nil:
				if problem := follow(m.Data); problem != nil {
					fail(problem)
				}
			}
		}
	}
}

func (c *Client) lost() error {
	if err := c.Close(); err != nil {
		return err
	}
	return errors.New("a process of the run has ended unexpectedly")
}

// Usable reports whether the processes are still there.
func (c *Client) Usable() bool { return c.broken == nil }

// Close ends the processes.
func (c *Client) Close() error {
	if c.broken != nil {
		return nil
	}
	c.broken = errors.New("the processes of MPI have ended after an earlier failure")
	_ = c.connection.Close()
	go func() {
		for range c.answers { // lets the reader end
		}
	}()
	return c.end()
}
