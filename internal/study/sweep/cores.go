package sweep

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/lockedfile"
)

// takeCores keeps a native run apart from all other runs that any process makes
// for this folder on this computer. The lock goes with its process, even on kill -9.
func (s *Sweep) takeCores(ctx context.Context, alone bool) (release func(), err error) {
	host, _ := os.Hostname() // nameless computers share a lock, and only wait longer
	path, mode := filepath.Join(s.dir, journalDir, "."+url.PathEscape(host)+".lock"), os.O_RDONLY
	if alone {
		mode = os.O_RDWR
	}
	taken, released := make(chan error, 1), make(chan struct{})
	go func() {
		lock, err := lockedfile.OpenFile(path, mode|os.O_CREATE, 0o666)
		if taken <- err; err == nil {
			<-released
			_ = lock.Close() // nothing was written
		}
	}()
	select {
	case <-ctx.Done():
		close(released)
		return nil, context.Cause(ctx)
	case err := <-taken:
		if err != nil {
			return nil, fmt.Errorf("native runs need a folder whose file system has locks: %w", err)
		}
		return func() { close(released) }, nil
	}
}
