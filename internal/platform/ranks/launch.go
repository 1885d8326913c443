package ranks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/twemu/twemu/internal/files/input"
)

// LauncherVariable names the environment variable that replaces the command mpiexec, and may add options to it.
const LauncherVariable = "TWEMU_MPIEXEC"

// Launch says how to start processes of this program.
type Launch struct {
	Procs int
	// Env adds to the environment.
	Env []string
	// These get what the model's handlers print.
	Stdout, Stderr io.Writer
}

// Open MPI refuses by default what a native run merely warns of, and to run as root what is running as root already.
var lenient = []string{
	"OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe", "OMPI_MCA_odls_base_sigkill_timeout=0",
	"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
}

func launcherWords() ([]string, error) {
	words := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv(LauncherVariable)), "mpiexec"))
	if _, err := exec.LookPath(words[0]); err != nil {
		return nil, input.Errorf("there is no %s to start the processes with; install Open MPI or MPICH, load your site's module for it, or set %s", words[0], LauncherVariable)
	}
	return words, nil
}

// Command returns the command that runs some other program of MPI. One process needs no
// launcher, unless the environment names one. All processes end with the context.
func Command(ctx context.Context, procs int, words ...string) (*exec.Cmd, error) {
	if procs > 1 || os.Getenv(LauncherVariable) != "" {
		launcher, err := launcherWords()
		if err != nil {
			return nil, err
		}
		words = slices.Concat(launcher, []string{"-n", strconv.Itoa(procs)}, words)
	}
	c := exec.CommandContext(ctx, words[0], words[1:]...)
	c.Env, c.WaitDelay = slices.Concat(lenient, os.Environ()), grace
	c.Cancel = func() error {
		signalGroup(c, false)
		return nil
	}
	ownGroup(c)
	return c, nil
}

// Start runs mpiexec, and returns when all its processes have joined.
func (l Launch) Start(ctx context.Context) (*Client, error) {
	words, err := launcherWords()
	if err != nil {
		return nil, err
	}
	if _, err := patienceFor(l.Procs); err != nil {
		return nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	listener, remove, err := listen()
	if err != nil {
		return nil, fmt.Errorf("cannot make a socket for the processes to report to: %w; set TMPDIR to a folder with a short path", err)
	}
	defer remove()
	var said remarks
	stdout, stderr := said.from(l.Stdout), said.from(l.Stderr)
	launcher := exec.Command(words[0], slices.Concat(words[1:], []string{"-n", strconv.Itoa(l.Procs), self}, os.Args[1:], []string{serveFlag + listener.Addr().String()})...)
	launcher.Env, launcher.Stdout, launcher.Stderr, launcher.WaitDelay = slices.Concat(lenient, os.Environ(), l.Env), stdout, stderr, grace/2
	ownGroup(launcher) // so that Ctrl-C reaches the client alone, which ends the run in order
	if err := launcher.Start(); err != nil {
		return nil, err
	}
	exited, failure := make(chan struct{}), error(nil)
	go func() {
		failure = launcher.Wait()
		stdout.flush()
		stderr.flush()
		close(exited)
		_ = listener.Close()
	}()
	end := sync.OnceValue(func() error {
		if !awaitExit(launcher, exited) || failure == nil {
			return nil
		}
		return fmt.Errorf("a process of the run has ended unexpectedly; %s says: %s", words[0], cmp.Or(said.gist(), failure.Error()))
	})
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	connection, err := listener.Accept()
	if err != nil {
		if ctx.Err() != nil {
			signalGroup(launcher, false)
		}
		return nil, cmp.Or(context.Cause(ctx), end(), errors.New("the processes have ended without joining"))
	}
	go func() {
		<-exited
		time.AfterFunc(grace/2, func() { _ = connection.Close() }) // rank 0 may have outlived the launcher
	}()
	return connect(ctx, connection, end)
}

func listen() (_ net.Listener, remove func(), err error) {
	dir, err := os.MkdirTemp("", "twemu")
	if err != nil {
		return nil, nil, err
	}
	remove = func() { _ = os.RemoveAll(dir) }
	listener, err := net.Listen("unix", filepath.Join(dir, "socket"))
	if err != nil {
		remove()
	}
	return listener, remove, err
}

// awaitExit asks, and then forces, the launcher to end. It reports whether that ended by itself.
func awaitExit(launcher *exec.Cmd, exited <-chan struct{}) (byItself bool) {
	for _, force := range []bool{false, true} {
		select {
		case <-exited:
			return !force
		case <-time.After(grace):
			signalGroup(launcher, force)
		}
	}
	<-exited
	return false
}
