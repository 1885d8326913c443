package sweep

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"sync"

	"github.com/rogpeppe/go-internal/lockedfile"
)

// takeCores keeps a native run apart from all other runs that any process makes
// for this folder on this computer.
func (s *Sweep) takeCores(ctx context.Context, alone bool) (release func(), err error) {
	host, _ := os.Hostname() // nameless computers share a lock, and only wait longer
	release, err = lock(ctx, filepath.Join(s.dir, journalDir, "."+url.PathEscape(host)+".lock"), alone)
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("native runs need a folder whose file system has locks: %w", err)
	}
	return release, err
}

// lock waits for a shared or exclusive lock on a file, which goes with its process, even
// on kill -9. Release may be called more than once.
func lock(ctx context.Context, path string, exclusive bool) (release func(), err error) {
	mode := os.O_RDONLY
	if exclusive {
		mode = os.O_RDWR
	}
	taken, released := make(chan error, 1), make(chan struct{})
	go func() {
		file, err := lockedfile.OpenFile(path, mode|os.O_CREATE, 0o666)
		if taken <- err; err == nil {
			<-released
			_ = file.Close() // nothing was written
		}
	}()
	select {
	case <-ctx.Done():
		close(released)
		return nil, context.Cause(ctx)
	case err := <-taken:
		if err != nil {
			return nil, err
		}
		return sync.OnceFunc(func() { close(released) }), nil
	}
}
