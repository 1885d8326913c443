package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/study/slurm"
)

// DefaultTasks is the size of a job array unless the user chooses one.
const DefaultTasks = 16

// Batch says how a study is handed to Slurm.
type Batch struct {
	Tasks int
	// Study and Flags open the same study again, from the working directory.
	Study string
	Flags []string
	// Sbatch has further arguments for sbatch.
	Sbatch []string
	// Queued is told the job's ID and its number of tasks.
	Queued func(id string, tasks int)
}

// Submit has this program make the missing runs as a job array, one shard a
// task, and waits for them.
func (s *Sweep) Submit(ctx context.Context, b Batch) error {
	b.Tasks = min(b.Tasks, s.study.Runs())
	script, err := s.script(b)
	if err != nil {
		return err
	}
	if err := errors.Join(atomicfile.Write(s.path(scriptFile), script), os.MkdirAll(s.path(slurm.LogDir), 0o777)); err != nil {
		return err
	}
	queued := false
	failure := slurm.Submit(ctx, s.dir, scriptFile, b.Sbatch, func(id string) {
		queued = true
		b.Queued(id, b.Tasks)
	})
	if errors.Is(failure, slurm.ErrMissing) {
		return input.Errorf("--slurm: %v; run this on a login node of the cluster, or use --shard I/N with another scheduler. The batch script is %s", failure, s.path(scriptFile))
	}
	if failure != nil && (!queued || ctx.Err() != nil) {
		return failure
	}
	missing, err := s.Pending(Shard{})
	if err != nil || len(missing) == 0 {
		return err
	}
	return errors.Join(failure, fmt.Errorf("the job has ended, but %d of %d runs are missing; the tasks' output is in %s, and the same command submits the rest",
		len(missing), s.study.Runs(), s.path(slurm.LogDir)))
}

func (s *Sweep) script(b Batch) ([]byte, error) {
	program, badProgram := os.Executable()
	workDir, badWorkDir := os.Getwd()
	dir, badDir := filepath.Abs(s.dir)
	command := []string{slurm.Quote(program) + " sweep", slurm.Quote("--output=" + dir)}
	for _, flag := range b.Flags {
		command = append(command, slurm.Quote(flag))
	}
	if s.options.NoBaseline {
		command = append(command, "--no-baseline")
	}
	if s.options.Timeout > 0 {
		command = append(command, slurm.Quote("--timeout="+s.options.Timeout.String()))
	}
	command = append(command, "--jobs="+slurm.CPUs, "--shard="+slurm.TaskID+"/"+strconv.Itoa(b.Tasks), "-- "+slurm.Quote(b.Study))
	array := slurm.Array{Tasks: b.Tasks, Exclusive: s.hasNative, WorkDir: workDir, Command: command}
	return array.Script(), errors.Join(badProgram, badWorkDir, badDir)
}
