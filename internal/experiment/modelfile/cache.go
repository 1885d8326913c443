package modelfile

import (
	"context"
	"io/fs"
	"math"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/tracefile"
)

// workloadFiles lets the thousands of plans of a sweep share one reading of a file.
var workloadFiles fileCache

// fileCache holds the files most recently used. It is safe for concurrent use.
type fileCache struct {
	mutex sync.Mutex
	files []*Reading // the latest last
}

const mostCachedFiles = 16

// Reading is the reading of a file, which may be under way.
type Reading struct {
	path  string
	info  fs.FileInfo
	share atomic.Uint64 // the bits of a float64

	done     chan struct{} // closed once the fields below are set
	workload workload.Workload
	err      error
}

// Share returns roughly the part of the reading that is done. It stays 0 for a graph.
func (r *Reading) Share() float64 { return math.Float64frombits(r.share.Load()) }

// Wait returns the workload in the file.
func (r *Reading) Wait(ctx context.Context) (workload.Workload, error) {
	select {
	case <-r.done:
		return r.workload, r.err
	case <-ctx.Done():
		return workload.Workload{}, context.Cause(ctx)
	}
}

// begin starts to read a file, unless that has been done and the file has not changed since.
func (c *fileCache) begin(path string, info fs.FileInfo, read func(tracefile.Progress) (workload.Workload, error)) (f *Reading) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.files, func(f *Reading) bool { return f.path == path }); i >= 0 {
		f = c.files[i]
		c.files = slices.Delete(c.files, i, i+1)
	}
	if f == nil || hasChanged(f.info, info) {
		f = &Reading{path: path, info: info, done: make(chan struct{})}
		go func() { // apart from the caller, so that an interrupt need not wait for a long file
			defer close(f.done)
			f.workload, f.err = read(func(share float64) { f.share.Store(math.Float64bits(share)) })
		}()
	}
	if c.files = append(c.files, f); len(c.files) > mostCachedFiles {
		c.files = slices.Delete(c.files, 0, 1)
	}
	return f
}

// hasChanged is false for a pipe, which can be read only once.
func hasChanged(old, now fs.FileInfo) bool {
	if !os.SameFile(old, now) {
		return true
	}
	return now.Mode().IsRegular() && (old.Size() != now.Size() || old.Mode() != now.Mode() || !old.ModTime().Equal(now.ModTime()))
}
