package kernel

import (
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// LP is all of a logical process that is saved by copying, apart from its table.
type LP[S any] struct {
	random uint64
	// history is a hash of the events handled. Rolling it back with the state
	// leaves a hash of the committed ones, at no cost in fossil collection.
	history  uint64
	State    S
	skipNext bool // the next event is a withdrawn timer
	// serial counts its calls and their sends, in a model with containers or rules for ties.
	// The containers follow a state that has been restored when they are next needed.
	serial uint32
}

// Holdings are the LPs of one processor, by index. Another may borrow them.
type Holdings[S any] struct {
	LPs []LP[S]
	// Tables holds their tables, one after another.
	Tables      []uint64
	tableWords  int   // of each, or 1 if they differ
	tableStarts []int // nil unless they differ
	ledgers     []containers.Ledger
}

// TableStart returns where in Tables that of the LP at an index begins. The index may be the number of LPs.
func (h *Holdings[S]) TableStart(index int) int {
	if h.tableStarts != nil {
		return h.tableStarts[index]
	}
	return index * h.tableWords
}

// Table returns the table of the LP at an index.
func (h *Holdings[S]) Table(index int) []uint64 {
	return h.Tables[h.TableStart(index):h.TableStart(index+1)]
}

// LPAddr returns the emulated address of the LP at an index.
func (pt *Partition[S, M]) LPAddr(index int) platform.Addr {
	return pt.lpsAddr + platform.Addr(index)*platform.Addr(pt.World.LPSize)
}

// TablesAddr returns the emulated address of the partition's own tables.
func (pt *Partition[S, M]) TablesAddr() platform.Addr { return pt.tablesAddr }

// WordAddr returns the emulated address of a word in the table of the LP at an index.
func (pt *Partition[S, M]) WordAddr(index, word int) platform.Addr {
	return pt.tablesAddr + platform.Addr(pt.TableStart(index)+word)*8
}

// hold makes room for the partition's LPs. Words has the size of each LP's table, or is nil.
func (pt *Partition[S, M]) hold(words []int) {
	w, lps := pt.World, len(pt.IDs)
	pt.LPs, pt.tableWords = make([]LP[S], lps, lps+margin), w.Model.TableWords
	if words != nil {
		pt.tableWords, pt.tableStarts = 1, make([]int, lps+1)
		for i, lp := range pt.IDs {
			pt.tableStarts[i+1] = pt.tableStarts[i] + words[lp]
		}
	}
	pt.Tables = make([]uint64, pt.TableStart(lps))
	pt.lpsAddr = pt.Proc.AllocateLines(units.Bytes(lps) * w.LPSize)
	pt.tablesAddr = pt.Proc.AllocateLines(units.Bytes(len(pt.Tables) * 8))
}

// warm brings the LPs into this processor's caches, real or emulated, as starting
// them there would have. It also spares the timed run the faults of fresh pages.
func (pt *Partition[S, M]) warm() {
	const wordsPerLine = 8
	for i := range pt.LPs {
		atomic.AddUint64(&pt.LPs[i].random, 0) // a write that the compiler keeps
	}
	for i := 0; i < len(pt.Tables); i += wordsPerLine {
		atomic.AddUint64(&pt.Tables[i], 0)
	}
	if len(pt.LPs) > 0 {
		pt.Proc.Write(pt.lpsAddr, units.Bytes(len(pt.LPs))*pt.World.LPSize)
	}
	if len(pt.Tables) > 0 {
		pt.Proc.Write(pt.tablesAddr, units.Bytes(len(pt.Tables)*8))
	}
}
