package handlertime

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// shadow lets the stand-in miss the caches where the handler does in its containers, since
// the machine model charges those misses. It gives the containers addresses, tapes the lines
// that they touch, and has an array in which to touch the same.
type shadow struct {
	allocated platform.Addr
	taping    bool
	lines     []int32
	array     []uint64
}

const lineSize, mostShadowLines = 64, 1 << 19

func (s *shadow) Allocate(size units.Bytes) platform.Addr {
	const align = 16
	addr := s.allocated
	s.allocated += platform.Addr(size+align-1) &^ (align - 1)
	return addr
}

func (s *shadow) Touch(addr platform.Addr, size units.Bytes, _ platform.Mode) {
	for line := addr / lineSize; s.taping && line*lineSize < addr+platform.Addr(size) && units.Bytes(4*len(s.lines)) < mostBytes; line++ {
		if wrapped := int32(line % mostShadowLines); len(s.lines) == 0 || s.lines[len(s.lines)-1] != wrapped {
			s.lines = append(s.lines, wrapped)
		}
	}
}

func (s *shadow) Stream(addr platform.Addr, size units.Bytes, mode platform.Mode) {
	s.Touch(addr, size, mode)
}

func (*shadow) Log(units.Bytes)     {}
func (*shadow) Restore(units.Bytes) {}

func (s *shadow) makeArray() {
	if len(s.lines) > 0 {
		s.array = make([]uint64, min(s.allocated/lineSize+1, mostShadowLines)*lineSize/8)
	}
}

// replay touches some of the lines on the tape. Each waits for the one before, as a container's items do for its header.
func (s *shadow) replay(from, to, wait int32) int32 {
	for _, line := range s.lines[from:to] {
		word := &s.array[line*(lineSize/8)+wait]
		wait, *word = int32(*word), 0
	}
	return wait
}
