package calibrate

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// Drift runs one of calibration's own programs again, and returns a warning if this computer
// has become faster than its model m. It was then calibrated while something slowed it.
func Drift(ctx context.Context, m *machine.Machine) (warning string, err error) {
	const events, runs = 20_000, 5
	hardware, err := m.Hardware(1)
	if err != nil || clock.Resolution() > coarsestClock {
		return "", err
	}
	run := plainWalk.on(sequential("calendar"), events).run
	modelled, err := run(ctx, emu.New(hardware))
	fastest := platform.Never
	for i := 0; i < runs && err == nil; i++ {
		var measured platform.Timing
		measured, err = run(ctx, platform.NewTied(1, CPUsOf(m)))
		fastest = min(fastest, measured.Elapsed)
	}
	if err != nil {
		return "", err
	}
	return driftWarning(modelled.Elapsed, fastest), nil
}

func driftWarning(modelled, measured units.Duration) string {
	const noise = 1.2
	if ratio := float64(modelled) / float64(measured); ratio > noise {
		return fmt.Sprintf("this computer is now %.1f times as fast as when it was calibrated, so predictions for it are too slow; calibrate again", ratio)
	}
	return ""
}
