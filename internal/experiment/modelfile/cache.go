package modelfile

import (
	"context"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/twemu/twemu/internal/experiment/workload"
)

// workloadFiles lets the thousands of plans of a sweep share one reading of a file.
var workloadFiles fileCache

// fileCache holds the files most recently used. It is safe for concurrent use.
type fileCache struct {
	mutex sync.Mutex
	files []*cachedFile // the latest last
}

const mostCachedFiles = 16

type cachedFile struct {
	path     string
	info     fs.FileInfo
	done     chan struct{} // closed once the fields below are set
	workload workload.Workload
	err      error
}

// get returns what read made of the file, and calls it again only if the file has changed.
func (c *fileCache) get(ctx context.Context, path string, info fs.FileInfo, read func() (workload.Workload, error)) (workload.Workload, error) {
	f := c.begin(path, info, read)
	select {
	case <-f.done:
		return f.workload, f.err
	case <-ctx.Done():
		return workload.Workload{}, context.Cause(ctx)
	}
}

func (c *fileCache) begin(path string, info fs.FileInfo, read func() (workload.Workload, error)) (f *cachedFile) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.files, func(f *cachedFile) bool { return f.path == path }); i >= 0 {
		f = c.files[i]
		c.files = slices.Delete(c.files, i, i+1)
	}
	if f == nil || hasChanged(f.info, info) {
		f = &cachedFile{path: path, info: info, done: make(chan struct{})}
		go func() { // apart from the caller, so that an interrupt need not wait for a long file
			defer close(f.done)
			f.workload, f.err = read()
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
