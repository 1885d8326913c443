package cache

import "github.com/twemu/twemu/units"

// MaxSectors is the number of parts that a [Frame] can tell apart.
const MaxSectors = 32

// Frame is the room for one block of a sectored cache.
type Frame struct {
	tag uint32 // shifted left and made odd; zero if the frame is empty
	// A bit for each sector.
	Present, Writable uint32
}

// Sectored is a cache that gives room to large blocks but fills them a sector at
// a time. It replaces the least recently used block of a set. A pointer to a
// frame is good until the next call of Use or Allocate.
type Sectored struct {
	frames  []Frame // each set in order of use, the most recent first
	width   int     // ways that the table has room for so far
	ways    int
	setMask uint64
	setBits uint
}

// NewSectored returns an empty cache. The number of sets must be a power of two.
func NewSectored(g Geometry, block units.Bytes) Sectored {
	sets := g.Sets(block)
	return Sectored{frames: make([]Frame, sets), width: 1, ways: g.Ways, setMask: uint64(sets - 1), setBits: log2(sets)}
}

func (c *Sectored) tag(block uint64) uint32 { return uint32(block>>(c.setBits&63))<<1 | 1 }

func (c *Sectored) set(block uint64) []Frame {
	return c.frames[int(block&c.setMask)*c.width:][:c.width]
}

// Recent returns the frame of a block if it is the most recently used of its set,
// and otherwise nil. It is small enough to be inlined.
func (c *Sectored) Recent(block uint64) *Frame {
	if f := &c.frames[int(block&c.setMask)*c.width]; f.tag == c.tag(block) {
		return f
	}
	return nil
}

// Find returns the frame of a block, or nil, without counting that as a use.
func (c *Sectored) Find(block uint64) *Frame {
	set, tag := c.set(block), c.tag(block)
	for way := range set {
		if set[way].tag == tag {
			return &set[way]
		}
	}
	return nil
}

// Use returns the frame of a block, or nil, and makes it the most recently used.
func (c *Sectored) Use(block uint64) *Frame {
	set, tag := c.set(block), c.tag(block)
	for way := range set {
		if found := set[way]; found.tag == tag {
			for ; way > 0; way-- {
				set[way] = set[way-1]
			}
			set[0] = found
			return &set[0]
		}
	}
	return nil
}

// Allocate gives an absent block a frame with no sectors present. It also returns
// the block that made way, and which sectors that had: none, if there was room.
func (c *Sectored) Allocate(block uint64) (f *Frame, victim uint64, sectors uint32) {
	set := c.set(block)
	if c.width < c.ways && set[len(set)-1].tag != 0 {
		c.frames, c.width = widen(c.frames, int(c.setMask+1), c.width, c.ways)
		set = c.set(block)
	}
	old := set[len(set)-1]
	for way := len(set) - 1; way > 0; way-- {
		set[way] = set[way-1]
	}
	set[0] = Frame{tag: c.tag(block)}
	return &set[0], uint64(old.tag>>1)<<(c.setBits&63) | block&c.setMask, old.Present
}
