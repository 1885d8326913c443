package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

// TaskID and CPUs are words of the shell that a script can use. Slurm sets
// SLURM_CPUS_PER_TASK only for --cpus-per-task; SLURM_CPUS_ON_NODE is what the
// task was given, which under --exclusive is the whole node.
const (
	TaskID = `"$SLURM_ARRAY_TASK_ID"`
	CPUs   = `"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`
)

const jobName = "twemu-sweep"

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
	text := fmt.Appendf(nil, "#!/bin/sh\n#SBATCH --job-name=%s\n#SBATCH --array=1-%d\n", jobName, a.Tasks)
	if a.Exclusive {
		text = append(text, "#SBATCH --exclusive\n"...)
	}
	return fmt.Appendf(text, "set -eu\ncd %s\nexec %s\n", Quote(a.WorkDir), strings.Join(a.Command, " \\\n  "))
}

// logPattern names the tasks' logs. Slurm expands % anywhere in the path; but
// nothing at all if it has a backslash, and then the tasks share a log.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), LogDir, "tasks.log")
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), LogDir, "%A_%a.log")
}
