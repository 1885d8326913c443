package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// sbatch is that program, running.
type sbatch struct {
	kill   func()
	output answer
	ended  chan struct{}
	// These are for after it has ended.
	err        error
	complaints strings.Builder
}

// brokeOff reports whether sbatch failed itself, rather than passing on a task's exit status.
func (s *sbatch) brokeOff() bool {
	var exit *exec.ExitError
	return s.err != nil && (!errors.As(s.err, &exit) || !exit.Exited() || strings.Contains(s.complaints.String(), "error"))
}

func (c *Client) startSbatch(ctx context.Context) (*sbatch, error) {
	own := []string{"--parsable", "--wait", "--open-mode=append", "--output=" + logPattern(filepath.Dir(c.script))}
	// --quiet would only hide the ID, since sbatch's output is not shown.
	options := slices.DeleteFunc(slices.Clone(c.options), func(o string) bool { return o == "--quiet" || o == "-Q" })
	ctx, kill := context.WithCancel(context.WithoutCancel(ctx))
	s := &sbatch{kill: kill, output: answer{grown: make(chan struct{}, 1)}, ended: make(chan struct{})}
	process := command(ctx, "sbatch", slices.Concat(own, options, []string{c.script})...)
	process.Stdout, process.Stderr = &s.output, &s.complaints
	tie(process)
	if err := process.Start(); err != nil {
		kill()
		return nil, err
	}
	go func() {
		if s.err = process.Wait(); errors.Is(s.err, exec.ErrWaitDelay) {
			s.err = nil
		}
		_, _ = s.output.Write([]byte("\n")) // ends the last line, and cannot fail
		close(s.ended)
	}()
	return s, nil
}

// answer collects what sbatch prints.
type answer struct {
	mutex sync.Mutex
	text  []byte
	grown chan struct{}
}

func (a *answer) Write(more []byte) (int, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.text = append(a.text, more...)
	select {
	case a.grown <- struct{}{}:
	default:
	}
	return len(more), nil
}

// jobLine matches both forms of sbatch's answer, since a wrapper may drop --parsable.
var jobLine = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )([\w.-]+))?[ \r]*\n`)

// job returns the one that the last such line names, since a site may print a banner first.
func (a *answer) job() (job Job) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, match := range jobLine.FindAllSubmatch(a.text, -1) {
		job = Job{string(match[1]), string(match[2])}
	}
	return job
}

func refusal(err error, complaints string) error {
	err = explain("sbatch refused the job", err, complaints)
	switch {
	case strings.Contains(complaints, "job array specification"):
		return fmt.Errorf("%w; an array must have fewer tasks than the cluster's MaxArraySize, so lower --tasks", err)
	case strings.Contains(complaints, "MaxSubmitJob"):
		return fmt.Errorf("%w; each task counts as a job towards that limit, so lower --tasks", err)
	}
	return err
}
