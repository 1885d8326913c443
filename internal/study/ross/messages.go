package ross

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/measure/calibrate"

	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/stats"
)

//go:embed mpi/messages.c
var messagesSource []byte

// messages is what calls of MPI take, in seconds, when they are made as ROSS makes them. It is a C program that times them, since
// that is linked as ROSS is, and a plain twemu has no MPI.
type messages struct {
	event, reduction, poll, timer float64
	threadBarrier                 float64 // zero if the cores were moved meanwhile
	lateDelivery                  bool
}

func (p *Program) timeMessages(ctx context.Context, eventSize int, length time.Duration) (*messages, error) {
	if hostcache.Cores() < 2 {
		return nil, errors.New("that takes two cores")
	}
	source, binary := filepath.Join(p.scratch, "messages.c"), filepath.Join(p.scratch, "messages")
	if err := os.WriteFile(source, messagesSource, 0o600); err != nil {
		return nil, err
	}
	compiler := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("MPICC")), "mpicc"))
	if output, err := exec.CommandContext(ctx, compiler[0], append(compiler[1:], "-O2", "-std=gnu99", "-o", binary, source)...).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%s cannot compile the benchmark (%w) %s; set MPICC to the compiler that built ROSS", compiler[0], err, output)
	}
	before := calibrate.ThreadBarrier(ctx).Seconds()
	output, err := p.execute(ctx, 2, length+time.Minute, []string{binary, strconv.Itoa(eventSize), fmt.Sprint(length.Seconds())})
	if err != nil {
		return nil, err
	}
	m, err := parseMessages(string(output))
	if after := calibrate.ThreadBarrier(ctx).Seconds(); err == nil && stats.Alike(before, after) {
		m.threadBarrier = (before + after) / 2
	}
	return m, err
}

func parseMessages(output string) (*messages, error) {
	const nanosecond, reductionsPerRound, timersPerTurn = 1e-9, 3, 100
	samples := map[string][]float64{}
	for line := range strings.Lines(output) {
		var name string
		var value float64
		if _, err := fmt.Sscan(line, &name, &value); err == nil {
			samples[name] = append(samples[name], value)
		}
	}
	usual := map[string]float64{}
	for _, name := range []string{"round", "poll", "counter", "batch0", "batch2", "batch8", "looks"} {
		if samples[name] == nil {
			return nil, fmt.Errorf("the benchmark has printed no figure for %s", name)
		}
		usual[name] = stats.Usual(samples[name]) * nanosecond
	}
	return &messages{
		event:     max((usual["batch2"]+usual["batch8"]-2*usual["batch0"])/(2+8), nanosecond),
		reduction: usual["round"] / reductionsPerRound, poll: usual["poll"], timer: usual["counter"] / timersPerTurn,
		lateDelivery: stats.Median(samples["looks"]) > 1,
	}, nil
}
