package cache

// An entry is a tag, shifted left, and these bits. An empty way is zero.
const (
	modified = 1 << iota // and so the only copy, which may be written freely
	valid
	stateBits = iota
)

// tags is one set-associative cache. Each set is kept in order of use, the most
// recent first and the empty ways last, so most searches end at the first entry.
type tags struct {
	entries []uint32
	width   int32 // ways that the table has room for so far
	ways    int32
	sets    uint32
	setBits uint8 // if byBits
	byBits  bool
}

func newTags(sets, ways int) tags {
	return tags{ways: int32(ways), sets: uint32(sets), setBits: uint8(log2(sets)), byBits: PowerOfTwo(sets)}
}

// locate returns the set of a line, and its entry if modified.
func (t *tags) locate(line uint64) (set []uint32, key uint32) {
	tag := line >> (t.setBits & 63)
	if !t.byBits {
		tag = line / uint64(t.sets)
	}
	first := int(line-tag*uint64(t.sets)) * int(t.width)
	return t.entries[first : first+int(t.width)], uint32(tag)<<stateBits | valid | modified
}

// search returns the way that holds key, or -1.
func search(set []uint32, key uint32) int {
	for way, entry := range set {
		if entry|modified == key {
			return way
		}
	}
	return -1
}

// promote makes a line the most recently used, adding it if it is absent. It returns
// the line's entry, and what it pushed out of the way: the same entry on a hit, or
// else that of the least recently used line, which is zero if there was room.
func (t *tags) promote(line uint64) (first *uint32, pushed uint32, hit bool) {
	set, key := t.locate(line)
	if t.width < t.ways && (t.width == 0 || set[len(set)-1] != 0) {
		set = t.grow(line)
	}
	pushed, hit = moveToFront(set, key)
	return &set[0], pushed, hit
}

func (t *tags) grow(line uint64) (set []uint32) {
	entries, width := widen(t.entries, int(t.sets), int(t.width), int(t.ways))
	t.entries, t.width = entries, int32(width)
	set, _ = t.locate(line)
	return set
}

// lineOf returns the line of an entry, given another line of its set and that one's entry.
func (t *tags) lineOf(entry uint32, other uint64, otherEntry uint32) uint64 {
	return other + (uint64(entry>>stateBits)-uint64(otherEntry>>stateBits))*uint64(t.sets)
}

// insert adds an absent line. If that displaces another, it returns that line and its entry.
func (t *tags) insert(line uint64, state uint32) (victim uint64, entry uint32) {
	first, entry, _ := t.promote(line)
	*first |= state
	return t.lineOf(entry, line, *first), entry
}

// remove drops a line, and returns its entry: zero if it was absent.
func (t *tags) remove(line uint64) uint32 {
	set, key := t.locate(line)
	way := search(set, key)
	if way < 0 {
		return 0
	}
	entry := set[way]
	for ; way+1 < len(set) && set[way+1] != 0; way++ {
		set[way] = set[way+1]
	}
	set[way] = 0
	return entry
}

// mark sets the modified bit of a line to state, if the line is present.
func (t *tags) mark(line uint64, state uint32) {
	set, key := t.locate(line)
	if way := search(set, key); way >= 0 {
		set[way] = key&^modified | state
	}
}
