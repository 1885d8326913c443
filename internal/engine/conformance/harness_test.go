package conformance

import (
	"context"
	"flag"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/internal/platform/ranks"
	"github.com/twemu/twemu/machine"
)

// TestMain makes the property tests repeatable, unless a seed is given.
func TestMain(m *testing.M) {
	ranks.ServeIfAsked(context.Background(), randomModels)
	checks := "80"
	if os.Getenv("TWEMU_CI") != "" {
		checks = "200"
	}
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.nofailfile": "true", "rapid.shrinktime": "5s"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	flag.Parse()
	cache, err := os.MkdirTemp("", "twemu-cache")
	if err == nil {
		err = os.Setenv(hostcache.Variable, cache)
	}
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(cache) }()
	m.Run()
}

type fataler interface {
	Helper()
	Fatalf(string, ...any)
}

var machines = sync.OnceValue(func() map[string]*machine.Machine {
	all := map[string]*machine.Machine{}
	for _, name := range machine.Names() {
		settings, err := machine.Open(name)
		if err == nil {
			err = settings.Set("processors", "64", "the test")
		}
		if err == nil {
			all[name], err = machine.Decode(settings)
		}
		if err != nil {
			panic(err)
		}
	}
	return all
})

func platformOf(t fataler, name string, procs int) *platform.Machine {
	if name == "native" {
		return platform.NewNative(procs)
	}
	hardware, err := machines()[name].Hardware(procs)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return emu.New(hardware)
}

// engine is a protocol with its settings, applied to some model.
type engine func(context.Context, kernel.Job) (*kernel.Outcome, error)

// try runs an engine under a time limit, since a hang is how one usually fails.
func try(run engine, job kernel.Job) (*kernel.Outcome, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	return run(ctx, job)
}

func must(t fataler, run engine, job kernel.Job) *kernel.Outcome {
	t.Helper()
	outcome, err := try(run, job)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return outcome
}
