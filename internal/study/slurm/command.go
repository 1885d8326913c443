package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// command prepares one of Slurm's programs. A terminal sends Ctrl-C to a whole process
// group, so each gets a group of its own: sbatch must live to name the job, and scancel to cancel it.
func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	c := exec.CommandContext(ctx, name, args...)
	// A user's defaults for squeue and scancel are filters, which could hide the job. And
	// inside another job, sbatch would pass that job's CPUs per task on to the new one.
	c.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") || strings.HasPrefix(v, "SLURM_CPUS_PER_TASK=")
	})
	c.WaitDelay = time.Second
	separate(c)
	return c
}

// run returns what a short command prints.
func run(ctx context.Context, name string, args ...string) (string, error) {
	const patience = time.Minute
	ctx, stop := context.WithTimeout(ctx, patience)
	defer stop()
	var complaints strings.Builder
	c := command(ctx, name, args...)
	c.Stderr = &complaints
	output, err := c.Output()
	switch {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return string(output), nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "", fmt.Errorf("%s did not answer within %v", name, patience)
	}
	return "", explain(name+" failed", err, complaints.String())
}

func explain(what string, err error, complaints string) error {
	if complaints = strings.TrimSpace(complaints); complaints == "" {
		return fmt.Errorf("%s (%w)", what, err)
	}
	return fmt.Errorf("%s (%w): %s", what, err, complaints)
}

// on puts the option that selects clusters, if any are named, before args.
func on(clusters string, args ...string) []string {
	if clusters == "" {
		return args
	}
	return append([]string{"--clusters=" + clusters}, args...)
}

// clustersIn returns the clusters that sbatch chooses from, given these options.
func clustersIn(options []string) string {
	clusters := os.Getenv("SBATCH_CLUSTERS")
	for i, option := range options {
		switch name, value, joined := strings.Cut(option, "="); {
		case name == "--clusters" || name == "--cluster" || option == "-M":
			if clusters = value; !joined && i+1 < len(options) {
				clusters = options[i+1]
			}
		case strings.HasPrefix(option, "-M"):
			clusters = option[len("-M"):]
		}
	}
	return clusters
}
