package conformance

import (
	"bytes"
	"context"
	"encoding/gob"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/cmb"
	"github.com/twemu/twemu/ctw"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/mpi"
	"github.com/twemu/twemu/internal/platform/ranks"
	"github.com/twemu/twemu/tw"
)

type randomRun struct {
	Shape    shape
	Settings any
}

func init() {
	gob.Register(&tw.Settings{})
	gob.Register(&cmb.Settings{})
	gob.Register(&ctw.Settings{})
}

func gobOf(value any) []byte {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err != nil {
		panic(err)
	}
	return data.Bytes()
}

// randomModels is how this test's own program serves as a process.
var randomModels = ranks.Program{
	Name: "conformance", Build: func() string { return "" },
	Work: func(ctx context.Context, task []byte, m *platform.Machine, report func([]byte)) ([]byte, error) {
		var r randomRun
		if err := gob.NewDecoder(bytes.NewReader(task)).Decode(&r); err != nil {
			return nil, err
		}
		outcome, err := r.Shape.build().under(r.Settings)(ctx, kernel.Job{Machine: m, End: r.Shape.End, Seed: r.Shape.Seed, Record: func(kernel.Committed) {}, Relay: report})
		if err != nil {
			return nil, err
		}
		return gobOf(outcome), nil
	},
}

// With the tag mpi the processes are real ones, from mpiexec. Otherwise goroutines on three nodes stand in for them.
func TestProcessesCommitTheSequentialHistory(t *testing.T) {
	const most = 8
	start := func(ctx context.Context) (*ranks.Client, error) { return ranks.InProcess(ctx, randomModels, most, 3) }
	if mpi.Built {
		start = ranks.Launch{Procs: most, Stdout: os.Stdout, Stderr: os.Stderr}.Start
	}
	client, err := start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%s, on the nodes %v", client.Library, client.Nodes)
	for _, family := range families {
		t.Run(family.name, rapid.MakeCheck(func(t *rapid.T) {
			s, procs := drawShape(t, family.conservative), rapid.IntRange(1, most).Draw(t, "procs")
			s.Grain, s.End = s.Grain/40, min(s.End, 15)
			if s.Dies {
				s.End = 1e12
			}
			want, got := sequentialHistory(t, s), &history{model: s.build()}
			task := gobOf(randomRun{s, family.draw(t, procs, int(want.PeakBuffers))})
			ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
			defer cancel()
			follower := got.model.erased().Follow(kernel.Job{End: s.End, Record: got.record}, procs)
			result, err := client.Do(ctx, rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7}).Draw(t, "ranks")[:procs], task, follower.Take)
			if err == nil {
				err = gob.NewDecoder(bytes.NewReader(result)).Decode(&got.Outcome)
			}
			if err != nil {
				t.Fatalf("%v", err)
			}
			got.mustEqual(t, want)
		}))
	}
	if err := client.Close(); err != nil {
		t.Error(err)
	}
}
