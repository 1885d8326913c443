// Package slurm runs a command as a Slurm job array, and waits for it.
package slurm

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// TaskID and CPUs are words of the shell that a script can use.
const (
	TaskID = `"$SLURM_ARRAY_TASK_ID"`
	CPUs   = `"${SLURM_CPUS_PER_TASK:-1}"`
)

// LogDir is where the tasks' output goes, within the folder of a submission.
const LogDir = "slurm"

// ErrMissing tells that this computer cannot submit jobs.
var ErrMissing = errors.New("there is no sbatch on the PATH")

// Array is a job of tasks that are numbered from 1.
type Array struct {
	Tasks int
	// Exclusive gives each task a node to itself.
	Exclusive bool
	// WorkDir is where the command runs.
	WorkDir string
	// Command is lines of shell words, each passed through Quote unless it is meant to expand.
	Command []string
}

var plainWord = regexp.MustCompile(`^[-/][A-Za-z0-9_./=:,+-]*$`)

// Quote returns text as one word of the shell.
func Quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Script returns the batch script. None of the user's text is in its directives,
// which sbatch parses by rules of its own, and only up to the first command.
func (a Array) Script() []byte {
	text := fmt.Appendf(nil, "#!/bin/sh\n#SBATCH --job-name=twemu-sweep\n#SBATCH --array=1-%d\n", a.Tasks)
	if a.Exclusive {
		text = append(text, "#SBATCH --exclusive\n"...)
	}
	return fmt.Appendf(text, "set -eu\ncd %s\nexec %s\n", Quote(a.WorkDir), strings.Join(a.Command, " \\\n  "))
}

// Submit runs a script that is in dir, and returns when all its tasks have ended.
// It passes the job's ID to queued. If ctx ends first, it cancels the job.
func Submit(ctx context.Context, dir, script string, extra []string, queued func(id string)) error {
	sbatch, err := exec.LookPath("sbatch")
	if err != nil {
		return ErrMissing
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	var complaints strings.Builder
	own := []string{"--parsable", "--wait", "--open-mode=append", "--output=" + logPattern(dir)}
	command := exec.CommandContext(ctx, sbatch, slices.Concat(own, extra, []string{filepath.Join(dir, script)})...)
	command.Stderr, command.WaitDelay = &complaints, time.Second
	output, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	line, _ := bufio.NewReader(output).ReadString('\n') // Wait reports a failure
	id, _, _ := strings.Cut(strings.TrimSpace(line), ";")
	if id != "" {
		queued(id)
	}
	_, _ = io.Copy(io.Discard, output)
	switch err := command.Wait(); {
	case err == nil:
		return nil
	case id == "":
		return fmt.Errorf("sbatch refused the job (%w): %s", err, strings.TrimSpace(complaints.String()))
	case ctx.Err() != nil:
		return errors.Join(context.Cause(ctx), cancel(ctx, id))
	default:
		return fmt.Errorf("a task of Slurm job %s failed (%w)", id, err)
	}
}

// logPattern names the tasks' logs. Slurm expands % anywhere in the path; but
// nothing at all if it has a backslash, and then the tasks share a log.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), LogDir, "tasks.log")
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), LogDir, "%A_%a.log")
}

func cancel(ctx context.Context, id string) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer stop()
	return exec.CommandContext(ctx, "scancel", id).Run()
}
