package sweep

import (
	"errors"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/units"
)

// Shard is part Index, from 1, of Count parts. The zero value is the whole study.
type Shard struct {
	Index, Count int
	// List, if set, is a file that names the runs to be shared out, in place of all.
	List string
}

// runs deals the runs round the shards, so that each gets slow and fast ones.
func (s Shard) runs(total int) (own []int, err error) {
	var all []int
	if s.List == "" {
		for run := range total {
			all = append(all, run)
		}
	} else if all, err = readRunList(s.List, total); err != nil {
		return nil, err
	}
	for i := max(s.Index-1, 0); i < len(all); i += max(s.Count, 1) {
		own = append(own, all[i])
	}
	return own, nil
}

// writeRunList saves the row numbers of some runs, so that tasks that start at different
// times share out the same ones. The name follows from the contents, which so never change.
func writeRunList(dir string, runs []int) (path string, err error) {
	var text []byte
	for _, run := range runs {
		text = fmt.Appendln(text, run+1)
	}
	path = filepath.Join(dir, fmt.Sprintf("runs-%08x.txt", crc32.ChecksumIEEE(text)))
	return path, atomicfile.Write(path, text)
}

func readRunList(path string, total int) (runs []int, err error) {
	text, err := textfile.Read(path, 16*units.MiB)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(string(text), "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		row, err := strconv.Atoi(line)
		if err != nil || row < 1 || row > total {
			return nil, &input.Error{File: path, Line: i + 1, Problem: fmt.Sprintf("%s is not a run of this study; write a number from 1 to %d on each line", input.Quote(line), total)}
		}
		runs = append(runs, row-1)
	}
	return runs, nil
}

// Set reads I/N.
func (s *Shard) Set(text string) error {
	left, right, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(strings.TrimSpace(left))
	count, badCount := strconv.Atoi(strings.TrimSpace(right))
	switch {
	case badIndex != nil || badCount != nil || count < 1:
		return errors.New("write I/N, such as 2/8 for the second of eight shards")
	case index < 1 || index > count:
		return fmt.Errorf("shards count from 1: use 1/%d to %[1]d/%[1]d", count)
	}
	s.Index, s.Count = index, count
	return nil
}

func (s *Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type names the value in help.
func (*Shard) Type() string { return "I/N" }
