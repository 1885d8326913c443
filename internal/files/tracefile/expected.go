package tracefile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"slices"
	"sort"
)

// expected maps each event that was sent, and has not yet committed, to the row
// of its parent.
//
// A withdrawn timer never commits, and a recorder cannot tell it from an event
// far in the future. So that these do not fill memory, the older half of a full
// map moves to a scratch file, where the few that do arrive can still be found.
type expected struct {
	recent   map[uint64]int64
	capacity int

	scratch *os.File
	batches [][]block // each sorted by id
	size    int64
	failure error
}

// block is a run of entries in the scratch file, each an id and a row.
type block struct {
	firstID uint64
	offset  int64
	entries int
}

const entrySize, entriesPerBlock = 16, 256

func newExpected() expected { return expected{recent: map[uint64]int64{}, capacity: 1 << 21} }

func (x *expected) put(id uint64, row int64) {
	if x.recent[id] = row; len(x.recent) >= x.capacity {
		x.spill()
	}
}

// take returns the row of an event's parent, or 0 if it has none.
func (x *expected) take(id uint64) int64 {
	if row, found := x.recent[id]; found {
		delete(x.recent, id)
		return row
	}
	for _, blocks := range slices.Backward(x.batches) {
		if after := sort.Search(len(blocks), func(i int) bool { return blocks[i].firstID > id }); after > 0 {
			if row := x.search(blocks[after-1], id); row > 0 {
				return row
			}
		}
	}
	return 0
}

func (x *expected) search(b block, id uint64) int64 {
	data := make([]byte, b.entries*entrySize)
	_, err := x.scratch.ReadAt(data, b.offset)
	x.note(err)
	for entry := range slices.Chunk(data, entrySize) {
		if binary.LittleEndian.Uint64(entry) == id {
			return int64(binary.LittleEndian.Uint64(entry[8:]))
		}
	}
	return 0
}

func (x *expected) spill() {
	if x.scratch == nil && x.failure == nil {
		var err error
		if x.scratch, err = os.CreateTemp("", "twemu-record-"); err == nil {
			_ = os.Remove(x.scratch.Name()) // Where an open file can be removed, even a killed run leaves none.
		}
		x.note(err)
	}
	if x.failure != nil {
		clear(x.recent) // The trace is lost already.
		return
	}
	median := slices.Sorted(maps.Values(x.recent))[len(x.recent)/2]
	var old []uint64
	for id, row := range x.recent {
		if row <= median {
			old = append(old, id)
		}
	}
	slices.Sort(old)
	var blocks []block
	data := make([]byte, 0, len(old)*entrySize)
	for ids := range slices.Chunk(old, entriesPerBlock) {
		blocks = append(blocks, block{ids[0], x.size + int64(len(data)), len(ids)})
		for _, id := range ids {
			data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(data, id), uint64(x.recent[id]))
			delete(x.recent, id)
		}
	}
	_, err := x.scratch.Write(data)
	x.note(err)
	x.batches, x.size = append(x.batches, blocks), x.size+int64(len(data))
}

func (x *expected) note(err error) {
	if err != nil {
		x.failure = cmp.Or(x.failure, fmt.Errorf("keeping track of the trace's parents: %w", err))
	}
}

// close removes the scratch file, and returns the first failure.
func (x *expected) close() error {
	if x.scratch != nil {
		_ = x.scratch.Close() // Nothing in it is needed any more.
		_ = os.Remove(x.scratch.Name())
	}
	return x.failure
}
