// Package atomicfile writes output files whole or not at all, so that a failed
// or interrupted command never replaces a good file by a broken one.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// File is output under way. It does not buffer, and is for one goroutine.
type File struct {
	out    *os.File
	name   string // as the user gave it
	target string // what Commit replaces; empty if out is the destination itself
	err    error  // the first failure, after which nothing is committed
	done   bool
}

// Create starts a file that Commit will put at path. Call it before long work,
// so that a place that cannot be written is refused early, and defer Discard.
//
// A symbolic link stays a link, and a replaced file keeps its mode. Devices,
// pipes and the standard streams are written directly.
func Create(path string) (*File, error) {
	if path == "" {
		return nil, input.Errorf("the name of the output file is empty")
	}
	f := &File{name: path}
	if err := f.open(); err != nil {
		f.Discard()
		reason := input.Reason(err)
		if errors.Is(err, fs.ErrNotExist) {
			reason = "its directory does not exist; create that first"
		}
		return nil, &input.Error{File: path, Problem: "cannot be written: " + reason}
	}
	return f, nil
}

func (f *File) open() error {
	old, err := os.Stat(f.name)
	if errors.Is(err, fs.ErrNotExist) {
		return f.openBeside(0o666)
	}
	if err != nil {
		return err
	}
	if old.IsDir() {
		return errors.New("it is a directory; name a file in it")
	}
	// Standard output may be redirected to a regular file. Sharing its
	// descriptor keeps this output in order with the rest.
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(old, info) {
			f.out = stream
			return nil
		}
	}
	// Opening also finds a read-only file, which a rename would replace regardless.
	f.out, err = os.OpenFile(f.name, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil || !old.Mode().IsRegular() || strings.HasPrefix(f.name, "/dev/fd/") {
		return err
	}
	if err := cmp.Or(f.out.Close(), f.openBeside(old.Mode().Perm())); err != nil {
		return err
	}
	_ = f.out.Chmod(old.Mode().Perm()) // Undoes the umask; some file systems have no modes.
	return nil
}

// openBeside opens a temporary file in the target's directory, from where a rename is atomic.
func (f *File) openBeside(mode fs.FileMode) (err error) {
	target := followLinks(f.name)
	dir, _ := filepath.Split(target)
	f.out, err = os.OpenFile(dir+".twemu-"+rand.Text()[:10]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		f.target = target
	}
	return err
}

// followLinks returns where path leads, even if no file is there yet. It does
// not clean the path: ".." after a linked directory is for the system to resolve.
func followLinks(path string) string {
	const mostLinks = 255
	for range mostLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = dir + next
		}
		path = next
	}
	return path
}

// Write adds p to the file. After a failure, Commit fails too.
func (f *File) Write(p []byte) (n int, err error) {
	if f.err == nil {
		n, err = f.out.Write(p)
		f.note(err)
	}
	return n, f.err
}

// Commit syncs the file and moves it into place. If it fails, the old file stays.
func (f *File) Commit() error {
	if f.done {
		return fmt.Errorf("writing %s: %w", f.name, fs.ErrClosed)
	}
	if f.target != "" {
		f.note(f.out.Sync())
	}
	f.finish(true)
	return f.err
}

// Discard drops what was written. After Commit it does nothing.
func (f *File) Discard() {
	if !f.done && f.out != nil {
		f.finish(false)
	}
}

func (f *File) finish(keep bool) {
	f.done = true
	if f.out != os.Stdout && f.out != os.Stderr {
		f.note(f.out.Close())
	}
	if f.target == "" {
		return
	}
	if keep && f.err == nil {
		f.note(os.Rename(f.out.Name(), f.target))
	}
	if !keep || f.err != nil {
		_ = os.Remove(f.out.Name()) // At worst a temporary file is left.
	}
}

func (f *File) note(err error) {
	if err != nil && f.err == nil {
		f.err = fmt.Errorf("writing %s: %s", f.name, input.Reason(err))
	}
}

// Write replaces the file at path by data, whole or not at all.
func Write(path string, data []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	return f.Finish(data)
}

// Finish writes the last of the file, and commits it.
func (f *File) Finish(data []byte) error {
	_, _ = f.Write(data) // Commit reports a failure.
	return f.Commit()
}
