package machine_test

import (
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/measure/probe"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
)

// decode applies overrides, written key=value, to a built-in machine.
func decode(name string, overrides ...string) (*machine.Machine, error) {
	s, err := machine.Open(name)
	if err != nil {
		return nil, err
	}
	for _, override := range overrides {
		key, value, _ := strings.Cut(override, "=")
		if err := s.Set(key, value, "--set"); err != nil {
			return nil, err
		}
	}
	return machine.Decode(s)
}

func load(t testing.TB, name string, overrides ...string) *machine.Machine {
	t.Helper()
	m, err := decode(name, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func hardware(t testing.TB, name string, procs int, overrides ...string) *emu.Hardware {
	t.Helper()
	h, err := load(t, name, overrides...).Hardware(procs)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func byName(figures []emu.Figure) map[string]float64 {
	values := map[string]float64{}
	for _, f := range figures {
		values[f.Name] = f.Value
	}
	return values
}

func probed(t *testing.T, m *machine.Machine) map[string]float64 {
	t.Helper()
	figures, err := probe.Run(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return byName(figures)
}

// run runs a program, and returns the hardware's figures and "seconds".
func run(t *testing.T, h *emu.Hardware, program func(*platform.Machine) func(*platform.Proc)) map[string]float64 {
	t.Helper()
	m := emu.New(h)
	timing, err := m.Run(t.Context(), func(*platform.Proc) {}, program(m))
	if err != nil {
		t.Fatal(err)
	}
	figures := byName(h.Figures(timing.Elapsed))
	figures["seconds"] = timing.Elapsed.Seconds()
	return figures
}
