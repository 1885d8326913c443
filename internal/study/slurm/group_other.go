//go:build !linux

package slurm

import "os/exec"

// Slurm runs on Linux. Elsewhere its commands stay in this process group, and a job
// whose sbatch was interrupted is found in the queue.

func separate(*exec.Cmd) {}
func tie(*exec.Cmd)      {}
