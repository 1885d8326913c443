package experiment

import (
	"context"
	"errors"
	"sync"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform/mpi"
	"github.com/twemu/twemu/internal/platform/ranks"
)

// Processes are those of MPI that a command uses. They are started when first needed, and kept for further runs.
type Processes struct {
	// Program is how this program serves as one, and Launch how it starts them.
	Program ranks.Program
	Launch  ranks.Launch
	// Start, if set, takes the place of the launcher.
	Start func(ctx context.Context, procs int) (*ranks.Client, error)

	mutex    sync.Mutex
	client   *ranks.Client
	variants []*Processes
}

func (ps *Processes) available() error {
	switch {
	case ps == nil:
		return input.Errorf("only a command can run on MPI, since it starts itself again for each process; call cli.Main, and not twemu.Run")
	case !mpi.Built && ps.Start == nil:
		return input.Errorf("%v", mpi.ErrNotBuilt)
	}
	return nil
}

// Join must come before a command's first use of MPI, and before it does anything that only one process
// should. If mpiexec or srun has started the command, all processes but the first go no further.
func (ps *Processes) Join(ctx context.Context) (err error) {
	if err := ps.available(); err != nil {
		return err
	}
	ps.mutex.Lock()
	defer ps.mutex.Unlock()
	if _, _, launched := mpi.Launched(); launched && ps.client == nil {
		ps.client, err = ranks.Join(ctx, ps.Program)
	}
	return err
}

// Usual returns how many processes a run takes unless it is told.
func (ps *Processes) Usual() int {
	if _, size, launched := mpi.Launched(); launched {
		return size
	}
	return Cores()
}

// Use calls work with at least so many processes, which it has to itself.
func (ps *Processes) Use(ctx context.Context, procs int, work func(*ranks.Client) error) (err error) {
	if err := ps.Join(ctx); err != nil {
		return err
	}
	ps.mutex.Lock()
	defer ps.mutex.Unlock()
	switch _, size, launched := mpi.Launched(); {
	case launched && procs > size:
		return input.Errorf("the run needs %d processes, and %d were started; start more, or use --procs %d", procs, size, size)
	case launched, ps.client != nil && ps.client.Usable() && len(ps.client.Nodes) >= procs:
		return work(ps.client)
	case ps.client != nil:
		_ = ps.client.Close() // they have done their work
	}
	if launch := ps.Launch; ps.Start == nil {
		launch.Procs = procs
		ps.client, err = launch.Start(ctx)
	} else {
		ps.client, err = ps.Start(ctx, procs)
	}
	if err != nil {
		return err
	}
	return work(ps.client)
}

// With returns other processes, whose environment has further variables. They are closed together with ps.
func (ps *Processes) With(env ...string) *Processes {
	variant := &Processes{Program: ps.Program, Launch: ps.Launch, Start: ps.Start}
	variant.Launch.Env, ps.variants = env, append(ps.variants, variant)
	return variant
}

// Close ends the processes.
func (ps *Processes) Close() (err error) {
	for _, variant := range ps.variants {
		err = errors.Join(err, variant.Close())
	}
	if ps.client != nil {
		err = errors.Join(err, ps.client.Close())
	}
	return err
}
