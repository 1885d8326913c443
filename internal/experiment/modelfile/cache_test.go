package modelfile

import (
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/tracefile"
)

func TestFileIsReadOnceUntilItChanges(t *testing.T) {
	var (
		cache fileCache
		reads atomic.Int64
	)
	path := filepath.Join(t.TempDir(), "trace.csv")
	for version, text := range []string{"short", "rather longer"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		var plans sync.WaitGroup
		for range 16 {
			plans.Go(func() {
				info, _ := os.Stat(path)
				w, err := cache.begin(path, info, func(tracefile.Progress) (workload.Workload, error) {
					reads.Add(1)
					return workload.Workload{About: text}, nil
				}).Wait(t.Context())
				if err != nil || w.About != text {
					t.Errorf("got %q, %v", w.About, err)
				}
			})
		}
		if plans.Wait(); reads.Load() != int64(version+1) {
			t.Errorf("%d reads of %d versions", reads.Load(), version+1)
		}
	}
}
