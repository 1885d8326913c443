package sweep

import (
	"bytes"
	"context"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/study/design"
)

const small = "machine: sequent\nprocs: 2\nend: 4\nworkload: {name: phold, lps: 8, population: 32, lookahead: 0.1}\n"

const nested = small + `replications: 3
factors:
  protocol: [seq, tw, cmb]
  procs: [4, 2]
  protocol.saving: [copy, periodic]
  protocol.interval: [2, 8]
  workload.grain: [10us, 50us]`

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// studyFile writes a study into a new folder.
func studyFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "study.yaml")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func start(t *testing.T, file, dir string) *Sweep {
	t.Helper()
	study, err := design.Open(t.Context(), experiment.NewCatalog(), file, nil)
	must(t, err)
	s, err := Open(t.Context(), study, dir, Options{Jobs: 2})
	must(t, err)
	return s
}

func runShard(ctx context.Context, s *Sweep, shard Shard) error {
	pending, err := s.Pending(shard)
	if err != nil {
		return err
	}
	return s.Run(ctx, pending)
}

// finish runs what is missing of a study, and merges.
func finish(t *testing.T, file, dir string) *Sweep {
	t.Helper()
	s := start(t, file, dir)
	must(t, runShard(t.Context(), s, Shard{}))
	_, err := s.Merge()
	must(t, err)
	return s
}

func (s *Sweep) read(t *testing.T, name string) []byte {
	text, err := os.ReadFile(s.path(name))
	must(t, err)
	return text
}

// rows reads a CSV file of the folder.
func (s *Sweep) rows(t *testing.T, name string) (rows []map[string]string) {
	records, err := csv.NewReader(bytes.NewReader(s.read(t, name))).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, cell := range record {
			if row[records[0][i]] = cell; cell == "NaN" || cell == "+Inf" {
				t.Errorf("%s has %s as %s", name, cell, records[0][i])
			}
		}
		if rows = append(rows, row); len(row) != len(record) {
			t.Fatalf("%s has a column twice: %q", name, records[0])
		}
	}
	return rows
}

// victim names, in the environment, a folder for the process that is to be killed.
const victim = "TWEMU_TEST_VICTIM"

func TestEveryWayGivesTheSameFiles(t *testing.T) {
	file := studyFile(t, nested)
	if dir := os.Getenv(victim); dir != "" {
		finish(t, file, dir)
		time.Sleep(time.Minute)
	}
	want := finish(t, file, t.TempDir())
	for name, prepare := range map[string]func(t *testing.T, dir string){
		"killed": func(t *testing.T, dir string) {
			for _, runs := range []int{1, 20, 40} {
				child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestEveryWayGivesTheSameFiles$")
				child.Env = append(os.Environ(), victim+"="+dir, "TMPDIR="+t.TempDir())
				must(t, child.Start())
				for deadline := time.Now().Add(time.Minute); (&Sweep{dir: dir}).Recorded() < runs; time.Sleep(time.Millisecond) {
					if time.Now().After(deadline) {
						t.Fatal("the child makes no runs")
					}
				}
				must(t, child.Process.Kill())
				_ = child.Wait()
			}
		},
		"damaged": func(t *testing.T, dir string) {
			must(t, os.CopyFS(dir, os.DirFS(want.dir)))
			s := start(t, file, dir)
			must(t, os.Truncate(s.recordPath(3), 100))
			flipped := bytes.Replace(s.read(t, journalDir+"/000008.json"), []byte(`"committed":`), []byte(`"committed":1`), 1)
			must(t, os.WriteFile(s.recordPath(7), flipped, 0o600))
		},
		"side by side": func(t *testing.T, dir string) {
			var group sync.WaitGroup
			for _, shard := range []Shard{{}, {}, {Index: 1, Count: 2}} {
				group.Go(func() {
					s, err := Open(t.Context(), want.study, dir, Options{})
					if err == nil {
						err = runShard(t.Context(), s, shard)
					}
					if err != nil {
						t.Error(err)
					}
				})
			}
			group.Wait()
		},
		"shards copied together": func(t *testing.T, dir string) {
			whole := start(t, file, dir)
			for index := range 4 {
				part := start(t, file, t.TempDir())
				must(t, runShard(t.Context(), part, Shard{Index: index + 1, Count: 4}))
				must(t, os.CopyFS(whole.path(journalDir), os.DirFS(part.path(journalDir)))) // fails on a run made twice
			}
			if whole.Recorded() != whole.study.Runs() {
				t.Error("the shards leave runs out")
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			prepare(t, dir)
			got := finish(t, file, dir)
			for _, name := range []string{runsFile, meansFile, effectsFile, levelsFile, reportFile} {
				if !bytes.Equal(got.read(t, name), want.read(t, name)) {
					t.Errorf("%s differs", name)
				}
			}
		})
	}
}

func TestANativeRunWaitsForAllOthers(t *testing.T) {
	s := start(t, studyFile(t, small+"factors: {machine: [native, sequent]}"), t.TempDir())
	release, err := s.takeCores(t.Context(), false)
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- runShard(ctx, s, Shard{}) }()
	for s.Recorded() == 0 {
		time.Sleep(time.Millisecond)
	}
	time.Sleep(100 * time.Millisecond)
	cancel()
	if err := <-ended; err == nil || s.Recorded() != 1 {
		t.Errorf("beside another run, %d runs were made (%v)", s.Recorded(), err)
	}
	release()
	must(t, runShard(t.Context(), s, Shard{}))
}
