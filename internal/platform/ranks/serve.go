package ranks

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform/mpi"
)

// serveFlag ends the command line of a process that a client has started, and names the client's socket.
const serveFlag = "--serve-mpi="

func isServeFlag(arg string) bool { return strings.HasPrefix(arg, serveFlag) }

// PatienceVariable names the environment variable that says how long processes may take to start.
const PatienceVariable = "TWEMU_MPI_PATIENCE"

// ServeIfAsked serves and exits, if a client has started this process.
func ServeIfAsked(ctx context.Context, p Program) {
	socket, asked := strings.CutPrefix(os.Args[len(os.Args)-1], serveFlag)
	if !asked {
		return
	}
	exit(p, serve(ctx, p, func() (io.ReadWriter, error) {
		client, err := net.Dial("unix", socket)
		if err != nil {
			err = fmt.Errorf("process 0 cannot reach the command that started it, so it is on another computer; start that command itself with mpiexec or srun (%w)", err)
		}
		return client, err
	}))
}

func exit(p Program, err error) {
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", p.Name, err)
		os.Exit(1)
	}
	os.Exit(0)
}

// serve is the life of a rank. Only rank 0 connects to the client.
func serve(ctx context.Context, p Program, connect func() (io.ReadWriter, error)) error {
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), 2)) // a launcher may bind it to one core, and timers must still run
	rank, size, _ := mpi.Launched()
	started := watchStart(p, rank, size)
	world, err := mpi.Join()
	if err != nil {
		return err
	}
	if world.Size() != max(size, 1) {
		return fmt.Errorf("%d processes were started, but %s knows only %d, so it does not fit the launcher; give srun --mpi=pmix or --mpi=pmi2, or set %s", size, world.Library(), world.Size(), mpi.LibraryVariable)
	}
	return serveWorld(ctx, p, world, connect, started)
}

func serveWorld(ctx context.Context, p Program, world mpi.World, connect func() (io.ReadWriter, error), started func()) error {
	s := newServer(p, world)
	if world.Rank() > 0 {
		s.greet()
		started()
		s.follow(ctx)
	} else if client, err := connect(); err != nil {
		return err
	} else {
		s.lead(ctx, client, started)
	}
	s.leave()
	return nil
}

// watchStart ends this process unless all join in time. MPI waits for ever for one that runs something else.
func watchStart(p Program, rank, size int) (started func()) {
	patience, err := patienceFor(size)
	if err != nil {
		if rank > 0 { // so that only one says it
			time.Sleep(grace)
		}
		exit(p, err)
	}
	wait := patience
	if rank > 0 { // so that only one says it
		wait += grace
	}
	timer := time.AfterFunc(wait, func() {
		exit(p, fmt.Errorf("not all %d processes have joined after %v, so some run another program or another command; if they are only slow to start, set %s=2m", size, patience, PatienceVariable))
	})
	return func() { timer.Stop() }
}

func patienceFor(processes int) (time.Duration, error) {
	text := os.Getenv(PatienceVariable)
	if text == "" {
		return 8*time.Second + time.Duration(processes)*250*time.Millisecond, nil
	}
	patience, err := time.ParseDuration(text)
	if err != nil || patience <= 0 {
		return 0, input.Errorf("%s is %q, which is no length of time; set it to one such as 2m", PatienceVariable, text)
	}
	return patience, nil
}
