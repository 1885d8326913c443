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
	"github.com/twemu/twemu/internal/report/display"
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
	// Queued is told the job once it is in the queue, and its number of tasks. That is
	// zero for a job that an earlier command submitted.
	Queued func(job slurm.Job, tasks int)
	Warn   func(string)
}

// Submit has this program make the missing runs as a job array, one shard a task, and
// waits for them. If the study has an array in the queue already, it waits for that one.
func (s *Sweep) Submit(ctx context.Context, b Batch) error {
	if err := os.MkdirAll(s.path(slurm.LogDir), 0o777); err != nil {
		return err
	}
	failure := s.submitOrAttach(ctx, b)
	if errors.Is(failure, slurm.ErrMissing) {
		return input.Errorf("--slurm: %v; run this on a login node of the cluster, or use --shard I/N with another scheduler. The batch script is %s", failure, s.path(scriptFile))
	}
	if failure != nil && !errors.Is(failure, slurm.ErrTaskFailed) {
		return failure
	}
	missing, err := s.Pending(Shard{})
	if err != nil || len(missing) == 0 {
		return err
	}
	return errors.Join(failure, fmt.Errorf("the job has ended, but %d of %d runs are missing; the tasks' output is in %s, and the same command submits the rest",
		len(missing), s.study.Runs(), s.path(slurm.LogDir)))
}

func (s *Sweep) submitOrAttach(ctx context.Context, b Batch) error {
	// Of two commands that start together, the second must see the job of the first.
	// A file system without locks loses only that.
	release, err := lock(ctx, filepath.Join(s.dir, slurm.LogDir, ".lock"), true)
	if err != nil {
		release = func() {}
	}
	defer release()
	client, err := slurm.NewClient(s.path(scriptFile), b.Sbatch, b.Warn)
	if err != nil {
		return err
	}
	if job, err := client.Queued(ctx); err != nil {
		return err
	} else if job != nil {
		release()
		b.Queued(*job, 0)
		return client.Wait(ctx)
	}
	missing, err := s.Pending(Shard{})
	if err != nil || len(missing) == 0 {
		return err
	}
	var limit string
	switch b.Tasks, limit = client.Limit(ctx, min(b.Tasks, len(missing))); {
	case b.Tasks == 0:
		return input.Errorf("--slurm: this cluster allows no job arrays (%s); submit jobs of your own with --shard I/N", limit)
	case limit != "":
		b.Warn(fmt.Sprintf("this cluster has %s, so the array has only %s, which make all the runs", limit, display.Plural(b.Tasks, "task")))
	}
	if err := s.writeScript(b, missing); err != nil {
		return err
	}
	return client.Submit(ctx, func(job slurm.Job) {
		release()
		b.Queued(job, b.Tasks)
	})
}

func (s *Sweep) writeScript(b Batch, missing []int) error {
	program, badProgram := os.Executable()
	workDir, badWorkDir := os.Getwd()
	dir, badDir := filepath.Abs(s.dir)
	if err := errors.Join(badProgram, badWorkDir, badDir); err != nil {
		return err
	}
	command := []string{slurm.Quote(program) + " sweep", slurm.Quote("--output=" + dir)}
	for _, flag := range b.Flags {
		command = append(command, slurm.Quote(flag))
	}
	if s.options.NoBaseline {
		command = append(command, "--no-baseline")
	}
	if s.options.Sample {
		command = append(command, "--sample")
	}
	if s.options.Timeout > 0 {
		command = append(command, slurm.Quote("--timeout="+s.options.Timeout.String()))
	}
	if len(missing) < s.study.Runs() {
		list, err := writeRunList(filepath.Join(dir, slurm.LogDir), missing)
		if err != nil {
			return err
		}
		command = append(command, slurm.Quote("--run-list="+list))
	}
	command = append(command, "--jobs="+slurm.CPUs, "--shard="+slurm.TaskID+"/"+strconv.Itoa(b.Tasks), "-- "+slurm.Quote(b.Study))
	array := slurm.Array{Tasks: b.Tasks, Exclusive: s.hasNative, WorkDir: workDir, Command: command}
	return atomicfile.Write(s.path(scriptFile), array.Script())
}
