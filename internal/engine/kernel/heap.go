package kernel

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// heapMemory charges a processor for what containers do.
type heapMemory struct {
	p *platform.Proc
	// Small blocks that events allocate go round in a few slabs, as a collector reuses them.
	// Without that, a run that keeps making containers would never touch a line twice.
	recycles   bool
	slabs      []platform.Addr
	slab       int
	used       units.Bytes
	log        platform.Addr // a ring that old values are charged to
	logWritten units.Bytes
}

const slabSize, mostSlabs, logSpan = 64 * units.KiB, 512, 16 * units.KiB

func (h *heapMemory) Allocate(size units.Bytes) platform.Addr {
	const align = 16
	if !h.recycles || size > slabSize/4 {
		return h.p.Allocate(size)
	}
	if size = (size + align - 1) &^ (align - 1); h.used+size > slabSize {
		h.slab, h.used = (h.slab+1)%mostSlabs, 0
	}
	if h.slab == len(h.slabs) {
		h.slabs = append(h.slabs, h.p.AllocateLines(slabSize))
	}
	h.used += size
	return h.slabs[h.slab] + platform.Addr(h.used-size)
}

func (h *heapMemory) Touch(addr platform.Addr, size units.Bytes, mode platform.Mode) {
	if size > 0 {
		h.p.Touch(addr, size, mode)
	}
}

func (h *heapMemory) Stream(addr platform.Addr, size units.Bytes, mode platform.Mode) {
	if size > 0 {
		h.p.Prefetched(addr, size, mode)
	}
}

func (h *heapMemory) Log(size units.Bytes) {
	const entry = 32
	if h.log == 0 {
		h.log = h.p.AllocateLines(2 * logSpan)
	}
	h.p.Repeat(platform.OpLogWord, 2) // in the container's log and in the ledger
	h.p.Repeat(platform.OpCopyWord, int(size/8))
	h.p.Write(h.log+platform.Addr(h.logWritten), min(entry+size, logSpan))
	h.logWritten = (h.logWritten + entry + size) % logSpan
}

func (h *heapMemory) Restore(size units.Bytes) {
	h.p.Repeat(platform.OpRestoreWord, 4+int(size/8))
}
