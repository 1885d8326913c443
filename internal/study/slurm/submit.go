package slurm

import (
	"context"
	"fmt"
	"os/exec"
	"time"
)

// Submit queues the script, passes the job to queued, and returns when all its tasks
// have ended. If ctx ends first, it cancels the job and returns an [Interrupted].
func (c *Client) Submit(ctx context.Context, queued func(Job)) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return ErrMissing
	} else if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := c.record(c.job); err != nil {
		return err
	}
	s, err := c.startSbatch(ctx)
	if err != nil {
		c.forget()
		return err
	}
	defer s.kill()
	learn := func(job Job) {
		if job.ID != "" && job != c.job {
			c.adopt(job)
			queued(job)
		}
	}
	c.follow(ctx, s, learn)
	learn(s.output.job())

	// The end of sbatch is not the end of the job if sbatch was killed or lost the controller.
	jobs, unreadable := c.find(ctx, false)
	switch {
	case ctx.Err() != nil:
		return c.cancel(ctx)
	case len(jobs) > 0:
		learn(jobs[0])
		return c.Wait(ctx)
	case unreadable != nil && c.job.ID != "" && s.brokeOff():
		return fmt.Errorf("%w, and %w; %s may still be queued, and the same command waits for it again", explain("sbatch ended", s.err, s.complaints.String()), unreadable, c.describeJob())
	}
	c.forget()
	switch {
	case s.err == nil:
		return nil
	case c.job.ID == "":
		return refusal(s.err, s.complaints.String())
	}
	return fmt.Errorf("%w (job %v, %w)", ErrTaskFailed, c.job, s.err)
}

// follow returns when sbatch has ended. If ctx ends first it kills sbatch, but only
// once the job is known: a request that is on its way would be queued after any look at the queue.
func (c *Client) follow(ctx context.Context, s *sbatch, learn func(Job)) {
	var (
		interrupted  = ctx.Done()
		slow, giveUp <-chan time.Time
		pause        = firstPause
		look         = time.After(pause)
	)
	for {
		if ctx.Err() != nil && c.job.ID != "" {
			s.kill()
		}
		select {
		case <-s.ended:
			return
		case <-s.output.grown:
			learn(s.output.job())
		case <-look:
			if c.job.ID != "" {
				break
			}
			if jobs, _ := c.find(context.WithoutCancel(ctx), false); len(jobs) > 0 { // sbatch may yet say
				learn(jobs[0])
			}
			pause = longer(pause)
			look = time.After(pause)
		case <-interrupted:
			interrupted, slow, giveUp = nil, time.After(time.Second), time.After(30*time.Second)
		case <-slow:
			c.warn("waiting for sbatch to name the job, so that it can be cancelled")
		case <-giveUp:
			s.kill()
		}
	}
}
