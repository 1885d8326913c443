// Package slurm runs a batch script as a Slurm job array, and waits for it.
//
// A job is known by the ID that sbatch prints, and also by the path of its script,
// which squeue shows. So it can be waited for and cancelled even if sbatch printed
// no ID, or the command that submitted it is gone.
package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/twemu/twemu/internal/files/atomicfile"
)

// LogDir is where the tasks' output goes, within the folder of a script.
const LogDir = "slurm"

// ErrMissing tells that this computer cannot submit jobs.
var ErrMissing = errors.New("there is no sbatch on the PATH")

// ErrTaskFailed tells that a job has ended, and that not all its tasks succeeded.
var ErrTaskFailed = errors.New("a task of the Slurm job failed")

// Job names a job array. Cluster is empty for the default one.
type Job struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
}

func (j Job) String() string {
	if j.Cluster == "" {
		return j.ID
	}
	return j.ID + " on " + j.Cluster
}

// Client looks after the jobs of one batch script. The folder LogDir must exist beside it.
type Client struct {
	script  string   // an absolute path
	options []string // the user's, for sbatch
	warn    func(string)
	// job is the one that may be in the queue, and is also kept in a file. Until sbatch
	// has answered it has no ID, and Cluster lists all that sbatch may choose from.
	job      Job
	recorded bool
}

// NewClient returns the client of a script, which need not exist yet.
func NewClient(script string, options []string, warn func(string)) (*Client, error) {
	script, err := filepath.Abs(script)
	c := &Client{script: script, options: options, warn: warn, job: Job{Cluster: clustersIn(options)}}
	if text, err := os.ReadFile(c.recordPath()); err == nil {
		var job Job
		if c.recorded = true; json.Unmarshal(text, &job) == nil {
			c.job = job
		}
	}
	return c, err
}

func (c *Client) recordPath() string {
	return filepath.Join(filepath.Dir(c.script), LogDir, "job.json")
}

func (c *Client) record(job Job) error {
	c.job, c.recorded = job, true
	text, err := json.Marshal(job)
	if err != nil {
		return err
	}
	return atomicfile.Write(c.recordPath(), append(text, '\n'))
}

// adopt records a job that is in the queue, which a failure to do so must not abandon.
func (c *Client) adopt(job Job) {
	if err := c.record(job); err != nil {
		c.warn(err.Error())
	}
}

func (c *Client) forget() {
	c.recorded = false
	_ = os.Remove(c.recordPath()) // a record that stays is checked against the queue
}

// Queued returns the job that an earlier command left in the queue, or nil. It fails
// if there may be one, and the queue cannot be read.
func (c *Client) Queued(ctx context.Context) (*Job, error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, nil // Submit says so
	}
	jobs, err := c.find(ctx, false)
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil && c.recorded:
		return nil, fmt.Errorf("%s may still be queued from an earlier command, so no other was submitted: %w; try again later, or delete %s if you know that it has ended",
			c.describeJob(), err, c.recordPath())
	case len(jobs) == 0:
		c.job = Job{Cluster: clustersIn(c.options)}
		return nil, nil
	}
	c.adopt(jobs[0])
	return &jobs[0], nil
}

func (c *Client) describeJob() string {
	if c.job.ID == "" {
		return "a Slurm job"
	}
	return "Slurm job " + c.job.String()
}

// Wait returns when the script has no job in the queue. If ctx ends first, it cancels
// the job and returns an [Interrupted].
func (c *Client) Wait(ctx context.Context) error {
	const mostFailures = 12 // in a row, which takes about three minutes
	for pause, failures := firstPause, 0; ; pause = longer(pause) {
		select {
		case <-ctx.Done():
			return c.cancel(ctx)
		case <-time.After(pause):
		}
		jobs, err := c.find(ctx, true)
		switch {
		case ctx.Err() != nil:
			return c.cancel(ctx)
		case err == nil && len(jobs) == 0:
			c.forget()
			return nil
		case err == nil:
			failures = 0
		case failures == mostFailures:
			return fmt.Errorf("%s may still be queued, but cannot be followed: %w; the same command waits for it again", c.describeJob(), err)
		default:
			if failures++; failures == 1 {
				c.warn(fmt.Sprintf("%v; trying again", err))
			}
		}
	}
}

// Each look at the queue burdens the controller, so the pauses between them grow.
const firstPause = 500 * time.Millisecond

func longer(pause time.Duration) time.Duration { return min(pause*3/2, 30*time.Second) }
