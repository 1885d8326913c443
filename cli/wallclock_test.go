package cli

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twemu/twemu"
)

func TestAROSSTraceTakesTheTimeThatItTook(t *testing.T) {
	const events, each, boot = 2000, 1e-3, 500
	var data []byte
	for e := range events {
		data, _ = binary.Append(data, binary.LittleEndian, struct { // the type has a fixed size
			From, To             uint32
			Sent, Received, Wall float32
			ModelData            uint32
		}{uint32(e % 4), uint32((e + 1) % 4), float32(e), float32(e + 1), float32(boot + each*float64(e)), 0})
	}
	path := filepath.Join(t.TempDir(), "trace.bin")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	for settings, want := range map[string]struct {
		seconds float64
		note    string
	}{
		"simulator.tracing.second=250ms": {events * each / 4, "taken to be 250ms long"},
		"workload.running_time=1ms":      {1e-3, ""},
		"workload.grain=1ms":             {events * 1e-3, ""},
		"workload.running_time=1us":      {math.NaN(), "more than the running time"},
	} {
		r, err := twemu.Run(t.Context(), twemu.Experiment{Set: []string{"workload=" + path, "machine=multicore", "simulator=ross", "protocol=seq", settings}})
		if err != nil {
			t.Fatal(err)
		}
		if notes := strings.Join(r.Warnings, "\n"); math.Abs(r.Seconds/want.seconds-1) > 0.002 || !strings.Contains(notes, want.note) || want.note == "" && notes != "" {
			t.Errorf("%s: %v s with the notes %q, want %+v", settings, r.Seconds, notes, want)
		}
	}
}
