package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/study/design"
)

// record is a finished run. Each has a file of its own, which appears whole or
// not at all; so processes need no lock, and journals merge by being copied together.
type record struct {
	Study  string             `json:"study"`
	Run    int                `json:"run"`
	Build  string             `json:"build"`
	Result *experiment.Result `json:"result,omitempty"`
	Error  string             `json:"error,omitempty"`
	// Timeout is the limit that the run exceeded, if it did.
	Timeout time.Duration `json:"timeout,omitempty"`
}

// sealed guards a record against a copy that was cut short or a failing disk.
type sealed struct {
	Checksum uint32          `json:"crc32"`
	Record   json.RawMessage `json:"record"`
}

// build identifies this program, and so the code of a user's own model.
var build = sync.OnceValue(func() string {
	path, _ := os.Executable()
	hash, _ := design.HashFile(path) // it serves only a warning
	return hash
})

func (s *Sweep) recordPath(run int) string {
	return filepath.Join(s.dir, journalDir, fmt.Sprintf("%06d.json", run+1))
}

func (s *Sweep) save(r record) error {
	body, err := json.Marshal(r)
	if err != nil {
		return err
	}
	text, err := json.Marshal(sealed{crc32.ChecksumIEEE(body), body})
	if err != nil {
		return err
	}
	return atomicfile.Write(s.recordPath(r.Run), append(text, '\n'))
}

// load returns nil for a run whose file is missing or damaged.
func (s *Sweep) load(run int) (*record, error) {
	text, err := os.ReadFile(s.recordPath(run))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var (
		file sealed
		r    record
	)
	if json.Unmarshal(text, &file) != nil || crc32.ChecksumIEEE(file.Record) != file.Checksum || json.Unmarshal(file.Record, &r) != nil {
		return nil, nil
	}
	if r.Study != s.fingerprint || r.Run != run {
		return nil, &input.Error{File: s.recordPath(run), Problem: "is a run of another study; copy together only the shards of one study"}
	}
	return &r, nil
}

// done reports whether the journal has a run. One that ran out of time is tried
// again when it is given more.
func (s *Sweep) done(run int) (bool, error) {
	r, err := s.load(run)
	if r == nil {
		return false, err
	}
	return r.Timeout == 0 || 0 < s.options.Timeout && s.options.Timeout <= r.Timeout, nil
}

// Recorded returns about how many runs the journal has, without reading them.
func (s *Sweep) Recorded() (count int) {
	entries, _ := os.ReadDir(s.path(journalDir)) // it serves only a progress bar
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".json" {
			count++
		}
	}
	return count
}
