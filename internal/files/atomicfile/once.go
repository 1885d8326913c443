package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteOnce writes a whole file, unless it is there or another process gets there first.
func WriteOnce(path string, data []byte) error {
	draft := filepath.Join(filepath.Dir(path), ".twemu-"+rand.Text()+".tmp")
	if err := Write(draft, data); err != nil {
		return err
	}
	// Unlike a rename, a link never replaces a file. Some file systems have none.
	if err := os.Link(draft, path); err != nil && !errors.Is(err, fs.ErrExist) {
		return os.Rename(draft, path)
	}
	return os.Remove(draft)
}
