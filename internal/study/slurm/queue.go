package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// find returns this user's queued jobs of the script. Those whose tasks have all
// ended, but are still being cleared away, count only if completing is set.
func (c *Client) find(ctx context.Context, completing bool) (jobs []Job, err error) {
	// Without the header, the listing would not say which cluster a job is on.
	listing, err := run(ctx, "squeue", on(c.job.Cluster, "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=%F|%T|%j|%o")...)
	cluster := c.job.Cluster
	for line := range strings.Lines(listing) {
		if name, found := strings.CutPrefix(line, "CLUSTER: "); found {
			cluster = strings.TrimSpace(name)
		}
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), "|", 4)
		if len(fields) < 4 || fields[1] == "COMPLETING" && !completing {
			continue
		}
		job, name, script := Job{fields[0], cluster}, fields[2], fields[3]
		// A site's wrapper may submit a copy of the script under another name. But the
		// recorded ID is not enough: Slurm uses IDs again, and users copy folders.
		wrapped := job == c.job && name == jobName && filepath.Base(script) != filepath.Base(c.script)
		if (wrapped || c.isScript(script)) && !slices.Contains(jobs, job) {
			jobs = append(jobs, job)
		}
	}
	return jobs, err
}

// isScript reports whether a path, of which squeue's line has only the first, leads to the script.
func (c *Client) isScript(path string) bool {
	if first, _, _ := strings.Cut(c.script, "\n"); path == first {
		return true
	}
	if !filepath.IsAbs(path) || filepath.Base(path) != filepath.Base(c.script) {
		return false
	}
	theirs, errTheirs := os.Stat(path)
	ours, errOurs := os.Stat(c.script)
	return errTheirs == nil && errOurs == nil && os.SameFile(theirs, ours)
}

// Interrupted is the error of a wait whose context ended. It says what became of the job.
type Interrupted struct{ outcome string }

func (e *Interrupted) Error() string { return e.outcome }

// cancel takes the script's jobs out of the queue, after ctx has ended.
func (c *Client) cancel(ctx context.Context) *Interrupted {
	ctx = context.WithoutCancel(ctx)
	jobs, err := c.find(ctx, false)
	switch {
	case len(jobs) > 0:
	case c.job.ID != "":
		jobs = []Job{c.job}
	case err != nil:
		return &Interrupted{fmt.Sprintf("sbatch named no job, and %v; if one was queued, find it with: squeue %s", err, strings.Join(on(c.job.Cluster, "--me"), " "))}
	default:
		return &Interrupted{"sbatch named no job, and the queue has none of this study"}
	}
	var outcomes []string
	cancelled := 0
	for _, job := range jobs {
		args := on(job.Cluster, job.ID)
		_, err := run(ctx, "scancel", args...)
		if err != nil { // a second Ctrl-C can reach it in the instant before it leaves this process group
			_, err = run(ctx, "scancel", args...)
		}
		if err != nil {
			outcomes = append(outcomes, fmt.Sprintf("Slurm job %v may still be queued: %v; cancel it with: scancel %s", job, err, strings.Join(args, " ")))
		} else {
			outcomes, cancelled = append(outcomes, fmt.Sprintf("cancelled Slurm job %v", job)), cancelled+1
		}
	}
	if cancelled == len(jobs) {
		c.forget()
	}
	return &Interrupted{strings.Join(outcomes, "\n")}
}

var arrayLimit = regexp.MustCompile(`\b(MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// Limit returns how many of so many tasks an array can have. If that is fewer, setting
// is the line of Slurm's configuration that says so.
func (c *Client) Limit(ctx context.Context, tasks int) (allowed int, setting string) {
	configuration, _ := run(ctx, "scontrol", on(c.job.Cluster, "show", "config")...) // if it is hidden, sbatch refuses, and Submit explains
	for _, match := range arrayLimit.FindAllStringSubmatch(configuration, -1) {
		most, err := strconv.Atoi(match[2])
		if match[1] == "MaxArraySize" {
			most = max(most-1, 0) // it counts the index 0
		}
		if err == nil && most < tasks {
			tasks, setting = most, match[1]+"="+match[2]
		}
	}
	return tasks, setting
}
