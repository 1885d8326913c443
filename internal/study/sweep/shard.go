package sweep

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Shard is part Index, from 1, of Count parts. The zero value is the whole study.
type Shard struct{ Index, Count int }

// has deals the runs round the shards, so that each gets slow and fast ones.
func (s Shard) has(run int) bool { return s.Count == 0 || run%s.Count == s.Index-1 }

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
	*s = Shard{index, count}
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
