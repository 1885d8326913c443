package experiment

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
)

// sharedFile returns the path of a measurement in the study's folder, making it first if
// it is missing. Read it from there even then, since another shard may have been quicker.
func (c *Catalog) sharedFile(name string, measure func() ([]byte, error)) (string, error) {
	path := filepath.Join(c.StudyDir, name)
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return path, nil
	}
	data, err := measure()
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(c.StudyDir, 0o777); err != nil {
		return "", &input.Error{File: c.StudyDir, Problem: "cannot be made a folder: " + input.Reason(err)}
	}
	return path, atomicfile.WriteOnce(path, data)
}
