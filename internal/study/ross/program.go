// Package ross holds twemu against a user's build of ROSS: it fits a simulator file to
// that build's PHOLD, and sets predictions beside its real runs.
package ross

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform/ranks"
)

// Name is that of the built-in simulator.
const Name = "ross"

// Program is a model built with ROSS. It runs in a scratch folder, since ROSS leaves files behind.
type Program struct{ path, scratch string }

// Open finds a program. The caller must Close it.
func Open(name string) (*Program, error) {
	path := name
	if _, err := os.Stat(name); err == nil {
		path, _ = filepath.Abs(name) // LookPath reports what is wrong with it
	}
	path, err := exec.LookPath(path)
	if err != nil {
		return nil, input.Errorf("--program: %s is no program that can be run; give the path of one built with ROSS, such as models/phold/phold in its build folder", input.Quote(name))
	}
	scratch, err := os.MkdirTemp("", "twemu-ross")
	return &Program{path, scratch}, err
}

// Close removes what its runs have written.
func (p *Program) Close() { _ = os.RemoveAll(p.scratch) } // it is only scratch

// Report is what ROSS prints at the end of a run.
type Report struct {
	Seconds   float64 `json:"seconds"`
	Committed int64   `json:"committed"`
	Processed int64   `json:"processed"`
	// Efficiency is committed over processed events, as everywhere in twemu. ROSS's own figure of that name is another.
	Efficiency float64 `json:"efficiency"`
	GVTRounds  int64   `json:"gvt_rounds"`

	eventSize int
	// clockSeconds is the run by ROSS's cycle counter. It is zero in a build without timers.
	clockSeconds float64
}

// Try returns an error unless the program runs as ROSS's PHOLD does.
func (p *Program) Try(ctx context.Context) error {
	_, err := p.run(ctx, 1, time.Minute, "--synch=1", "--nlp=64", "--start-events=1", "--lookahead=0.5", "--mean=1", "--remote=0.5", "--end=500")
	return err
}

// run starts the program on so many ranks, under a time limit.
func (p *Program) run(ctx context.Context, procs int, limit time.Duration, args ...string) (*Report, error) {
	// Each line of progress would wake the launcher, which takes a rank's core if there is no spare one.
	output, err := p.execute(ctx, procs, limit, append([]string{p.path, "--report-interval=1"}, args...))
	if err != nil {
		return nil, err
	}
	report, ok := parseReport(output)
	if !ok {
		return nil, input.Errorf("--program: %s has not printed ROSS's statistics, with a running time and some events; it ended with: %s", p.path, lastWords(output))
	}
	return report, nil
}

func (p *Program) execute(ctx context.Context, procs int, limit time.Duration, words []string) ([]byte, error) {
	limited, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("it has taken over %v", limit.Round(time.Second)))
	defer cancel()
	command, err := ranks.Command(limited, procs, words...)
	if err != nil {
		return nil, err
	}
	var complaints bytes.Buffer
	command.Dir, command.Stderr = p.scratch, &complaints
	switch output, err := command.Output(); {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case limited.Err() != nil:
		return nil, fmt.Errorf("%s was stopped: %w", strings.Join(command.Args, " "), context.Cause(limited))
	case err != nil:
		return nil, input.Errorf("%s has failed (%v): %s", strings.Join(command.Args, " "), err, lastWords(append(output, complaints.Bytes()...)))
	default:
		return output, nil
	}
}

var complaint = regexp.MustCompile(`(?im)^.*(error|unknown|invalid|needs).*$`)

func lastWords(output []byte) string {
	const longest = 300
	if line := complaint.Find(output); line != nil {
		output = line
	}
	output = bytes.TrimSpace(output)
	return strconv.Quote(string(output[max(len(output)-longest, 0):]))
}

// parseReport takes the last of each figure, since those of the model's LPs alone may come first.
func parseReport(output []byte) (*Report, bool) {
	figure := func(label string) float64 {
		all := regexp.MustCompile(label+`[ \t=]+([0-9.]+)`).FindAllSubmatch(output, -1)
		if all == nil {
			return 0
		}
		value, _ := strconv.ParseFloat(string(all[len(all)-1][1]), 64) // zero stands for none
		return value
	}
	r := &Report{
		Seconds: figure(": Running Time"), Committed: int64(figure("Net Events Processed")), Processed: int64(figure("Total Events Processed")),
		GVTRounds: int64(figure("Total GVT Computations")), eventSize: int(figure("Event struct")), clockSeconds: figure(`Total Time \(.*\)`),
	}
	r.Efficiency = float64(r.Committed) / float64(r.Processed)
	return r, r.Seconds > 0 && r.Committed > 0 && r.Processed > 0
}
